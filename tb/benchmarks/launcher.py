"""Runs a command, and writes its CPU seconds and peak KiB to the file that is named first.

Linux counts a parent's memory in its child's peak, so the parent must be as small as this one.
"""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    report, *command = sys.argv[1:]
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    Path(report).write_text(f"{usage.ru_utime + usage.ru_stime} {usage.ru_maxrss}")
    sys.exit(os.waitstatus_to_exitcode(status))
