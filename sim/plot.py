"""Draws charge.png."""

import warnings
from itertools import islice, pairwise
from pathlib import Path

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lincharge.models.signals import TICK_HZ, State
from lincharge.sim.close_ups import CloseUp, choose_close_ups
from lincharge.sim.decimate import Envelope, Floats, envelopes, shares
from lincharge.sim.describe import describe_check, describe_outcome, describe_setup
from lincharge.sim.recording import Recording
from lincharge.sim.result import Result
from lincharge.sim.text import format_duration, printable

_WIDTH_IN, _DPI = 12.0, 140
_LEFT, _RIGHT = 0.075, 0.975
_COLUMNS = 1400
_MAX_EDGES = 400  # beyond this a pin is drawn as a tint, not as a waveform
_INK, _MUTED, _RULE = "#1f2933", "#66727f", "#c9d0d8"
_BLUE, _ORANGE, _RED, _GREEN, _VIOLET = "#1c5fb8", "#dd6b10", "#cc3340", "#1e8a55", "#7349b5"
_GREEN_PINS = ("green", "ledt")
_STATE_COLOURS = {
    State.OFF: "#c5cbd3",
    State.ACTIVATE: "#f2a9d0",
    State.PRECHARGE: "#f7d070",
    State.CC: "#8fbff2",
    State.CV: "#bba7ee",
    State.IR_CHECK: "#f6a873",
    State.FOLDBACK: "#86d6b4",
    State.HOLD: "#7fd3dc",
    State.DONE: "#a3d98a",
    State.PAUSED: "#dcc09a",
    State.FAULT: "#f28f8f",
    State.NO_BATTERY: "#a3adc2",
    State.LAMP_TEST: "#dfe27a",
}
_STYLE = {
    "font.size": 10,
    "text.parse_math": False,
    "text.color": _INK,
    "axes.edgecolor": _RULE,
    "axes.labelcolor": _INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.color": _RULE,
    "ytick.color": _RULE,
    "xtick.labelcolor": _MUTED,
    "ytick.labelcolor": _MUTED,
    "grid.color": _INK,
    "grid.alpha": 0.07,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


def write_plot(path: Path, result: Result, recording: Recording) -> None:
    # The default style comes first, so that a user's matplotlibrc does not change the picture.
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        _Plot(result, recording).draw().savefig(path, dpi=_DPI, format="png")


class _Plot:
    def __init__(self, result: Result, recording: Recording) -> None:
        self.result = result
        self.recording = recording
        self.end_tick = max(result.totals.end_tick, 1)
        self.time_unit, unit_s = _time_unit(result.duration_s)
        self.unit_ticks = unit_s * TICK_HZ
        scenario = result.scenario
        self.pins = scenario.part.status_pins
        self.lit = 0 if scenario.part.charger(scenario.settings).profile.status_active_low else 1

    def draw(self) -> Figure:
        close_ups = choose_close_ups(self.recording, self.end_tick)
        lanes_in = 0.2 + 0.3 * len(self.pins)
        panels_in = [0.3, 2.3, 1.8, 1.05, 0.7, lanes_in]
        head_in, foot_in = 1.4, 0.65 + (lanes_in + 1.25 if close_ups else 0)
        height_in = head_in + 1.1 * sum(panels_in) + foot_in
        figure = Figure(figsize=(_WIDTH_IN, height_in))
        grid = figure.add_gridspec(
            len(panels_in),
            height_ratios=panels_in,
            hspace=0.13,
            left=_LEFT,
            right=_RIGHT,
            top=1 - head_in / height_in,
            bottom=foot_in / height_in,
        )
        ribbon, *panels, indicator = (figure.add_subplot(grid[i]) for i in range(grid.nrows))
        whole = CloseUp("", 0, 0, self.end_tick)
        self._heading(figure, height_in)
        self._ribbon(ribbon)
        self._curves(*panels)
        self._pins(indicator, whole, self.unit_ticks)
        self._shade([*panels, indicator], whole, self.unit_ticks)
        for axes in panels:
            axes.tick_params(labelbottom=False, bottom=False)
            axes.grid()
        indicator.set_xlabel(f"Time ({self.time_unit})")
        figure.align_ylabels(panels)

        if close_ups:
            grid = figure.add_gridspec(
                ncols=len(close_ups),
                wspace=0.17,
                left=_LEFT,
                right=_RIGHT,
                top=(0.9 + lanes_in) / height_in,
                bottom=0.6 / height_in,
            )
            for index, close_up in enumerate(close_ups):
                self._close_up(figure.add_subplot(grid[index]), close_up)
        return figure

    def _heading(self, figure: Figure, height_in: float) -> None:
        result, scenario = self.result, self.result.scenario
        title = _shorten(printable(scenario.title or scenario.part.title), 75)
        figure.text(_LEFT, 1 - 0.42 / height_in, title, size=16, weight="bold")
        lines = (
            describe_setup(scenario),
            f"{describe_outcome(result)} {describe_check(result)}",
        )
        for row, line in enumerate(lines):
            y = 1 - (0.7 + 0.21 * row) / height_in
            figure.text(_LEFT, y, _shorten(line, 160), size=9.5, color=_MUTED)

    def _ribbon(self, axes: Axes) -> None:
        """The states, stacked where several share a column, and named where there is room."""
        held = shares(self.recording.signals["state"], 0, self.end_tick, _COLUMNS)
        edges = np.linspace(0, 1, _COLUMNS + 1)
        base = np.zeros(_COLUMNS)
        for state, share in held.items():
            colour = _STATE_COLOURS[State(state)]
            axes.stairs(base + share, edges, baseline=base, fill=True, color=colour, linewidth=0)
            base = base + share
            bounds = np.flatnonzero(np.diff(share > 0.9, prepend=False, append=False))
            label = State(state).label
            for first, last in bounds.reshape(-1, 2):
                if last - first > 11 * len(label) + 6:
                    middle = (edges[first] + edges[last]) / 2
                    axes.text(middle, 0.47, label, ha="center", va="center", weight="bold", size=9)
        axes.set(xlim=(0, 1), ylim=(0, 1))
        axes.set_axis_off()
        keys = [
            Patch(
                color=_STATE_COLOURS[state],
                label=f"{state.label} {format_duration(total.duration_s)}"
                + (f" ({total.entries}×)" if total.entries > 1 else ""),
            )
            for state, total in self.result.states.items()
        ]
        axes.legend(
            handles=keys,
            loc="lower left",
            bbox_to_anchor=(0, 1.1),
            ncols=7,
            fontsize=8.5 if len(keys) <= 7 else 7,
            handlelength=0.9,
            handletextpad=0.5,
            columnspacing=1.4,
            borderpad=0,
            borderaxespad=0,
            labelspacing=0.2,
        )

    def _curves(self, battery: Axes, current: Axes, temperature: Axes, supply: Axes) -> None:
        names = ("vbat_v", "iout_a", "ibat_a", "temperature_c", "die_c", "vin_v")
        data = envelopes(self.recording.samples, names, self.end_tick, _COLUMNS)
        peak_a = max(max(data[name].high.max(), -data[name].low.min()) for name in names[1:3])
        current_unit, per_a = ("A", 1.0) if peak_a >= 1 else ("mA", 1e3)

        self._curve(battery, data["vbat_v"], _BLUE)
        self._curve(current, data["iout_a"], _ORANGE, "charger output", per_a)
        # Without a load the two currents coincide.
        if np.abs(np.array(data["iout_a"]) - np.array(data["ibat_a"])).max() > 0.01 * peak_a:
            self._curve(current, data["ibat_a"], _VIOLET, "into the cell", per_a)
            _key(current)
        self._curve(temperature, data["die_c"], _RED, "die")
        self._curve(temperature, data["temperature_c"], _GREEN, "cell")
        _key(temperature)
        self._curve(supply, data["vin_v"], _MUTED)

        current.update_datalim([(0, 0)])
        _scale(battery, "Battery (V)", 0.05)
        _scale(current, f"Current ({current_unit})", 0.01)
        _scale(temperature, "Temp. (°C)", 4)
        _scale(supply, "Input (V)", 1)

    def _curve(
        self, axes: Axes, data: Envelope, colour: str, label: str = "", scale: float = 1.0
    ) -> None:
        """A stroke over each column's extent. Where rows are sparse each holds until the next."""
        time = np.repeat(data.tick, 3) / self.unit_ticks
        values = np.column_stack([data.low, data.high, data.last]).ravel() * scale
        is_band = np.mean(data.high - data.low) > 0.1 * (data.high.max() - data.low.min())
        axes.plot(
            time,
            values,
            color=colour,
            label=label,
            linewidth=0.8 if is_band else 1.7,
            alpha=0.7 if is_band else 1.0,
            drawstyle="steps-post" if len(data.tick) < _COLUMNS else "default",
        )

    def _shade(self, panels: list[Axes], window: CloseUp, unit_ticks: float) -> None:
        held = shares(
            self.recording.signals["state"], window.start_tick, window.stop_tick, _COLUMNS
        )
        colours: Floats = np.zeros((1, _COLUMNS, 3))
        for state, share in held.items():
            colours[0] += np.outer(share, to_rgb(_STATE_COLOURS[State(state)]))
        start = (window.start_tick - window.origin_tick) / unit_ticks
        stop = (window.stop_tick - window.origin_tick) / unit_ticks
        for axes in panels:
            low, high = axes.get_ylim()
            extent = (start, stop, low, high)
            axes.imshow(colours.clip(0, 1), extent=extent, aspect="auto", alpha=0.2, zorder=0)
            axes.set(xlim=(start, stop), ylim=(low, high))

    def _close_up(self, axes: Axes, window: CloseUp) -> None:
        self._pins(axes, window, TICK_HZ)
        self._shade([axes], window, TICK_HZ)
        axes.set_title(window.title, loc="left", size=10, weight="bold")
        origin = format_duration(window.origin_tick / TICK_HZ)
        axes.set_xlabel(f"Seconds from {origin}" if window.origin_tick else "Seconds", color=_MUTED)

    def _pins(self, axes: Axes, window: CloseUp, unit_ticks: float) -> None:
        """A lane for each pin, with the time for which its lamp is lit in colour."""
        bases = [1.7 * lane for lane in reversed(range(len(self.pins)))]
        for pin, base in zip(self.pins, bases, strict=True):
            rows = self.recording.signals[pin].rows(window.start_tick, window.stop_tick)
            changes = list(islice(rows, _MAX_EDGES + 1))
            colour = _GREEN if pin in _GREEN_PINS else _RED
            if len(changes) > _MAX_EDGES:
                self._tint(axes, pin, base, colour, window, unit_ticks)
            else:
                self._waveform(axes, changes, base, colour, window, unit_ticks)
        axes.set_yticks([base + 0.5 for base in bases], self.pins, color=_INK)
        axes.tick_params(left=False)
        axes.set_ylim(-0.35, bases[0] + 1.35)

    def _waveform(
        self,
        axes: Axes,
        changes: list[tuple[int, int]],
        base: float,
        colour: str,
        window: CloseUp,
        unit_ticks: float,
    ) -> None:
        ticks = [window.start_tick, *(tick for tick, _ in changes[1:]), window.stop_tick]
        edges = (np.array(ticks) - window.origin_tick) / unit_ticks
        levels = np.array([level for _, level in changes]) + base
        dark = base + 1 - self.lit
        axes.stairs(levels, edges, baseline=dark, fill=True, color=colour, alpha=0.35, linewidth=0)
        axes.stairs(levels, edges, baseline=None, color=colour, linewidth=1.2)

        # Each length is written once, in the first whole stay that has the room.
        tick_in = axes.get_position().width * _WIDTH_IN / (window.stop_tick - window.start_tick)
        written = set()
        for (start, level), (stop, _) in pairwise(changes):
            label = format_duration((stop - start) / TICK_HZ)
            is_roomy = (stop - start) * tick_in > 0.075 * len(label)
            is_blink = level == self.lit and len(changes) <= 8 and (stop - start) * tick_in > 0.1
            if start < window.start_tick or label in written or not (is_roomy or is_blink):
                continue
            written.add(label)
            middle = ((start + stop) / 2 - window.origin_tick) / unit_ticks
            size, angle = (9, 0) if is_roomy else (6.5, 90)
            axes.text(
                middle, base + 0.5, label, ha="center", va="center", size=size, rotation=angle
            )

    def _tint(
        self, axes: Axes, pin: str, base: float, colour: str, window: CloseUp, unit_ticks: float
    ) -> None:
        """Too many edges to draw: solid where lit throughout, and pale where it blinks."""
        # A column holds a whole blink period, or the beat between the two would show as stripes.
        span = window.stop_tick - window.start_tick
        columns = max(min(span // (2 * TICK_HZ), _COLUMNS), 50)
        held = shares(self.recording.signals[pin], window.start_tick, window.stop_tick, columns)
        lit = held.get(self.lit, np.zeros(columns))
        ticks = np.linspace(window.start_tick, window.stop_tick, columns + 1)
        edges = (ticks - window.origin_tick) / unit_ticks
        axes.hlines(base + 1 - self.lit, edges[0], edges[-1], color=colour, linewidth=1.2)
        steady = lit > 1 - 1e-6
        for label, where, alpha in (("lit", steady, 0.8), ("blinking", (lit > 0) & ~steady, 0.2)):
            for first, last in np.flatnonzero(np.diff(where, prepend=False, append=False)).reshape(
                -1, 2
            ):
                start, stop = edges[first], edges[last]
                axes.fill_between([start, stop], base, base + 1, color=colour, alpha=alpha, lw=0)
                if last - first > columns / 10:
                    axes.text(
                        (start + stop) / 2, base + 0.47, label, ha="center", va="center", size=9
                    )


def _time_unit(duration_s: float) -> tuple[str, float]:
    for name, unit_s in (("days", 86400), ("h", 3600), ("min", 60), ("s", 1)):
        if duration_s >= 4 * unit_s or (name == "s" and duration_s >= 1):
            return name, unit_s
    return "ms", 1e-3


def _scale(axes: Axes, label: str, least_span: float) -> None:
    """Keeps a flat curve from being magnified into noise."""
    low, high = axes.dataLim.intervaly
    half = 0.5 * max(high - low, least_span) + 0.12 / axes.bbox.height * axes.figure.dpi * (
        high - low
    )
    axes.set_ylim((low + high) / 2 - half, (low + high) / 2 + half)
    axes.set_ylabel(label)


def _key(axes: Axes) -> None:
    axes.legend(loc="best", ncols=2, frameon=True, framealpha=0.8, edgecolor="none")


def _shorten(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
