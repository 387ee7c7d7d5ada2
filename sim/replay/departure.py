"""Finds the moment from which the part would have driven the cell differently from the log."""

from collections.abc import Sequence

import numpy as np

from lincharge.models.analog_figures import AnalogFigures
from lincharge.models.power_stage import set_points
from lincharge.models.signals import Flag
from lincharge.sim.replay.front_end import CV_TOLERANCE, conducts, is_same_voltage
from lincharge.sim.replay.history import Stretch
from lincharge.sim.replay.job import FULL, PROBING
from lincharge.sim.replay.result import Departure
from lincharge.sim.replay.stimulus import Stimulus
from lincharge.sim.replay.wording import amps, volts

CURRENT_TOLERANCE = 0.1
LEAST_DEPARTURE_S = 2.0  # a probe or a filter is shorter, and leaves the cell as it was


def find_departure(
    stretches: Sequence[Stretch], figures: AnalogFigures, stimulus: Stimulus
) -> Departure | None:
    """Judges each interval between the log's rows and the part's changes by its middle."""
    starts_s = np.array([stretch.start_s for stretch in stretches])
    edges_s = np.union1d(starts_s, stimulus.current_a.time_s)
    edges_s = edges_s[edges_s <= stimulus.charge_end_s]
    middle_s = (edges_s[:-1] + edges_s[1:]) / 2
    which = np.searchsorted(starts_s, middle_s, "right") - 1
    drives = [_drive(stretch, figures, stimulus) for stretch in stretches]
    target_v, limit_a, in_cv, is_lower = np.array(drives)[which].T
    log_v, log_a = stimulus.voltage_v.over(middle_s), stimulus.current_a.over(middle_s)

    gives_less = log_a > np.maximum((1 + CURRENT_TOLERANCE) * limit_a, stimulus.rest_a)
    holds_lower = (in_cv * is_lower > 0) & (log_a > stimulus.rest_a)
    near_target = (in_cv > 0) | (log_v >= (1 - CV_TOLERANCE) * target_v)
    gives_more = ~near_target & (log_a < (1 - CURRENT_TOLERANCE) * limit_a)
    input_v = stimulus.vin_v - log_v
    starves = input_v < figures.pass_ohm * np.minimum(log_a, limit_a) * (1 - CURRENT_TOLERANCE)
    die_c = stimulus.temperature_c.over(middle_s) + figures.die_c_per_w * input_v * np.minimum(
        log_a * (1 - CURRENT_TOLERANCE), limit_a
    )
    overheats = die_c > (figures.die_limit_c or np.inf)
    differs = gives_less | holds_lower | gives_more | ((starves | overheats) & (limit_a > 0))

    runs = np.flatnonzero(np.diff(differs, prepend=False, append=False)).reshape(-1, 2)
    lasting = runs[edges_s[runs[:, 1]] - edges_s[runs[:, 0]] >= LEAST_DEPARTURE_S]
    if not lasting.size:
        return None
    time_s = float(edges_s[lasting[0, 0]])
    # The reason is that of the difference that lasts, not of a probe that it opens with.
    index = int(np.searchsorted(edges_s, time_s + LEAST_DEPARTURE_S)) - 1
    state, given = stretches[which[index]].outputs.state, amps(log_a[index])
    if state in (*FULL, *PROBING):
        reason = f"it would have ended the charge, where the log goes on with {given}"
    elif not limit_a[index]:
        reason = f"it would have given no current ({state.label}), where the log gives {given}"
    elif holds_lower[index]:
        reason = f"it would have held {volts(target_v[index])}, where the log goes higher"
    elif gives_more[index] and stimulus.plateau and middle_s[index] > stimulus.plateau.start_s:
        reason = (
            f"it would have kept {amps(limit_a[index])} up to {volts(target_v[index])}, "
            f"where the log tapers at {volts(log_v[index])}"
        )
        time_s = (
            min(time_s, stimulus.plateau.start_s)
            if _is_short(stimulus, target_v[index])
            else time_s
        )
    elif gives_less[index] or gives_more[index]:
        reason = f"it would have given {amps(limit_a[index])}, where the log gives {given}"
    elif starves[index]:
        reason = f"a supply of {stimulus.vin_v:g} V is too low for it to give {given}; see --vin"
    else:
        reason = (
            f"its thermal loop would have cut {given} from {stimulus.vin_v:g} V; "
            "see --vin and the setting theta_ja"
        )
    return Departure(time_s=time_s, reason=reason)


def _is_short(stimulus: Stimulus, target_v: float) -> bool:
    """Whether the log regulates below `target_v`."""
    plateau = stimulus.plateau
    return plateau is not None and plateau.voltage_v < (1 - CV_TOLERANCE) * target_v


def _drive(stretch: Stretch, figures: AnalogFigures, stimulus: Stimulus) -> tuple[float, ...]:
    """The part's two set points, whether it is in CV, and whether the log goes higher."""
    target_v, limit_a = set_points(figures, stretch.outputs)
    plateau = stimulus.plateau
    is_lower = not (plateau and is_same_voltage(plateau, target_v))
    in_cv = bool(stretch.flags & Flag.CV_LOOP)
    return target_v, limit_a * conducts(stretch.outputs), in_cv, is_lower
