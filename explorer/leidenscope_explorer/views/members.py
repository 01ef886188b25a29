"""The list of nodes that opens when the user selects a community or uses the Find box."""

from functools import partial

import numpy as np
import pandas as pd
import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted
from leidenscope.plotting.labels import shortened

from ..study.controller import Controller
from ..study.display import members
from ..study.display.marks import marks_of
from ..study.state.dataset import Dataset
from ..study.state.result import MeasuredResult
from ..study.worker import Task
from ..toolkit.markup import Html, HtmlPane, legend_entry, tag
from ..toolkit.style import result_opacity
from ..toolkit.table import PagedTable, TableColumn
from ..toolkit.text_button import TextButton
from ..toolkit.view import View

_ROLE_COLUMNS = (
    TableColumn("inside", "Weight in", "number", "Its edge weight inside its community."),
    TableColumn("strength", "Strength", "number", "All its edge weight."),
    TableColumn(
        "participation",
        "Participation",
        "score",
        "0 if all its edges go to one community; near 1 if to many.",
    ),
    TableColumn(
        "within_module_z", "z", "score", "Its weight inside, in standard deviations from the other members'."
    ),
)
_MIN_SHARE_SHOWN = 0.01  # so that a community to which some edges go is not listed with 0%


class MembersView(View):
    """A table of the selected community's members, or of the nodes that the Find box matches.

    Above the members, a summary says what sets the community apart and where else its edges go. The user can
    filter the table with its Search box, and click a row to mark that node in the picture. Ticking a row
    chooses its node for an edit, and the choice outlasts the list.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._runner = self.new_runner("pictures")
        self._title = HtmlPane("members-title", align="center")
        self._summary = HtmlPane("members-summary", margin=(2, 0))
        self._table = PagedTable(
            partial(self.run_action, self._mark_node),
            partial(self.run_action, self.state.choose),
            label="Nodes",
            css_classes=["members"],
        )
        self._filter_box = pmui.TextInput(
            label="Search",
            size="small",
            width=110,
            margin=(6, 4, 2, 4),
            description="In names and node columns.",
        )
        close = TextButton(label="Close", description="Select nothing.")
        title_row = pn.Row(self._title.panel, self._filter_box, close, sizing_mode="stretch_width", margin=0)
        self.add(title_row, self._summary.panel, self._table)
        self.on_input(close, lambda _: self._clear_selection(), "clicks")
        self.on_input(self._filter_box, lambda _: self._list_nodes(), "value_input")
        self.follow(self._clear_filter, "selected_slot", "sought")
        self.follow(self._list_nodes, "result", "selected_slot", "sought")
        self.follow(self._show_marked_node, "found_node")
        self.follow(self._show_chosen_nodes, "chosen")
        self.follow(self._fade_if_stale, "refusal")

    def _clear_selection(self) -> None:
        self.state.update(selected_slot=None, found_node=None, sought="")

    def _clear_filter(self) -> None:
        self._filter_box.param.update(value="", value_input="")

    def _mark_node(self, node: int) -> None:
        """Mark a node in the picture, and select its community."""
        self.state.details.found_node = node
        result = self.state.outcome.result
        if result is not None and node < len(result.partition.labels):
            self.state.select(int(result.partition.labels[node]))

    def _show_marked_node(self) -> None:
        self._table.selected = self.state.details.found_node

    def _show_chosen_nodes(self) -> None:
        self._table.ticked = list(self.state.outcome.chosen)

    def _fade_if_stale(self) -> None:
        self.panel.styles = result_opacity(self.state.outcome.refusal is not None)

    def _list_nodes(self) -> None:
        """Work out the title, the summary and the table in the background, and then show them."""
        state = self.state
        dataset, result = state.data.dataset, state.outcome.result
        sought, community = state.details.sought, state.selected_community
        filter_text = (self._filter_box.value_input or "").strip()
        if result is None or not state.lists_nodes:
            self._runner.cancel()
            return

        def compute(_: Task) -> tuple[Html, Html | None, pd.DataFrame]:
            marks = marks_of(result)
            if community is not None and not sought:
                nodes = members.members_of(result, community)
                name = shortened(result.community_names()[community], 80)
                color = result.coloring.colors[community]
                title = tag("b", legend_entry(color, name), f", {counted(len(nodes), 'node')}")
                if marks.in_locked[nodes].all():
                    title = tag("span", title, " ", tag("span", "Locked", css="chip"))
                if community in marks.offending:
                    title = tag("span", title, " ", tag("span", "Breaks a limit", css="chip warning"))
                summary = _community_summary(dataset, result, community)
            else:
                nodes = dataset.plot_data.find(sought)
                title = tag("b", f"{counted(len(nodes), 'node')} with “{shortened(sought, 40)}”")
                summary = None
            table = members.node_table(dataset, result, nodes)
            is_in_locked = marks.in_locked[nodes] & bool(sought)  # otherwise the title says so
            if (marks.fixed[nodes] | is_in_locked).any():
                table["lock"] = np.select(
                    [marks.fixed[nodes], is_in_locked], ["locked", "with community"], ""
                )
            return title, summary, members.rows_containing(table, filter_text)

        def show(content: tuple[Html, Html | None, pd.DataFrame]) -> None:
            title, summary, table = content
            self._title.show(title)
            self._summary.show(summary)
            self._table.fill(
                table, _table_columns(dataset, with_community=bool(sought), with_lock="lock" in table)
            )

        self._runner.submit(compute, show)


def _community_summary(dataset: Dataset, result: MeasuredResult, community: int) -> Html:
    """Say what sets a community apart in the node columns, and to which others its edges go."""
    labels, node_colors = result.partition.labels, result.node_colors()
    lines = []
    if differences := members.describe_differences(dataset, labels == community):
        lines.append(tag("p", tag("span", "Against all others: ", css="muted"), "; ".join(differences), "."))
    neighbours = []
    for other, share in members.most_linked_communities(dataset, labels, community):
        name = shortened(node_colors.names[other], 40)
        neighbours.append(
            legend_entry(node_colors.colors[other], f"{name} ({max(share, _MIN_SHARE_SHOWN):.0%})")
        )
    opening = "Its edges also go to" if neighbours else "It has no edge to another community."
    lines.append(tag("div", tag("span", opening, css="muted"), *neighbours, css="caption"))
    return tag("div", *lines, css="summary")


def _table_columns(dataset: Dataset, with_community: bool, with_lock: bool) -> list[TableColumn]:
    """Return the columns that name a node, then the network's own node columns, then the node's role."""
    columns = [TableColumn("name", "Node")]
    if with_community:
        columns = [TableColumn("color", "Colour", "color"), *columns, TableColumn("community", "Community")]
    if with_lock:
        columns.append(TableColumn("lock", "Lock", help="Searches leave a locked node in its community."))
    if (dataset.plot_data.node_info.ids != dataset.plot_data.node_info.names).any():
        columns.append(TableColumn("id", "Id"))
    columns += [
        TableColumn(
            f"{members.COLUMN_PREFIX}{name}", str(name), "amount" if name in dataset.size_columns else "text"
        )
        for name in members.node_columns(dataset)
    ]
    return [*columns, *_ROLE_COLUMNS]
