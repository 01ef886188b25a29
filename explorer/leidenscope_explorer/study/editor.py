"""The editor, through which every change of the start and the rules goes, so that it can be undone."""

from typing import Any

from .state.page_state import State


class Editor:
    """Carries out one page's steering."""

    def __init__(self, state: State) -> None:
        self._state = state

    def change_rules(self, label: str, **options: Any) -> None:
        """Set options of `detect` as one step. `label` says what that does, as in "Remove a rule"."""
        self._state.update(**options)
