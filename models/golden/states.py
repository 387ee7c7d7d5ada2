"""The groups of states that the timing rules name."""

from lincharge.models.signals import State

CC_OR_CV = frozenset({State.CC, State.CV})
AT_FULL_CURRENT = CC_OR_CV | {State.TOP_OFF}
CHARGING = AT_FULL_CURRENT | {State.ACTIVATE, State.PRECHARGE}
FULL = frozenset({State.FOLDBACK, State.HOLD, State.DONE})
CONDUCTING = CHARGING | {State.FOLDBACK, State.HOLD}
