"""Proves the properties of each part with SymbiYosys, and runs its covers."""

import argparse
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import product
from pathlib import Path

from lincharge import rtl
from tb.formal import pipeline, report, timers
from tb.formal.host import runner as host
from tb.formal.parts import PARTS
from tb.formal.runner import ToolError, elaborate, run_job

WORK = Path("build/formal")
JOBS = report.PROOF_JOBS + report.COVER_JOBS
NAMES = (*PARTS, *report.HOSTS)


def _run_on_part(name: str, job: str) -> report.Outcome:
    folder = WORK / name
    if job == "timers":
        return timers.run_job(name, timers.marks_in(folder), rtl.sources(), folder)
    if job == "pipeline":
        return pipeline.run_job(PARTS[name], rtl.sources(), folder)
    return run_job(PARTS[name], job, folder)


def run(names: Sequence[str], results: Path) -> bool:
    hosts = [name for name in names if name in report.HOSTS]
    names = [name for name in names if name in PARTS]
    host_jobs = list(product(hosts, report.HOST_JOBS))
    jobs = [(name, job) for name, job in product(names, JOBS) if report.applies(job, name)]
    # An earlier pass must not outlive a run that breaks off.
    for name, job in (*jobs, *host_jobs):
        report.result_path(results, name, job).unlink(missing_ok=True)
    passed = True
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda name: elaborate(PARTS[name], rtl.sources(), WORK / name), names))
        running = [pool.submit(_run_on_part, name, job) for name, job in jobs]
        running += [
            pool.submit(host.run_job, name, job, rtl.sources("host"), WORK / name)
            for name, job in host_jobs
        ]
        try:
            for future in as_completed(running):
                outcome = future.result()
                report.save(outcome, results)
                print(outcome, flush=True)
                passed &= outcome.passed
        finally:
            pool.shutdown(cancel_futures=True)
    for summarise, chosen in ((report.summarise, names), (report.summarise_host, hosts)):
        for row in summarise(results, chosen) if chosen else ():
            print(f"{row.check}: {row.result}")
    return passed


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tb.formal", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(NAMES)}")
    parser.add_argument(
        "--results", type=Path, default=WORK / "results", metavar="DIR", help="for the JSON files"
    )
    arguments = parser.parse_args(argv)
    wanted = [name.lower() for name in arguments.parts]
    for name in wanted:
        if name not in NAMES:
            parser.error(f"unknown part {name!r}; the parts are {', '.join(NAMES)}")
    # A part brings its ordering options with it.
    names = [name for name in NAMES if not wanted or {name, name.split("-")[0]} & set(wanted)]
    try:
        return int(not run(names, arguments.results))
    except (ToolError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
