"""The table of communities."""

from functools import partial

import pandas as pd
import panel as pn
import panel_material_ui as pmui

from ..page.markup import Text, caption, tag
from ..page.style import faded
from ..page.table import Column, Table
from ..page.view import View
from ..study.result import Result, community_table
from ..study.visit import Visit

_COLUMNS = (
    Column("color", "Colour", "color"),
    Column("name", "Name", "edit", "Click a name to change it.", hints="usual_name"),
    Column("size", "Size", "number"),
    Column("internal", "Inside", "share", "The share of its nodes' edge weight that stays inside it."),
    Column("connected", "One piece", help="Whether its own edges link all its nodes, near or far."),
    Column("match", "Reference match", help="The reference group with most of its nodes, and that share."),
)


class CommunitiesView(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
        self._lane = self.lane("slider")
        self._table = Table(
            partial(self.guarded, self.state.choose), label="Communities", css_classes=["communities"]
        )
        hint = tag("span", "Click a row to see its members, and a name to change it.", css="muted")
        self._name_all = pmui.Button(
            label="Name after the reference",
            variant="outlined",
            size="small",
            align="center",
            margin=(0, 0, 4, 6),
            description="Each after the group that it overlaps most. Names that you typed stay.",
        )
        title = Text("communities-caption", caption("Communities", hint))
        self.add(pn.Row(title.panel, self._name_all, sizing_mode="stretch_width", margin=0), self._table)
        self.on_input(self._name_all, lambda _: visit.name_after_reference(), "clicks")
        self.follow(lambda: setattr(self._name_all, "visible", self.state.reference is not None), "reference")
        self.follow(self._tabulate, "result")
        self.follow(self._copy_selection, "selected_slot")
        self.follow(lambda: setattr(self.panel, "styles", faded(self.state.problem is not None)), "problem")

    def _tabulate(self) -> None:
        if (result := self.state.result) is None:
            self._lane.cancel()
            self._table.fill(pd.DataFrame(), ())
        else:
            self._lane.submit(lambda _: community_table(result), partial(self._fill, result))

    def _fill(self, result: Result, table: pd.DataFrame) -> None:
        self._copy_selection()
        columns = [column for column in _COLUMNS if column.key in table]
        self._table.fill(table, columns, partial(self.guarded, self.visit.rename, result))

    def _copy_selection(self) -> None:
        self._table.selected = self.state.selected_community
