"""The table of communities."""

from dataclasses import replace
from typing import Any

import pandas as pd
import panel as pn
from bokeh.models.widgets import NumberFormatter

from ..page.markup import Text, caption, tag
from ..page.view import Context, View
from ..study.result import community_table

_TITLES = {
    "color": "",
    "name": "Name",
    "size": "Size",
    "internal": "Inside",
    "connected": "One piece",
    "match": "Reference match",
}
_EXPLANATIONS = {
    "name": "Click a name to change it.",
    "internal": "The share of its nodes' edge weight that stays inside the community.",
    "connected": "Whether its nodes are all connected within it.",
    "match": "The reference group that holds most of its nodes, and that share.",
}
_LONGEST_NAME = 200
_CSS = """
.tabulator, .tabulator .tabulator-col, .tabulator .tabulator-cell { font-size: 12.5px !important; }
.tabulator .tabulator-col-content, .tabulator .tabulator-cell { padding: 6px !important; }
.tabulator .tabulator-col-title { padding-right: 0 !important; }
.tabulator .tabulator-col[aria-sort="none"] .tabulator-col-sorter { display: none !important; }
"""


class CommunitiesView(View):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "stretch_both")
        self._lane = self.lane("slider")
        self._table = pn.widgets.Tabulator(
            pd.DataFrame(columns=list(_TITLES)),
            titles=_TITLES,
            header_tooltips=_EXPLANATIONS,
            editors={name: "input" if name == "name" else None for name in _TITLES},
            formatters={
                "color": {"type": "color"},
                "internal": NumberFormatter(format="0%"),
                "size": NumberFormatter(format="0,0.[000]"),
            },
            widths={"color": 14},
            sortable={"color": False},
            text_align={"size": "right", "internal": "right"},
            show_index=False,
            selectable=1,
            pagination=None,
            layout="fit_data_stretch",
            sizing_mode="stretch_both",
            margin=(4, 0),
            css_classes=["communities"],
            configuration={"columnDefaults": {"minWidth": 14}},
            stylesheets=[_CSS],
        )
        self._table.on_edit(lambda event: self.guarded(self._rename, event))
        self.on_input(self._table, lambda rows: self.state.select(rows[0] if rows else None), "selection")
        hint = tag("span", "Click a row to highlight it, and a name to change it.", css="muted")
        self.add(Text("communities-caption", caption("Communities", hint)).panel, self._table)
        self.follow(self._tabulate, "result")
        self.follow(self._copy_selection, "selected_slot")

    def _tabulate(self) -> None:
        if (result := self.state.result) is None:
            self._lane.cancel()
            self.copy(self._fill, pd.DataFrame(columns=list(_TITLES)))
        else:
            self._lane.submit(lambda _: community_table(result), lambda table: self.copy(self._fill, table))

    def _fill(self, table: pd.DataFrame) -> None:
        if not table.equals(self._table.value):
            self._table.value = table
        self._copy_selection()

    def _copy_selection(self) -> None:
        community = self.state.selected_community
        self._table.selection = (
            [] if community is None or community >= len(self._table.value) else [community]
        )

    def _rename(self, event: Any) -> None:
        if (result := self.state.result) is not None and event.column == "name":
            names = {**result.names, event.row: str(event.value).strip()[:_LONGEST_NAME]}
            self.state.result = replace(result, names={label: name for label, name in names.items() if name})
