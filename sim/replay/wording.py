"""Figures as a replay's messages give them."""

from lincharge.sim.units import format_quantity


def volts(voltage_v: float) -> str:
    return f"{voltage_v:.3f} V"


def amps(current_a: float) -> str:
    return format_quantity(float(f"{round(current_a, 6):.3g}"), "A")


def clock(time_s: float) -> str:
    """As h:mm:ss.s, so that two times can be compared at a glance."""
    minutes, tenths = divmod(round(time_s * 10), 600)
    return f"{minutes // 60}:{minutes % 60:02}:{tenths / 10:04.1f}"
