"""Any two of the current result, plain Leiden, the reference and the pins, side by side."""

import pandas as pd
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.partition import on_network
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.node_colors import NodeColors

from ..study.controller import Controller
from ..study.display.appearance import appearance_of
from ..study.display.members import moves_table
from ..study.state.result import MeasuredResult, in_words
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.charts.flow import Flow
from ..toolkit.charts.network_plot import ARRANGEMENT, NetworkPlot
from ..toolkit.layout_controls import LayoutControls
from ..toolkit.markup import Text, caption, plain_label, tag
from ..toolkit.style import faded, stacked
from ..toolkit.table import Column, Table
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT

_CURRENT, _PLAIN, _REFERENCE, _PIN = "Current result", "Plain Leiden", "Reference", "Pinned: "
_MOVES = (Column("name", "Node"), Column("from", "Left"), Column("to", "Right"))
_SIDES = ("compared_left", "compared_right")


class CompareView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._choices = [
            pmui.Select(label=side, description=f"The partition to show on the {side.lower()}.", **COMPACT)
            for side in ("Left", "Right")
        ]
        self._unpin = pmui.Button(
            label="Unpin",
            variant="text",
            size="small",
            align="center",
            margin=0,
            description="Forget the pinned result on the right.",
        )
        self._plots = [
            NetworkPlot(controller, "left", "Left network"),
            NetworkPlot(controller, "right", "Right network"),
        ]
        self._captions = [Text("left-caption"), Text("right-caption")]
        self._flow, self._agreement = Flow(), Text("agreement", margin=(4, 0, 0, 0))
        self._flow_card = ChartCard(controller, self._flow.chart, "Flow")
        self._moves = Table(self.state.setter("found_node"), label="Nodes that moved", css_classes=["moves"])
        self._lane = self.lane("pictures")
        arrangement = LayoutControls(controller)
        self._flow_card.panel.styles = {"flex": "1.5 1 0"}
        self._moves.param.update(styles={"flex": "1 1 0"})
        parts = [
            (self._captions[0].panel, self.adopt(self._plots[0])),
            (self.adopt(self._flow_card), self._agreement.panel, self._moves),
            (self._captions[1].panel, self.adopt(self._plots[1])),
        ]
        self._columns = [
            pn.Column(
                *each,
                sizing_mode="stretch_both",
                margin=(6, 14, 0, 0),
                styles={"flex": "1 1 0", "min-width": "0"},
                stylesheets=[stacked()],
            )
            for each in parts
        ]
        choices = (
            self._choices[0],
            arrangement.layout,
            arrangement.hemisphere,
            self._choices[1],
            self._unpin,
        )
        self.add(
            pn.Row(*choices, sizing_mode="stretch_width", margin=0, styles={"flex-wrap": "wrap"}),
            pn.Row(
                *self._columns,
                sizing_mode="stretch_both",
                margin=0,
                stylesheets=[stacked()],
            ),
        )
        for choice, side in zip(self._choices, _SIDES, strict=True):
            choice.styles = {"flex": "2 1 150px"}
            self.on_input(choice, self.state.setter(side))
        self.on_input(
            self._unpin, lambda _: controller.unpin(self._choices[1].value.removeprefix(_PIN)), "clicks"
        )
        self.follow(self._make_room, "enlarged")
        self.follow(self._offer, "result", "pins", "reference", *_SIDES)
        self.follow(self._draw, "result", "pins", "reference", "refusal", *_SIDES, *ARRANGEMENT)

    def _offer(self) -> None:
        state = self.state
        names = [
            _CURRENT,
            _PLAIN,
            *([_REFERENCE] if state.data.reference else []),
            *(_PIN + name for name in state.data.pins),
        ]
        left, result = state.details.compared_left, state.outcome.result
        others = [
            _PIN + name for name, pin in state.data.pins.items() if not (result and result.is_same(pin))
        ]
        right = (
            state.details.compared_right if state.details.compared_right in names else (others or names)[-1]
        )
        for choice, value in zip(self._choices, (left if left in names else _CURRENT, right), strict=True):
            choice.param.update(options={plain_label(name): name for name in names}, value=value)

    def _chosen(self, name: str, result: MeasuredResult) -> tuple[Coloring, NodeColors]:
        if name == _PLAIN:
            return result.plain, NodeColors.numbered(result.plain, "Plain")
        if name == _REFERENCE and result.reference is not None:
            return result.reference, NodeColors.of(
                result.reference, result.reference.partition.names, "Reference"
            )
        other = self.state.data.pins.get(name.removeprefix(_PIN), result)
        coloring = Coloring.like(other.partition, result.coloring) if other is not result else result.coloring
        return coloring, result.node_colors() if other is result else NodeColors.of(
            coloring, other.community_names()
        )

    def _draw(self) -> None:
        self._unpin.visible = self._choices[1].value.startswith(_PIN)
        self.panel.styles = faded(self.state.outcome.refusal is not None)
        appearance = appearance_of(self.state)
        if (result := self.state.outcome.result) is None:
            blank = NodeColors.blank(self.state.data.dataset.network.n_nodes)
            for plot in self._plots:
                plot.show(blank, blank, appearance)
            for text in (*self._captions, self._agreement):
                text.show(tag("div", "…"))
            self._flow.chart.clear()
            self._lane.cancel()
            self._moves.fill(pd.DataFrame(), ())
            return
        (left, left_painting), (right, right_painting) = sides = [
            self._chosen(choice.value, result) for choice in self._choices
        ]
        for plot, text, (coloring, node_colors), choice in zip(
            self._plots, self._captions, sides, self._choices, strict=True
        ):
            plot.show(node_colors, left_painting, appearance)
            title = counted(len(coloring.slots), "community", "communities")
            resolution = coloring.partition.settings.get("resolution", 1)
            is_usual = resolution == 1 or coloring.partition.settings["quality"] == "cpm"
            pin = (
                self.state.data.pins.get(choice.value.removeprefix(_PIN))
                if choice.value.startswith(_PIN)
                else None
            )
            scored = pin.partition if pin else on_network(coloring.partition, result.partition.network)
            score = f"modularity {scored.modularity:.3f}" + f" at resolution {resolution:g}" * (not is_usual)
            if pin and pin.adjustments != result.adjustments:
                score += f" on its own edges ({', '.join(in_words(pin.adjustments)) or 'unadjusted'})"
            text.show(caption(title, tag("span", score, css="muted")))
        is_whole = self._flow.show(left_painting, right_painting, self.state.browser.dark)
        titles = {_CURRENT: result.describe(), _REFERENCE: self.state.data.reference_name}
        self._flow.name_sides(*(titles.get(choice.value, choice.value) for choice in self._choices))
        self._flow_card.describe("Flow" if is_whole else "Flow, only where most nodes moved")
        dataset, names = self.state.data.dataset, [choice.value for choice in self._choices]
        reference_side = names.index(_REFERENCE) if _REFERENCE in names else None

        def compare(_: object) -> tuple[float, pd.DataFrame]:
            labelled = [(node_colors.classes, node_colors.names) for _, node_colors in sides]
            return ls.ami(left.partition, right.partition), moves_table(dataset, labelled, reference_side)

        def done(outcome: tuple[float, pd.DataFrame]) -> None:
            ami, moves = outcome
            what = "moved" if reference_side is None else "outside their community's main group"
            moved = f"{counted(len(moves), 'node')} {what}"
            self._agreement.show(caption(moved, tag("span", f"AMI between them: {ami:.3f}")))
            self._moves.fill(moves, _MOVES if len(moves) else ())

        self._lane.submit(compare, done)

    def _make_room(self) -> None:
        for column in self._columns[::2]:
            column.visible = not self.state.large_chart
