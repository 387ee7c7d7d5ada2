"""SGM40567: the nCHG pin."""

from itertools import pairwise

import pytest

from tb.bench import source

pytestmark = pytest.mark.part("sgm40567")


@pytest.mark.requirement("S67-15", "COM-02")
async def test_nchg_is_low_for_160_ms_in_every_1280_ms(bench):
    for battery_v, state in ((1.0, "precharge"), (3.7, "cc")):
        await bench.start(cell=source(battery_v))
        await bench.run(6)
        pulses = bench.pulses("nchg", 0)
        assert bench.state == state
        assert [pulse.length_s for pulse in pulses] == [0.160] * 5
        assert {round(b.start_s - a.start_s, 6) for a, b in pairwise(pulses)} == {1.280}
