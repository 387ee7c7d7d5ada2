"""A charge cycle: its phases and their timers."""

from lincharge.models.golden.states import CC_OR_CV, FULL
from lincharge.models.golden.supply import Supply
from lincharge.models.golden.synchroniser import Flags
from lincharge.models.golden.timers import NEVER, Clock, Filter, Timer, ceil_ticks
from lincharge.models.profile import Profile, StartLevel
from lincharge.models.signals import State, Strap


class Cycle:
    """`phase` is None with no cycle in progress, and `fault` once the safety timer has expired."""

    def __init__(self, profile: Profile, clock: Clock, supply: Supply) -> None:
        self.phase: State | None = None
        self.compensated = False
        self._profile = profile
        self._supply = supply

        self._activation_ticks = ceil_ticks(profile.activation_s)
        self._precharge_timeout_ticks = ceil_ticks(profile.precharge_timeout_s) or NEVER
        self._charge_timeout_ticks = ceil_ticks(profile.charge_timeout_s) or NEVER
        self._float_ticks = ceil_ticks(profile.float_s) or NEVER
        self._min_float_ticks = ceil_ticks(profile.min_float_s)
        self._drop_watch_ticks = ceil_ticks(profile.drop_watch_s)
        self._done_lit_ticks = ceil_ticks(profile.done_lit_s)
        self._final_phase = State.FOLDBACK if profile.fold_back else State.DONE

        self._phase_timer = Timer(clock)
        self._safety_timer = Timer(clock)
        self._float_timer = Timer(clock)
        self._taper = Filter(clock, profile.filter_s)
        self._sag = Filter(clock, profile.filter_s)

    def start(self, flags: Flags) -> State:
        level = self._profile.start_level
        if (level is StartLevel.BELOW_RECHARGE and flags.above_recharge) or (
            level is StartLevel.BELOW_FULL and flags.above_full
        ):
            return self._enter(State.DONE)
        return self._enter(self._new_cycle(flags))

    def end(self) -> None:
        if self.phase is not None:
            self.suspend()
            self.phase = None

    def suspend(self) -> None:
        """Take an edge that is not live."""
        self._phase_timer.count(False)
        self._count_safety(False)
        self._float_timer.count(False)
        self._taper.restart()
        self._sag.restart()

    def step(self, phase: State, flags: Flags, strap: Strap) -> State:
        """Take a live edge from the present phase."""
        in_cc_or_cv = phase in CC_OR_CV
        self._phase_timer.count(True)
        self._count_safety(in_cc_or_cv or phase is State.PRECHARGE)
        self._float_timer.count(in_cc_or_cv and flags.above_full)
        tapered = self._taper.lasts(in_cc_or_cv and self._is_taper(phase, flags))
        sagged = self._sag.lasts(phase in FULL and not flags.above_recharge)

        if in_cc_or_cv:
            new_phase = self._step_cc_or_cv(phase, flags, strap, tapered)
        elif phase in FULL:
            new_phase = self._new_cycle(flags) if sagged else phase
        elif phase is State.PRECHARGE:
            new_phase = self._step_precharge(flags)
        elif phase is State.ACTIVATE:
            over = self._phase_timer.has_counted(self._activation_ticks)
            new_phase = self._level(flags) if over else phase
        else:
            new_phase = self._step_ir_check(flags)
        return phase if new_phase is phase else self._enter(new_phase)

    def is_newly_full(self) -> bool:
        """Whether the phase is full and has yet to count `done_lit_s`."""
        return self.phase in FULL and not self._phase_timer.has_counted(self._done_lit_ticks)

    def _step_precharge(self, flags: Flags) -> State:
        if self._safety_timer.has_counted(self._precharge_timeout_ticks):
            return State.FAULT
        return State.CC if flags.above_precharge else State.PRECHARGE

    def _step_cc_or_cv(self, phase: State, flags: Flags, strap: Strap, tapered: bool) -> State:
        if self._safety_timer.has_counted(self._charge_timeout_ticks):
            return State.FAULT
        if self._needs_precharge(flags):
            return State.PRECHARGE
        if (flags.above_full and self._float_timer.has_counted(self._float_ticks)) or (
            tapered and self._float_timer.has_counted(self._min_float_ticks)
        ):
            return self._finish(strap)
        if flags.cv_loop:
            return State.CV
        return phase if flags.dropout else State.CC

    def _step_ir_check(self, flags: Flags) -> State:
        if not flags.above_drop:
            self.compensated = True
        if not self._phase_timer.has_counted(self._drop_watch_ticks):
            return State.IR_CHECK
        if not self.compensated:
            return self._final_phase
        self._float_timer.clear()
        return self._level(flags)

    def _new_cycle(self, flags: Flags) -> State:
        self._float_timer.clear()
        self.compensated = False
        awake = self._profile.activate_only_when_low and flags.above_wake
        return State.ACTIVATE if self._activation_ticks and not awake else self._level(flags)

    def _level(self, flags: Flags) -> State:
        return State.PRECHARGE if self._needs_precharge(flags) else State.CC

    def _needs_precharge(self, flags: Flags) -> bool:
        return self._profile.precharge and not flags.above_precharge

    def _finish(self, strap: Strap) -> State:
        if strap is Strap.OPEN:
            return State.HOLD
        if self._drop_watch_ticks and not self.compensated:
            return State.IR_CHECK
        return self._final_phase

    def _is_taper(self, phase: State, flags: Flags) -> bool:
        if not (self._supply.good and flags.current_low) or flags.dropout:
            return False
        if self._profile.terminate_in_cv:
            return flags.cv_loop and phase is State.CV
        return flags.above_full

    def _count_safety(self, counts: bool) -> None:
        if self._profile.dip_restarts_timeout and not self._supply.good:
            self._safety_timer.clear()
        else:
            self._safety_timer.count(counts)

    def _enter(self, phase: State) -> State:
        if not (phase in CC_OR_CV and self.phase in CC_OR_CV):
            self._safety_timer.clear()
        self._phase_timer.clear()
        self.phase = phase
        return phase
