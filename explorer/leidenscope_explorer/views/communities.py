"""The Communities tab."""

from functools import partial

import pandas as pd
import panel as pn
import panel_material_ui as pmui

from leidenscope.plotting.labels import shortened

from ..study.controller import Controller
from ..study.display.communities import BREACH, bound_columns, community_table
from ..study.state.result import MeasuredResult
from ..toolkit.markup import HtmlPane, caption, tag
from ..toolkit.style import result_opacity
from ..toolkit.table import PagedTable, TableColumn
from ..toolkit.view import View

_FIRST_COLUMNS = (
    TableColumn("color", "Colour", "picker", hints="is_picked"),
    TableColumn("number", "No.", "ordinal", "A community keeps its number from one result to the next."),
    TableColumn("name", "Name", "edit", "Click a name to change it.", hints="default_name"),
    TableColumn("locked", "Locked", help="Whether it is locked, so that no node joins or leaves it."),
    TableColumn("nodes", "Nodes", "number", "The head count."),
    TableColumn("size", "Size", "number", "What the size range bounds."),
)
_LATER_COLUMNS = (
    TableColumn("internal", "Inside", "share", "The share of its nodes' edge weight that stays inside it."),
    TableColumn("connected", "One piece", help="Whether its own edges link all its nodes, near or far."),
    TableColumn("match", "Best match", help="The reference group with most of its nodes, and that share."),
)


class CommunitiesView(View):
    """A table with a row for each community.

    The user can click a row to select that community, type a name or pick a colour for it, or name all
    communities after the groups of the reference.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._runner = self.new_runner("slider")
        self._table = PagedTable(
            partial(self.run_action, self.state.toggle_selection),
            label="Communities",
            css_classes=["communities"],
        )
        hint = tag(
            "span", "Click a row to see its members, and a name or a colour to change it.", css="muted"
        )
        self._naming_button = pmui.Button(
            label="Name after the reference",
            variant="outlined",
            size="small",
            align="center",
            margin=(0, 0, 4, 6),
            description="Each after the group that it overlaps most. Names that you typed stay.",
        )
        title = HtmlPane("communities-caption", caption("Communities", hint))
        self.add(pn.Row(title.panel, self._naming_button, sizing_mode="stretch_width", margin=0), self._table)
        self.on_input(self._naming_button, lambda _: controller.name_after_reference(), "clicks")
        self.follow(self._update_naming_button, "reference")
        self.follow(self._compute_table, "result")
        self.follow(self._show_selection, "selected_slot")
        self.follow(self._fade_if_stale, "refusal")

    def _update_naming_button(self) -> None:
        self._naming_button.visible = self.state.data.reference is not None

    def _compute_table(self) -> None:
        result = self.state.outcome.result
        if result is None:
            self._runner.cancel()
            self._table.fill(pd.DataFrame(), ())
        else:
            self._runner.submit(lambda _: community_table(result), partial(self._show_table, result))

    def _show_table(self, result: MeasuredResult, table: pd.DataFrame) -> None:
        self._show_selection()
        bounded = [
            TableColumn(key, shortened(title), "number", f"The total of “{title}”, which a rule bounds.")
            for key, title in bound_columns(result).items()
        ]
        columns = [
            column._replace(hints=BREACH + column.key) if BREACH + column.key in table else column
            for column in (*_FIRST_COLUMNS, *bounded, *_LATER_COLUMNS)
            if column.key in table
        ]
        self._table.fill(table, columns, partial(self.run_action, self._apply_edit, result))

    def _apply_edit(self, result: MeasuredResult, key: str, community: int, text: str) -> None:
        change = self.controller.pick_color if key == "color" else self.controller.rename
        change(result, community, text)

    def _show_selection(self) -> None:
        self._table.selected = self.state.selected_community

    def _fade_if_stale(self) -> None:
        self.panel.styles = result_opacity(self.state.outcome.refusal is not None)
