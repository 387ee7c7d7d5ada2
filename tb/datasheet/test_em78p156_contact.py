"""EM78P156: poor contact, with openings that are unevenly spaced."""

import pytest

from tb.datasheet.em78p156_rig import power_up


@pytest.mark.part("em78p156")
@pytest.mark.requirement("EM-12")
async def test_three_openings_count_wherever_the_second_one_falls(bench):
    for second_s in (0.5, 1.5, 2.5, 3.5, 6.5, 9.0):
        for third_s, state in ((9.9, "fault"), (11.1, "cc")):
            await power_up(bench, 3.7)
            for gap_s in (second_s, third_s - second_s, 0.3):
                await bench.hold(0.2, connected=False)
                await bench.hold(gap_s - 0.2, connected=True)
            assert bench.state == state
