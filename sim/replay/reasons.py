"""Puts into words why the controller went from one state to another."""

from lincharge.models.comparators import vbat_thresholds
from lincharge.models.parts.base import Charger
from lincharge.models.power_stage import set_points
from lincharge.models.signals import Cause, Flag, Outputs, State
from lincharge.sim.replay.history import Stretch
from lincharge.sim.replay.job import FULL, PROBING
from lincharge.sim.replay.stimulus import Stimulus
from lincharge.sim.replay.timers import CHARGING, Timers
from lincharge.sim.replay.wording import amps, volts
from lincharge.sim.text import format_duration

_TIMER_SLACK_S = 0.01  # the synchronisers and filters lie between a flag and its timer


class Reasons:
    def __init__(self, charger: Charger, stimulus: Stimulus, timers: Timers) -> None:
        self._profile, self._figures = charger.profile, charger.analog
        self._stimulus = stimulus
        self._timers = timers

    def explain(self, old: Outputs | None, now: Stretch) -> str:
        """`old` is None at the start. The timers have counted up to `now`."""
        state, before = now.outputs.state, old.state if old else State.OFF
        if state == State.OFF:
            return self._off(now)
        if state == State.PAUSED:
            return f"too {'cold' if now.flags & Flag.SENSE_ABOVE_HIGH else 'hot'}: {self._c(now)}"
        if state in (State.FAULT, State.NO_BATTERY):
            return self._fault(before, now)
        if old and state == before:
            return self._zone(now)
        if before == State.PAUSED:
            return f"resumes at {self._c(now)}{self._derating(now)}"
        if state in (*FULL, *PROBING, State.TOP_OFF):
            # The levels that ended a charge are those of the selects before.
            return self._ending(before, now._replace(outputs=old or now.outputs))
        return self._phase(before, now)

    def _c(self, now: Stretch) -> str:
        return f"{self._stimulus.temperature_c.at(now.start_s):z.1f} °C"

    def _above(self, flag: Flag, now: Stretch) -> str:
        return f"above {volts(vbat_thresholds(self._figures, now.outputs)[flag].rising)}"

    def _below(self, flag: Flag, now: Stretch) -> str:
        return f"below {volts(vbat_thresholds(self._figures, now.outputs)[flag].falling)}"

    def _off(self, now: Stretch) -> str:
        supply = f"the {self._stimulus.vin_v:g} V supply"
        if not now.flags & Flag.VIN_OK:
            return f"{supply} is under the lockout"
        if now.flags & Flag.VIN_HIGH:
            return f"{supply} is too high"
        if self._profile.sleep_without_headroom and not now.flags & Flag.HEADROOM:
            return f"{supply} is not above the battery"
        return f"the thermistor reads as grounded at {self._c(now)}"

    def _fault(self, before: State, now: Stretch) -> str:
        profile, flags = self._profile, now.flags
        for name, left_s in self._timers.left_s().items():
            is_precharge = name == "precharge timer"
            if left_s < _TIMER_SLACK_S and (is_precharge or name == "charge timer"):
                limit_s = profile.precharge_timeout_s if is_precharge else profile.charge_timeout_s
                return f"the {name} of {format_duration(limit_s)} ran out"
        if now.outputs.cause in (Cause.PRECHARGE_TIMEOUT, Cause.CHARGE_TIMEOUT):
            return now.outputs.cause.name.lower().replace("_", " ")
        if flags & Flag.ABOVE_MAX:
            meaning = "overvoltage" if profile.stop_on_overvoltage else "taken for an open output"
            return f"{self._above(Flag.ABOVE_MAX, now)}: {meaning}"
        if not flags & Flag.ABOVE_SHORT:
            return f"{self._below(Flag.ABOVE_SHORT, now)}: taken for a short or no battery"
        return "poor contact" if before == State.NO_BATTERY else "a safety timer ran out"

    def _derating(self, now: Stretch) -> str:
        if now.outputs.half_current:
            return "; cool, so half the current"
        if now.outputs.low_voltage:
            return f"; warm, so only to {volts(set_points(self._figures, now.outputs)[0])}"
        return ""

    def _zone(self, now: Stretch) -> str:
        return self._c(now) + (self._derating(now) or "; the normal zone")

    def _ending(self, before: State, now: Stretch) -> str:
        profile = self._profile
        if before == State.IR_CHECK:
            return "the voltage stayed up through the check"
        if before == State.DETECT:
            return "a battery is there"
        if before == State.TOP_OFF:
            return f"the top-off of {format_duration(profile.top_off_s)} is over"
        if before == State.PRECHARGE:
            return "at the charge voltage during precharge"
        if before not in CHARGING:
            level = Flag.ABOVE_FULL if now.flags & Flag.ABOVE_FULL else Flag.ABOVE_RECHARGE
            return f"already {self._above(level, now)}, so no cycle starts"
        floated_s = self._timers.float_s
        if profile.float_s and floated_s > profile.float_s - _TIMER_SLACK_S:
            where = "in CV" if profile.float_in_cv else self._above(Flag.ABOVE_FULL, now)
            name = "CV" if profile.float_in_cv else "float"
            return f"the {name} timer ran out, after {format_duration(profile.float_s)} {where}"
        reason = f"the current is under {amps(self._figures.termination_a)}"
        if profile.min_float_s and floated_s < profile.min_float_s + _TIMER_SLACK_S:
            reason += f", and the least float of {format_duration(profile.min_float_s)} is over"
        return reason

    def _phase(self, before: State, now: Stretch) -> str:
        state = now.outputs.state
        target_v, limit_a = set_points(self._figures, now.outputs)
        if before in FULL:
            return f"recharge: {self._below(Flag.ABOVE_RECHARGE, now)}"
        if before == State.IR_CHECK:
            return f"fell {self._below(Flag.ABOVE_DROP, now)}, so on to {volts(target_v)}"
        if state == State.ACTIVATE:
            return f"a wake-up pulse of {format_duration(self._profile.activation_s)}"
        if state == State.CV:
            return f"reached {volts(target_v)}"
        if before == State.CV and state == State.CC:
            return f"fell under {volts(target_v)}"
        if state == State.PRECHARGE:
            side = self._below if before in (State.CC, State.CV) else self._not_above
            level = f"{side(Flag.ABOVE_PRECHARGE, now)}: "
        else:
            level = f"{self._above(Flag.ABOVE_PRECHARGE, now)}: " * self._profile.precharge
        return f"{level}{amps(limit_a)}{self._derating(now)}"

    def _not_above(self, flag: Flag, now: Stretch) -> str:
        return f"not {self._above(flag, now)}"
