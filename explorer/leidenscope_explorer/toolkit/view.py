"""What all views and controls have in common."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ..study.controller import Controller
from ..study.wording import explain
from ..study.worker import Lane, Pool
from .markup import Text, tag
from .style import stacked


class View:
    """A part of the page that follows the state. It rests while hidden, and keeps its failures to itself."""

    def __init__(self, controller: Controller, sizing_mode: str = "stretch_width") -> None:
        self.controller, self.state = controller, controller.state
        self._error: Text | None = None
        self.panel = pn.Column(
            sizing_mode=sizing_mode, margin=0, stylesheets=[stacked()] * (sizing_mode == "stretch_both")
        )
        self._shown = True
        self._due: set[Callable[[], None]] = set()
        self._followed: list[Callable[[], None]] = []
        self._children: list[View] = []
        self._failed_in: object = None
        self._copying = False

    def add(self, *parts: Any) -> None:
        self.panel.extend(parts)

    def adopt(self, child: "View") -> Any:
        """Let `child` rest whenever this view does; returns its panel."""
        self._children.append(child)
        if not self._shown:
            child.set_shown(False)
        return child.panel

    def follow(self, refresh: Callable[[], None], *names: str) -> None:
        """Call `refresh` now, and whenever one of these parts of the state changes."""
        self._followed.append(refresh)
        self.state.watch(lambda _: self._refresh(refresh), *names, precedence=1)
        self._refresh(refresh)

    def on_input(self, widget: Any, act: Callable[[Any], object], name: str = "value") -> None:
        """Call `act` when the user changes a widget, but not when `follow` copies the state into it."""
        widget.param.watch(lambda event: None if self._copying else self.guarded(act, event.new), name)

    def guarded(self, act: Callable[..., object], *arguments: Any) -> None:
        try:
            with pn.io.hold():
                act(*arguments)
        except Exception as error:
            self.fail(error, act)
        else:
            if self._failed_in == act:
                self.clear_error()

    def offer_figure(self, title: Callable[[], str], take: Callable[[], Callable[[str], bytes]]) -> None:
        """For the export, while it has a title.

        `take` notes what is on show, and returns a way to draw that on another thread.
        """
        self.controller.figures.append(
            lambda: (title(), take) if self._shown and self.panel.visible and title() else None
        )

    def lane(self, pool: Pool, patience: float = 0.0) -> Lane:
        return self.controller.worker.lane(pool, self.fail, patience)

    def fail(self, error: Exception, source: object = None) -> None:
        self._failed_in = source
        if self._error is None:  # every pane adds to the time that a page takes to load
            self._error = Text("view-error", margin=(4, 0))
            self.panel.insert(0, self._error.panel)
        self._error.show(tag("div", explain(error), css="error", role="alert"))

    def clear_error(self) -> None:
        self._failed_in = None
        if self._error is not None:
            self._error.show(None)

    def set_shown(self, shown: bool) -> None:
        if shown == self._shown:
            return
        self._shown = shown
        for child in self._children:
            child.set_shown(shown)
        if shown:
            due, self._due = self._due, set()
            for refresh in sorted(due, key=self._followed.index):
                self._refresh(refresh)
        else:
            self.rest()

    def rest(self) -> None:
        """Stop background work; views that have any override this, and call `postpone` to resume later."""

    def postpone(self, refresh: Callable[[], None]) -> None:
        self._due.add(refresh)

    def _refresh(self, refresh: Callable[[], None]) -> None:
        if not self._shown:
            self.postpone(refresh)
        else:
            self.copy(refresh)

    def copy(self, refresh: Callable[..., None], *arguments: Any) -> None:
        """Call `refresh`, during which changes to widgets do not count as the user's."""
        was_copying, self._copying = self._copying, True
        try:
            self.guarded(refresh, *arguments)
        finally:
            self._copying = was_copying
