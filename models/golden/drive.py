"""The outputs that drive the analog side."""

from lincharge.models.golden.states import CHARGING, CONDUCTING
from lincharge.models.golden.supply import Supply
from lincharge.models.golden.synchroniser import Flags
from lincharge.models.golden.timers import Clock, ceil_ticks
from lincharge.models.profile import Profile
from lincharge.models.signals import CurrentSelect, Outputs, State, Strap, VoltageSelect


class Drive:
    def __init__(self, profile: Profile, clock: Clock, supply: Supply) -> None:
        self._profile = profile
        self._clock = clock
        self._supply = supply
        self._dwell_ticks = ceil_ticks(profile.fet_dwell_s)
        self._dwell_end_tick = 0
        self._selects = {
            (state, compensated): (_current(profile, state), _voltage(state, compensated))
            for state in State
            for compensated in (False, True)
        }

    def outputs(
        self, flags: Flags, old: Outputs, state: State, compensated: bool, status: int
    ) -> Outputs:
        """The outputs that follow `old` at an edge that decides `state`."""
        profile = self._profile
        good = self._supply.good

        conducts = state in CONDUCTING
        fet_on = conducts and (not profile.diode_path or self._prefers_fet(flags, old.fet_on))
        diode_on = conducts and not fet_on
        if fet_on and not old.fet_on:
            self._dwell_end_tick = self._clock.tick + self._dwell_ticks
        current_select, voltage_select = self._selects[state, compensated]

        strap = old.strap
        if profile.strap and old.state in CHARGING and good and flags.above_wake:
            strap = _decode_strap(flags)
        balances = profile.strap and state in CHARGING and good and strap is Strap.OPEN
        balance_sink = balances and flags.strap_above_middle and not flags.strap_below_middle
        balance_source = balances and flags.strap_below_middle and not flags.strap_above_middle

        discharge = profile.discharge_overvoltage and self._supply.powered and flags.above_max
        sense_bias_low = profile.sense_overrides and good and not flags.sense_above_ground
        return Outputs(
            state,
            fet_on,
            diode_on,
            current_select,
            voltage_select,
            strap,
            balance_sink,
            balance_source,
            discharge,
            sense_bias_low,
            status=status,
        )

    def _prefers_fet(self, flags: Flags, was_on: bool) -> bool:
        if flags.above_full or flags.headroom_high:
            return True
        return was_on and (flags.headroom or not self._clock.reached(self._dwell_end_tick))


def _current(profile: Profile, state: State) -> CurrentSelect:
    if state is State.FOLDBACK and profile.lift_fold_back_limit:
        return CurrentSelect.LIFTED
    if state is State.PRECHARGE or state not in CONDUCTING:
        return CurrentSelect.PRECHARGE
    return CurrentSelect.FULL


def _voltage(state: State, compensated: bool) -> VoltageSelect:
    if state is State.FOLDBACK:
        return VoltageSelect.FOLDBACK
    if state in CHARGING and compensated:
        return VoltageSelect.COMPENSATED
    return VoltageSelect.CHARGE


def _decode_strap(flags: Flags) -> Strap:
    if not flags.strap_above_ground:
        return Strap.GROUND
    return Strap.BATTERY if flags.strap_near_battery else Strap.OPEN
