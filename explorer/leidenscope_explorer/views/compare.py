"""Any two of the current result, plain Leiden, the reference and the pins, side by side."""

from functools import partial

import pandas as pd
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.adjusting import on_network
from leidenscope.errors import counted

from ..controls.layout import LayoutControls
from ..drawing.colors import Colored
from ..drawing.painting import Painting
from ..page.charts.chart_card import ChartCard
from ..page.charts.flow import Flow
from ..page.charts.stage import ARRANGEMENT, Stage
from ..page.markup import Text, caption, plain_label, tag
from ..page.style import faded, stacked
from ..page.table import Column, Table
from ..page.view import View
from ..page.widgets import COMPACT
from ..study.members import moves_table
from ..study.picture import look_of
from ..study.result import Result, in_words
from ..study.visit import Visit

_CURRENT, _PLAIN, _REFERENCE, _PIN = "Current result", "Plain Leiden", "Reference", "Pinned: "
_MOVES = (Column("name", "Node"), Column("from", "Left"), Column("to", "Right"))
_SIDES = ("compared_left", "compared_right")


class CompareView(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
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
        self._stages = [Stage(visit, "left", "Left network"), Stage(visit, "right", "Right network")]
        self._captions = [Text("left-caption"), Text("right-caption")]
        self._flow, self._agreement = Flow(), Text("agreement", margin=(4, 0, 0, 0))
        self._flow_card = ChartCard(visit, self._flow.chart, "Flow")
        self._moves = Table(
            partial(setattr, self.state, "found_node"), label="Nodes that moved", css_classes=["moves"]
        )
        self._lane = self.lane("pictures")
        arrangement = LayoutControls(visit)
        self._flow_card.panel.styles = {"flex": "1.5 1 0"}
        self._moves.param.update(styles={"flex": "1 1 0"})
        parts = [
            (self._captions[0].panel, self.adopt(self._stages[0])),
            (self.adopt(self._flow_card), self._agreement.panel, self._moves),
            (self._captions[1].panel, self.adopt(self._stages[1])),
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
            self.on_input(choice, partial(setattr, self.state, side))
        self.on_input(self._unpin, lambda _: visit.unpin(self._choices[1].value.removeprefix(_PIN)), "clicks")
        self.follow(self._make_room, "enlarged")
        self.follow(self._offer, "result", "pins", "reference", *_SIDES)
        self.follow(self._draw, "result", "pins", "reference", "problem", *_SIDES, *ARRANGEMENT)

    def _offer(self) -> None:
        state = self.state
        names = [
            _CURRENT,
            _PLAIN,
            *([_REFERENCE] if state.reference else []),
            *(_PIN + name for name in state.pins),
        ]
        left, result = state.compared_left, state.result
        others = [_PIN + name for name, pin in state.pins.items() if not (result and result.is_same(pin))]
        right = state.compared_right if state.compared_right in names else (others or names)[-1]
        for choice, value in zip(self._choices, (left if left in names else _CURRENT, right), strict=True):
            choice.param.update(options={plain_label(name): name for name in names}, value=value)

    def _chosen(self, name: str, result: Result) -> tuple[Colored, Painting]:
        if name == _PLAIN:
            return result.plain, Painting.numbered(result.plain, "Plain")
        if name == _REFERENCE and result.reference is not None:
            return result.reference, Painting.of(
                result.reference, result.reference.partition.names, "Reference"
            )
        other = self.state.pins.get(name.removeprefix(_PIN), result)
        colored = Colored.like(other.partition, result.found) if other is not result else result.found
        return colored, result.painting() if other is result else Painting.of(
            colored, other.community_names()
        )

    def _draw(self) -> None:
        self._unpin.visible = self._choices[1].value.startswith(_PIN)
        self.panel.styles = faded(self.state.problem is not None)
        look = look_of(self.state)
        if (result := self.state.result) is None:
            blank = Painting.blank(self.state.document.network.n_nodes)
            for stage in self._stages:
                stage.show(blank, blank, look)
            for text in (*self._captions, self._agreement):
                text.show(tag("div", "…"))
            self._flow.chart.clear()
            self._lane.cancel()
            self._moves.fill(pd.DataFrame(), ())
            return
        (left, left_painting), (right, right_painting) = sides = [
            self._chosen(choice.value, result) for choice in self._choices
        ]
        for stage, text, (colored, painting), choice in zip(
            self._stages, self._captions, sides, self._choices, strict=True
        ):
            stage.show(painting, left_painting, look)
            title = counted(len(colored.slots), "community", "communities")
            resolution = colored.partition.settings.get("resolution", 1)
            is_usual = resolution == 1 or colored.partition.settings["quality"] == "cpm"
            pin = (
                self.state.pins.get(choice.value.removeprefix(_PIN))
                if choice.value.startswith(_PIN)
                else None
            )
            scored = pin.partition if pin else on_network(colored.partition, result.partition.network)
            score = f"modularity {scored.modularity:.3f}" + f" at resolution {resolution:g}" * (not is_usual)
            if pin and pin.adjustments != result.adjustments:
                score += f" on its own edges ({', '.join(in_words(pin.adjustments)) or 'unadjusted'})"
            text.show(caption(title, tag("span", score, css="muted")))
        is_whole = self._flow.show(left_painting, right_painting, self.state.dark)
        titles = {_CURRENT: result.describe(), _REFERENCE: self.state.reference_name}
        self._flow.name_sides(*(titles.get(choice.value, choice.value) for choice in self._choices))
        self._flow_card.describe("Flow" if is_whole else "Flow, only where most nodes moved")
        document, names = self.state.document, [choice.value for choice in self._choices]
        reference_side = names.index(_REFERENCE) if _REFERENCE in names else None

        def compare(_: object) -> tuple[float, pd.DataFrame]:
            labelled = [(painting.classes, painting.names) for _, painting in sides]
            return ls.ami(left.partition, right.partition), moves_table(document, labelled, reference_side)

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
