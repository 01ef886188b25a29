"""The part of the status line that says how many nodes the last change moved."""

import panel as pn

from ..study.controller import Controller
from ..study.display.editing import report_on_show
from ..study.display.moves import describe_moves, last_moves
from ..toolkit.markup import HtmlPane, tag
from ..toolkit.text_button import TextButton
from ..toolkit.view import View

_TOOLTIP = (
    "Nodes that are in another community than before your last change. "
    "Communities are paired one to one by their overlap."
)


class MovedNodesView(View):
    """The number of nodes that moved, with a button that makes them stand out in the picture.

    It is empty until the user has changed a setting, and only as wide as its text.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.panel.param.update(sizing_mode=None, align="center", styles={"flex": "none"})
        self._text = HtmlPane("moved", sizing_mode=None, align="center")
        self._button = TextButton(visible=False)
        self.add(pn.Row(self._text.panel, self._button, margin=0))
        self.on_input(self._button, lambda _: self._toggle_highlight(), "clicks")
        self.follow(self._show_count, "result", "moved_from", "refusal", "highlights_moved", "edit_report")

    def _show_count(self) -> None:
        state = self.state
        moved = None if state.outcome.refusal else last_moves(state)
        if moved is not None and not moved.any() and report_on_show(state) is not None:
            moved = None  # as after a lock, where the line needs its room
        if moved is None:
            self._text.show(None)
        else:
            style = "white-space:nowrap;padding-left:10px;font-size:12px"
            text = describe_moves(moved)
            if state.value("start") is not None:  # a figure above then has another count of moves
                text = f"Last change: {text[0].lower()}{text[1:]}"
            self._text.show(tag("div", text, css="muted", title=_TOOLTIP, style=style))
        is_on = state.browser.highlights_moved
        self._button.param.update(
            visible=moved is not None and bool(moved.any()),
            label="Show all" if is_on else "Highlight",
            description="Show all nodes alike." if is_on else "Fade the nodes that did not move.",
        )

    def _toggle_highlight(self) -> None:
        if self.state.browser.highlights_moved:
            self.state.update(highlights_moved=False)
        else:  # only one set of nodes can stand out
            self.state.update(highlights_moved=True, selected_slot=None, found_node=None, sought="")
