"""Any two of the current result, plain Leiden, the reference and the pins, side by side."""

from functools import partial

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls

from ..drawing.colors import Colored
from ..drawing.painting import Painting
from ..page.markup import Text, caption, plain_label, tag
from ..page.style import faded
from ..page.view import View
from ..page.widgets import COMPACT
from ..study.result import Result
from ..study.visit import Visit
from .flow import Flow
from .network import LayoutControls
from .stage import ARRANGEMENT, Stage

_CURRENT, _PLAIN, _REFERENCE, _PIN = "Current result", "Plain Leiden", "Reference", "Pinned: "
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
        self._stages = [Stage(visit, "left"), Stage(visit, "right")]
        self._captions = [Text("left-caption"), Text("right-caption")]
        self._flow, self._agreement = Flow(), Text("agreement")
        arrangement = LayoutControls(visit)
        columns = [
            (self._captions[0].panel, self.adopt(self._stages[0])),
            (self._agreement.panel, self._flow.panel),
            (self._captions[1].panel, self.adopt(self._stages[1])),
        ]
        self.add(
            pn.Row(
                self._choices[0],
                arrangement.layout,
                arrangement.hemisphere,
                self._choices[1],
                self._unpin,
                sizing_mode="stretch_width",
                margin=0,
            ),
            pn.Row(
                *(
                    pn.Column(
                        *parts,
                        sizing_mode="stretch_both",
                        margin=(6, 6, 0, 0),
                        styles={"flex": f"{share} 1 0"},
                    )
                    for parts, share in zip(columns, (1.25, 1, 1.25), strict=True)
                ),
                sizing_mode="stretch_both",
                margin=0,
            ),
        )
        for choice, side in zip(self._choices, _SIDES, strict=True):
            choice.styles = {"flex": "2 1 0"}
            self.on_input(choice, partial(setattr, self.state, side))
        self.on_input(self._unpin, lambda _: visit.unpin(self._choices[1].value.removeprefix(_PIN)), "clicks")
        self.follow(self._offer, "pins", "reference", *_SIDES)
        self.follow(self._draw, "result", "pins", "reference", "problem", *_SIDES, *ARRANGEMENT)

    def _offer(self) -> None:
        state = self.state
        names = [
            _CURRENT,
            _PLAIN,
            *([_REFERENCE] if state.reference else []),
            *(_PIN + name for name in state.pins),
        ]
        left = state.compared_left
        right = state.compared_right if state.compared_right in names else names[-1]
        for choice, value in zip(self._choices, (left if left in names else _CURRENT, right), strict=True):
            choice.param.update(options={plain_label(name): name for name in names}, value=value)

    def _chosen(self, name: str, result: Result) -> tuple[Colored, Painting]:
        if name == _PLAIN:
            return result.plain, Painting.numbered(result.plain, "Plain")
        if name == _REFERENCE and result.reference is not None:
            return result.reference, Painting.of(result.reference, result.reference.partition.names)
        other = self.state.pins.get(name.removeprefix(_PIN), result)
        colored = Colored.like(other.partition, result.found) if other is not result else result.found
        return colored, Painting.of(colored, other.community_names())

    def _draw(self) -> None:
        self._unpin.visible = self._choices[1].value.startswith(_PIN)
        self.panel.styles = faded(self.state.problem is not None)
        if (result := self.state.result) is None:
            for stage in self._stages:
                stage.show(*(Painting.blank(self.state.document.network.n_nodes),) * 2)
            for text in (*self._captions, self._agreement):
                text.show(tag("div", "…"))
            self._flow.clear()
            return
        (left, left_painting), (right, right_painting) = sides = [
            self._chosen(choice.value, result) for choice in self._choices
        ]
        for stage, text, (colored, painting) in zip(self._stages, self._captions, sides, strict=True):
            stage.show(painting, left_painting)
            count = len(colored.slots)
            title = f"{count:,} {'community' if count == 1 else 'communities'}"
            text.show(
                caption(title, tag("span", f"modularity {colored.partition.modularity:.3f}", css="muted"))
            )
        self._flow.show(left_painting, right_painting, self.state.dark)
        self._agreement.show(
            tag(
                "div",
                tag("b", f"AMI between them: {ls.ami(left.partition, right.partition):.3f}"),
                style="text-align:center",
            )
        )
