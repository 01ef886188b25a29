"""The members of the selected community, or the nodes that Find matches."""

from functools import partial

import pandas as pd
import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted

from ..drawing.labels import shortened
from ..page.markup import Html, Text, key, tag
from ..page.style import faded
from ..page.table import Column, Table
from ..page.text_button import TextButton
from ..page.view import View
from ..study import members
from ..study.document import Document
from ..study.result import Result
from ..study.visit import Visit
from ..study.worker import Task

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
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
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
            close, lambda _: self.state.param.update(selected_slot=None, found_node=None, sought=""), "clicks"
        )
        self.on_input(self._search, lambda _: self._list(), "value_input")
        self.follow(self._clear_search, "selected_slot", "sought")
        self.follow(self._list, "result", "selected_slot", "sought")
        self.follow(lambda: setattr(self._table, "selected", self.state.found_node), "found_node")
        self.follow(lambda: setattr(self.panel, "styles", faded(self.state.problem is not None)), "problem")

    def _clear_search(self) -> None:
        self._search.param.update(value="", value_input="")

    def _choose(self, node: int) -> None:
        state = self.state
        state.found_node = node
        if state.result is not None and node < len(state.result.partition.labels):
            state.select(int(state.result.partition.labels[node]))

    def _list(self) -> None:
        state = self.state
        document, result = state.document, state.result
        sought, community = state.sought, state.selected_community
        wanted = (self._search.value_input or "").strip()
        if result is None or not state.lists_nodes:
            self._lane.cancel()
            return

        def compose(_: Task) -> tuple[Html, Html | None, pd.DataFrame]:
            if community is not None and not sought:
                nodes = members.members_of(result, community)
                name = key(result.found.colors[community], shortened(result.community_names()[community], 80))
                title, summary = (
                    tag("b", name, f", {counted(len(nodes), 'node')}"),
                    _summary(document, result, community),
                )
            else:
                nodes, summary = document.geometry.find(sought), None
                title = tag("b", f"{counted(len(nodes), 'node')} with “{shortened(sought, 40)}”")
            return title, summary, members.containing(members.node_table(document, result, nodes), wanted)

        def done(outcome: tuple[Html, Html | None, pd.DataFrame]) -> None:
            self._title.show(outcome[0])
            self._summary.show(outcome[1])
            self._table.fill(outcome[2], _columns(document, with_community=bool(sought)))

        self._lane.submit(compose, done)


def _summary(document: Document, result: Result, community: int) -> Html:
    labels, painting = result.partition.labels, result.painting()
    lines = []
    if apart := members.distinctions(document, labels == community):
        lines.append(tag("p", tag("span", "Against all others: ", css="muted"), "; ".join(apart), "."))
    ties = [
        key(painting.colors[other], f"{shortened(painting.caption(other, 1), 40)} ({max(share, 0.01):.0%})")
        for other, share in members.closest(document, labels, community)
    ]
    lead = tag(
        "span", "Its edges also go to" if ties else "It has no edge to another community.", css="muted"
    )
    return tag("div", *lines, tag("div", lead, *ties, css="caption"), css="summary")


def _columns(document: Document, with_community: bool) -> list[Column]:
    columns = [Column("color", "Colour", "color")] * with_community + [Column("name", "Node")]
    columns += [Column("community", "Community")] * with_community
    columns += [Column("id", "Id")] * bool(
        (document.geometry.places.ids != document.geometry.places.names).any()
    )
    theirs = [
        Column(
            f"{members.NODE_COLUMN}{name}", str(name), "amount" if name in document.size_columns else "text"
        )
        for name in members.node_columns(document)
    ]
    return [*columns, *theirs, *_ROLES]
