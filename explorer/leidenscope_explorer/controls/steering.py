"""The section of the sidebar that holds the start and the rules."""

from typing import Any

import panel as pn

from leidenscope.plotting.labels import shortened
from leidenscope.settings import STEERING

from ..study.controller import Controller
from ..study.display.new_rules import sheets_of_rules
from ..study.state.search_options import count_rules, is_steered, steering_parts
from ..toolkit.style import NEUTRAL_COLOR
from ..toolkit.view import View
from ..toolkit.widgets import Collapsible
from .move_limit import MoveLimitControl
from .rules import RulesControl
from .start import StartControl

_TITLE = "Start and rules"
_LONGEST_PHRASE = 24  # characters, as a column's name may be long


class SteeringControls(View):
    """The section "Start and rules". Its controls are built when it is first opened.

    Its title says what is in use. It opens by itself when a start or a rule is added, and when work that has
    any is opened, or a workbook with a sheet of rules.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._controls: list[View] = []
        self._move_limit: View | None = None
        self._is_open = False
        self._section = Collapsible(self, _TITLE, self._build, self._set_controls_shown)
        self._open_count, self._had_start, self._n_rules = 0, False, 0  # at the last refresh
        self.panel.css_classes = ["steering"]
        self.add(self._section.panel)
        self.follow(self._show_what_is_in_use, "open_count", *STEERING)

    def _build(self) -> list[Any]:
        start, rules = self._controls = [StartControl(self.controller), RulesControl(self.controller)]
        self._below_start = pn.Column(sizing_mode="stretch_width", margin=0)
        # A line ends the section, as other controls follow it.
        rules.panel.styles = {"border-bottom": f"1px solid {NEUTRAL_COLOR}66", "padding-bottom": "8px"}
        return [start.panel, self._below_start, rules.panel]

    def _set_controls_shown(self, is_open: bool) -> None:
        for control in self._controls:
            control.set_shown(is_open)
        self._is_open = is_open
        self._show_move_limit()

    def _show_move_limit(self) -> None:
        """Show the limit while there is a start.

        It is built only then, because Bokeh cannot lay out a chart that arrives hidden.
        """
        is_due = self._is_open and self.state.value("start") is not None
        if self._move_limit is not None:
            self._move_limit.panel.visible = is_due
            self._move_limit.set_shown(is_due)
        elif is_due:
            self._move_limit = MoveLimitControl(self.controller)
            self._below_start.append(self._move_limit.panel)

    def _show_what_is_in_use(self) -> None:
        settings, open_count = self.state.settings(), self.state.data.open_count
        phrases = [
            shortened(each, _LONGEST_PHRASE) for each in steering_parts(settings | {"max_moves": None})
        ]
        self._section.set_title(f"{_TITLE}: {', '.join(phrases)}" if phrases else _TITLE)
        has_start, n_rules = settings["start"] is not None, count_rules(settings)
        if open_count != self._open_count:
            is_due = is_steered(settings) or bool(sheets_of_rules(self.state.data.dataset))
            if is_due or self._controls:
                self._section.open(is_due)
        elif n_rules > self._n_rules or (has_start and not self._had_start):
            self._section.open()
        self._open_count, self._had_start, self._n_rules = open_count, has_start, n_rules
        self._show_move_limit()
