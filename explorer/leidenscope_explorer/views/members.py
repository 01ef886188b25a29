"""The members of the selected community, or the nodes that Find matches."""

from functools import partial

import pandas as pd
import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted
from leidenscope.plotting.labels import shortened

from ..study.controller import Controller
from ..study.display import members
from ..study.state.dataset import Dataset
from ..study.state.result import MeasuredResult
from ..study.worker import Task
from ..toolkit.markup import Html, Text, key, tag
from ..toolkit.style import faded
from ..toolkit.table import Column, Table
from ..toolkit.text_button import TextButton
from ..toolkit.view import View

_ROLES = (
    Column("inside", "Weight in", "number", "Its edge weight inside its community."),
    Column("strength", "Strength", "number", "All its edge weight."),
    Column(
        "participation",
        "Participation",
        "score",
        "0 if all its edges go to one community; near 1 if to many.",
    ),
    Column(
        "within_module_z", "z", "score", "Its weight inside, in standard deviations from the other members'."
    ),
)


class MembersView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._lane = self.lane("pictures")
        self._title = Text("members-title", align="center")
        self._summary = Text("members-summary", margin=(2, 0))
        self._table = Table(partial(self.guarded, self._choose), label="Nodes", css_classes=["members"])
        self._search = pmui.TextInput(
            label="Search",
            size="small",
            width=110,
            margin=(6, 4, 2, 4),
            description="In names and node columns.",
        )
        close = TextButton(label="Close", description="Select nothing.")
        heading = pn.Row(self._title.panel, self._search, close, sizing_mode="stretch_width", margin=0)
        self.add(heading, self._summary.panel, self._table)
        self.on_input(
            close, lambda _: self.state.update(selected_slot=None, found_node=None, sought=""), "clicks"
        )
        self.on_input(self._search, lambda _: self._list(), "value_input")
        self.follow(self._clear_search, "selected_slot", "sought")
        self.follow(self._list, "result", "selected_slot", "sought")
        self.follow(lambda: setattr(self._table, "selected", self.state.details.found_node), "found_node")
        self.follow(
            lambda: setattr(self.panel, "styles", faded(self.state.outcome.refusal is not None)), "refusal"
        )

    def _clear_search(self) -> None:
        self._search.param.update(value="", value_input="")

    def _choose(self, node: int) -> None:
        state = self.state
        state.details.found_node = node
        if state.outcome.result is not None and node < len(state.outcome.result.partition.labels):
            state.select(int(state.outcome.result.partition.labels[node]))

    def _list(self) -> None:
        state = self.state
        dataset, result = state.data.dataset, state.outcome.result
        sought, community = state.details.sought, state.selected_community
        wanted = (self._search.value_input or "").strip()
        if result is None or not state.lists_nodes:
            self._lane.cancel()
            return

        def compose(_: Task) -> tuple[Html, Html | None, pd.DataFrame]:
            if community is not None and not sought:
                nodes = members.members_of(result, community)
                name = key(
                    result.coloring.colors[community], shortened(result.community_names()[community], 80)
                )
                title, summary = (
                    tag("b", name, f", {counted(len(nodes), 'node')}"),
                    _summary(dataset, result, community),
                )
            else:
                nodes, summary = dataset.geometry.find(sought), None
                title = tag("b", f"{counted(len(nodes), 'node')} with “{shortened(sought, 40)}”")
            return title, summary, members.containing(members.node_table(dataset, result, nodes), wanted)

        def done(outcome: tuple[Html, Html | None, pd.DataFrame]) -> None:
            self._title.show(outcome[0])
            self._summary.show(outcome[1])
            self._table.fill(outcome[2], _columns(dataset, with_community=bool(sought)))

        self._lane.submit(compose, done)


def _summary(dataset: Dataset, result: MeasuredResult, community: int) -> Html:
    labels, node_colors = result.partition.labels, result.node_colors()
    lines = []
    if apart := members.distinctions(dataset, labels == community):
        lines.append(tag("p", tag("span", "Against all others: ", css="muted"), "; ".join(apart), "."))
    ties = [
        key(
            node_colors.colors[other],
            f"{shortened(node_colors.caption(other, 1), 40)} ({max(share, 0.01):.0%})",
        )
        for other, share in members.closest(dataset, labels, community)
    ]
    lead = tag(
        "span", "Its edges also go to" if ties else "It has no edge to another community.", css="muted"
    )
    return tag("div", *lines, tag("div", lead, *ties, css="caption"), css="summary")


def _columns(dataset: Dataset, with_community: bool) -> list[Column]:
    columns = [Column("color", "Colour", "color")] * with_community + [Column("name", "Node")]
    columns += [Column("community", "Community")] * with_community
    columns += [Column("id", "Id")] * bool(
        (dataset.geometry.places.ids != dataset.geometry.places.names).any()
    )
    theirs = [
        Column(
            f"{members.NODE_COLUMN}{name}", str(name), "amount" if name in dataset.size_columns else "text"
        )
        for name in members.node_columns(dataset)
    ]
    return [*columns, *theirs, *_ROLES]
