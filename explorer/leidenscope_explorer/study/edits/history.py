"""The steps of one page that can be undone and redone."""

from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..state.edit_status import UndoLabels
from ..state.result import SearchResult

_MAX_STEPS = 100


class Moment(NamedTuple):
    """All that it takes to return to a result.

    Attributes:
        values: The fields of the state that the result depends on.
        result: The final result for them, or None if there was none.
    """

    values: Mapping[str, Any]
    result: SearchResult | None


class Step(NamedTuple):
    """A few words for what the user did, and the moment to which undoing or redoing it leads."""

    label: str
    moment: Moment


class History:
    """Two stacks of steps. Taking a step from one puts the way back on the other."""

    def __init__(self) -> None:
        self._done: deque[Step] = deque(maxlen=_MAX_STEPS)
        self._undone: deque[Step] = deque()

    @property
    def labels(self) -> UndoLabels:
        return UndoLabels(*(steps[-1].label if steps else "" for steps in (self._done, self._undone)))

    def record(self, label: str, before: Moment) -> None:
        """Add a step. What was undone before it can no longer be redone."""
        self._done.append(Step(label, before))
        self._undone.clear()

    def undo(self, now: Moment) -> Step | None:
        """Return the last step, or None if there is none. Redoing it will lead to `now`."""
        return _take(self._done, self._undone, now)

    def redo(self, now: Moment) -> Step | None:
        """Return the step that was last undone, or None if there is none."""
        return _take(self._undone, self._done, now)


def _take(source: deque[Step], other: deque[Step], now: Moment) -> Step | None:
    if not source:
        return None
    step = source.pop()
    other.append(Step(step.label, now))
    return step
