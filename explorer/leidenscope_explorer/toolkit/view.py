"""`View`, the base class of every tab, chart and control of the page."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ..study.controller import Controller
from ..study.wording import explain
from ..study.worker import PoolName, TaskRunner
from .markup import HtmlPane, tag
from .style import stack_on_phone


class View:
    """A part of the page that shows some of the state, and may let the user change it.

    Views never call each other. A view builds its widgets in `__init__` and then connects them:

    - `follow` calls a *refresh* whenever certain fields of the state change. A refresh writes to widgets.
    - `on_input` calls an *action* whenever the user changes a widget. An action writes to the state.

    This one shows the seed, and has a button that changes it:

    ```python
    class SeedView(View):
        def __init__(self, controller: Controller) -> None:
            super().__init__(controller)
            self._button = pmui.Button()
            self.add(self._button)
            self.on_input(self._button, self._next_seed, "clicks")
            self.follow(self._show_seed, "seed")

        def _next_seed(self, clicks: int) -> None:
            self.state.update(seed=self.state.options.seed + 1)

        def _show_seed(self) -> None:
            self._button.label = f"Seed {self.state.options.seed}"
    ```

    A hidden view does not refresh, and catches up when it is shown again. If a refresh or an action raises
    an error, the view shows the message in its own place, and the rest of the page goes on working. Both run
    on the server's event loop, so slow work belongs in a runner from `new_runner`.

    Attributes:
        controller: Carries out whatever needs more than a change of the state, such as opening a network.
        state: What the page shows. Its fields are listed in `study/state/groups.py`.
        panel: The Panel layout that holds the view's parts.
    """

    def __init__(self, controller: Controller, sizing_mode: str = "stretch_width") -> None:
        """Start an empty view. With the `sizing_mode` "stretch_both", it also fills the height."""
        self.controller, self.state = controller, controller.state
        stylesheets = [stack_on_phone()] if sizing_mode == "stretch_both" else []
        self.panel = pn.Column(sizing_mode=sizing_mode, margin=0, stylesheets=stylesheets)
        self._child_views: list[View] = []
        self._is_on_screen = True
        self._is_in_refresh = False
        self._refreshes: list[Callable[[], None]] = []
        self._postponed_refreshes: set[Callable[[], None]] = set()
        self._error_pane: HtmlPane | None = None
        self._error_source: object = None

    # Building the view.

    def add(self, *parts: Any) -> None:
        """Append Panel components to the view, one below the other."""
        self.panel.extend(parts)

    def add_child(self, child: "View") -> Any:
        """Have `child` count as hidden whenever this view is. Return its panel, for the caller to place."""
        self._child_views.append(child)
        if not self._is_on_screen:
            child.set_shown(False)
        return child.panel

    def follow(self, refresh: Callable[[], None], *names: str) -> None:
        """Call `refresh` now, and again whenever one of these fields of the state changes."""
        self._refreshes.append(refresh)
        self.state.watch(lambda _: self._refresh_or_postpone(refresh), *names, precedence=1)
        self._refresh_or_postpone(refresh)

    def on_input(self, widget: Any, action: Callable[[Any], object], name: str = "value") -> None:
        """Call `action` with the new value when the user changes the widget's parameter `name`.

        A change that one of this view's refreshes makes does not count.
        """

        def on_change(event: Any) -> None:
            if not self._is_in_refresh:
                self.run_action(action, event.new)

        widget.param.watch(on_change, name)

    def register_figure(
        self, title: Callable[[], str], capture: Callable[[], Callable[[str], bytes]]
    ) -> None:
        """List a figure in the export dialog for as long as this view is shown.

        Args:
            title: Returns the figure's title, or "" while there is no such figure.
            capture: Records what is on screen. It returns a function that takes a file format and draws that
                record, which is called on another thread.
        """
        self.controller.figures.append(
            lambda: (title(), capture) if self._is_on_screen and self.panel.visible and title() else None
        )

    def new_runner(self, pool: PoolName, grace_period: float = 0.0) -> TaskRunner:
        """Return a new `TaskRunner` for slow work on a thread of `pool`. Its errors show in this view."""
        return self.controller.worker.new_runner(pool, self.show_error, grace_period)

    # Running callbacks that come through neither `follow` nor `on_input`, such as a click on a chart.

    def run_action(self, action: Callable[..., object], *arguments: Any) -> None:
        """Call `action`, and send all its changes to the browser together.

        If it raises an error, this view shows the message until the same action succeeds.
        """
        try:
            with pn.io.hold():
                action(*arguments)
        except Exception as error:
            self.show_error(error, action)
        else:
            if self._error_source == action:
                self.clear_error()

    def run_refresh(self, refresh: Callable[..., None], *arguments: Any) -> None:
        """Call `refresh` like an action, but do not take its changes to widgets for the user's input."""
        was_in_refresh, self._is_in_refresh = self._is_in_refresh, True
        try:
            self.run_action(refresh, *arguments)
        finally:
            self._is_in_refresh = was_in_refresh

    # Errors.

    def show_error(self, error: Exception, source: object = None) -> None:
        """Show an error at the top of the view. `source` is the action or refresh that raised it."""
        self._error_source = source
        if self._error_pane is None:  # Every pane adds to the time that a page takes to load.
            self._error_pane = HtmlPane("view-error", margin=(4, 0))
            self.panel.insert(0, self._error_pane.panel)
        self._error_pane.show(tag("div", explain(error), css="error", role="alert"))

    def clear_error(self) -> None:
        self._error_source = None
        if self._error_pane is not None:
            self._error_pane.show(None)

    # Being hidden and shown.

    def set_shown(self, shown: bool) -> None:
        """Tell the view and its children whether they are on screen. This does not hide the panel."""
        if shown == self._is_on_screen:
            return
        self._is_on_screen = shown
        for child in self._child_views:
            child.set_shown(shown)
        if shown:
            postponed, self._postponed_refreshes = self._postponed_refreshes, set()
            for refresh in sorted(postponed, key=self._refreshes.index):
                self._refresh_or_postpone(refresh)
        else:
            self.on_hidden()

    def on_hidden(self) -> None:
        """Stop background work, as the view has been hidden.

        A view that has any overrides this, and calls `refresh_when_shown` to resume the work later.
        """

    def refresh_when_shown(self, refresh: Callable[[], None]) -> None:
        """Call `refresh` when the view is shown again. It must be one that was given to `follow`."""
        self._postponed_refreshes.add(refresh)

    def _refresh_or_postpone(self, refresh: Callable[[], None]) -> None:
        if self._is_on_screen:
            self.run_refresh(refresh)
        else:
            self.refresh_when_shown(refresh)
