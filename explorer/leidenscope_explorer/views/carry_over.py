"""The offer to carry over earlier work, and afterwards the summary of what was carried over."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..toolkit.markup import Html, HtmlPane, folded_notes, plain_label, tag
from ..toolkit.view import View

_WAY_BACK = "To carry it over later, click the line in the sidebar that says where your work is kept."
_NOTES_SCROLL = "max-height: 20vh; overflow-y: auto"  # so that many notes leave room for the picture


class CarryOverView(View):
    """A card above the figures, which is built only once there is something to say."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._carrier = controller.carrier
        self._card: Any = None
        self.follow(self._show_card, "open_count", "store_changes", "start", "activity")

    def _build_card(self) -> None:
        self._text = HtmlPane("carry-over", margin=(8, 12))
        small = {"size": "small", "align": "center", "margin": (2, 3)}
        self._accept = pmui.Button(
            label="Carry over",
            color="primary",
            description="Start from that result, and move as few nodes as possible. The earlier work "
            "stays as it is.",
            **small,
        )
        self._decline = pmui.Button(label="No, thanks", variant="text", description=_WAY_BACK, **small)
        self._use_column = pmui.Button(
            variant="text",
            description="Keep the rules, but count moves from this file's own column.",
            **small,
        )
        self._close = pmui.Button(label="Close", variant="text", description="Hide this summary.", **small)
        self._buttons = pn.Row(align="center", margin=(4, 6))
        self._card = pn.Row(
            pn.Column(self._text.panel, sizing_mode="stretch_width", margin=0, styles={"flex": "1 1 300px"}),
            self._buttons,
            sizing_mode="stretch_width",
            margin=(0, 0, 8, 0),
            styles={"background": "rgba(18, 137, 158, 0.12)", "border-radius": "8px", "flex-wrap": "wrap"},
        )
        self.on_input(self._accept, lambda _: self._carry_over(), "clicks")
        self.on_input(self._decline, lambda _: self._turn_down(), "clicks")
        self.on_input(self._use_column, lambda _: self._carrier.start_from_column(), "clicks")
        self.on_input(self._close, lambda _: self._carrier.close_summary(), "clicks")

    def _carry_over(self) -> None:
        if (question := self._carrier.question) is not None:
            self._carrier.carry_over(question.key)

    def _turn_down(self) -> None:
        self._carrier.decline()
        self.state.outcome.message = _WAY_BACK

    def _show_card(self) -> None:
        question, carried = self._carrier.question, self._carrier.carried
        if question is None and (carried is None or not carried.summary):
            if self._card in self.panel.objects:
                self.panel.remove(self._card)
            return
        if self._card is None:
            self._build_card()
        self._accept.disabled = self._decline.disabled = bool(self.state.outcome.activity)
        if question is not None:
            ask = ("Carry over the range, names, rules and result from ", tag("b", question.title), "? ")
            self._fill(tag("div", *ask, question.difference), [self._accept, self._decline])
        elif carried is not None:
            column = self._carrier.other_start
            self._use_column.label = plain_label(f"Start from “{column}” instead")
            text = tag("div", carried.summary, tag("div", folded_notes(*carried.notes), style=_NOTES_SCROLL))
            self._fill(text, [self._use_column, self._close] if column else [self._close])

    def _fill(self, text: Html, buttons: list[Any]) -> None:
        self._text.show(tag("div", text, role="status", style="overflow-wrap: anywhere"))
        if self._buttons.objects != buttons:
            self._buttons.objects = buttons
        if self._card not in self.panel.objects:
            self.add(self._card)
