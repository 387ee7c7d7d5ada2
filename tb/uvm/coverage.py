"""The functional coverage model. It is fed what the pins did, never what a sequence meant."""

from collections import Counter
from functools import cache
from itertools import combinations

from lincharge.models.profile import Profile
from lincharge.models.signals import Flag, Host, Outputs, State
from lincharge.sim.errors import MismatchError
from tb.uvm import rules
from tb.uvm.deadlines import deadlines, rivals
from tb.uvm.host import LIMITS
from tb.uvm.trace import Edge
from tb.uvm.watch import Watch

TRANSITION = "transition: "


def _transition(old: State, new: State) -> str:
    return f"{TRANSITION}{old.label} > {new.label}"


def _in_state(what: str, state: State) -> str:
    return f"{what}: in {state.label}"


def _output(name: str, value: int) -> str:
    return f"output: {name} = {value:d}"


@cache
def _moves(flag: Flag, state: State) -> str:
    return _in_state(f"{flag.name.lower()} moves", state)


@cache
def _together(first: Flag, second: Flag) -> str:
    return f"together: {first.name.lower()} and {second.name.lower()}"


def _rewritten(field: str, state: State) -> str:
    return _in_state(f"host changes {field}", state)


def _cut_short(field: str) -> str:
    return f"timer: {field} is lowered below the count"


class Coverage:
    def __init__(self, profile: Profile) -> None:
        self.hits: Counter[str] = Counter()
        self._profile = profile
        self._flags = rules.used_flags(profile)
        self._successors = rules.successors(profile)
        self._good = Flag.VIN_OK | Flag.HEADROOM * profile.sleep_without_headroom
        self._watches = [Watch(d, rivals(profile, d), self._hit) for d in deadlines(profile)]
        self._dip_state: State | None = None  # where the supply went, while it stays away

    def bins(self) -> list[str]:
        states = list(self._successors)
        quick = [state for state in states if state not in rules.slow_states(self._profile)]
        outputs = rules.output_values(self._profile)
        fields = Host._fields * self._profile.host_settings
        return [
            *(_transition(old, new) for old in states for new in self._successors[old]),
            *(_in_state(what, state) for what in ("reset", "power loss") for state in states),
            *(_output(name, value) for name in outputs for value in outputs[name]),
            *(name for watch in self._watches for name in watch.bins()),
            *(_moves(flag, state) for flag in self._flags for state in quick),
            *(_together(*pair) for pair in combinations(self._flags, 2)),
            *(_rewritten(field, state) for field in fields for state in states),
            *(_cut_short(field) for field in fields if field in LIMITS),
        ]

    def reset(self, state: State) -> None:
        self._hit(_in_state("reset", state))
        self._dip_state = None
        for watch in self._watches:
            watch.reset()

    def see(self, edge: Edge) -> None:
        for watch in self._watches:
            watch.see(edge)
        if edge.changed:
            self._see_flags(edge)
        if edge.host and edge.old_host and edge.host != edge.old_host:
            self._see_host(edge, edge.old_host, edge.host)
        if edge.new != edge.old:
            self._see_outputs(edge.old, edge.new)
        if self._dip_state is not None and edge.new.state is State.OFF:
            if edge.flags & Flag.ENABLE:
                self._hit(_in_state("power loss", self._dip_state))
            self._dip_state = None

    def _see_flags(self, edge: Edge) -> None:
        moved = [flag for flag in self._flags if edge.changed & flag]
        self.hits.update([_moves(flag, edge.old.state) for flag in moved])
        self.hits.update([_together(*pair) for pair in combinations(moved, 2)])
        if edge.flags & self._good == self._good:
            self._dip_state = None
        elif (edge.flags ^ edge.changed) & self._good == self._good:
            self._dip_state = edge.old.state

    def _see_host(self, edge: Edge, old: Host, new: Host) -> None:
        changed = [name for name in Host._fields if getattr(old, name) != getattr(new, name)]
        self.hits.update([_rewritten(field, edge.old.state) for field in changed])
        expired = edge.new.state in (State.FAULT, State.DETECT) and not edge.changed
        if expired and len(changed) == 1 and LIMITS.get(changed[0]) is edge.old.state:
            self._hit(_cut_short(changed[0]))

    def _see_outputs(self, old: Outputs, new: Outputs) -> None:
        for name, was, value in zip(Outputs._fields, old, new, strict=True):
            if value != was:
                self._hit(_output(name, value))
        if new.state is not old.state:
            if new.state not in self._successors[old.state]:
                raise MismatchError(f"illegal {_transition(old.state, new.state)}")
            self._hit(_transition(old.state, new.state))

    def _hit(self, name: str) -> None:
        self.hits[name] += 1
