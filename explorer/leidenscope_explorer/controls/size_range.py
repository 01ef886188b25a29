"""The size range: a slider, two number boxes, and suggestions."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.numbers import tidy
from ..study.state import ranges
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, Fold
from .size_slider import SizeSlider


class SizeRangeControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._boxes = {
            "min_size": NumberBox(
                label="Minimum", is_size=True, description="The smallest community allowed.", **HALF
            ),
            "max_size": NumberBox(
                label="Maximum", is_size=True, description="The largest community allowed.", **HALF
            ),
        }
        self._one_piece = pmui.Switch(
            label="Keep communities in one piece",
            size="small",
            margin=(6, 10, 0, 16),
            css_classes=["one-piece"],
            description="Every community's nodes are connected inside it, wherever the range allows it.",
        )
        self.add(
            SizeSlider(controller).panel,
            pn.Row(*self._boxes.values(), sizing_mode="stretch_width", margin=(0, 6)),
            self._one_piece,
            Fold(self, "Suggest a range", self._suggestions).panel,
        )
        for name, box in self._boxes.items():
            self.on_input(box, partial(self._typed, name))
        self.follow(self._copy, "min_size", "max_size", "node_sizes")
        self.on_input(self._one_piece, lambda on: self.state.update(pieces="avoid" if on else "allow"))
        self.follow(self._copy_pieces, "pieces", "method")

    def _copy_pieces(self) -> None:
        is_on, is_penalty = self.state.settings()["pieces"] != "allow", self.state.options.method == "penalty"
        self._one_piece.param.update(value=is_on, disabled=is_penalty)

    def _suggestions(self) -> list[Any]:
        wide = {"variant": "outlined", "size": "small", "sizing_mode": "stretch_width", "margin": (4, 4)}
        from_reference = pmui.Button(
            label="From the reference", description="Its smallest and its largest group.", **wide
        )
        from_atlases = pmui.Button(
            label="From brain atlases",
            description="The paper's rule: 4.2% to 18.4% of the nodes, the mean of two atlases.",
            **wide,
        )
        from_shares = pmui.Button(
            label="From these percentages", description="The two shares above, of all nodes.", **wide
        )
        shares = [
            NumberBox(
                label=label,
                value=value,
                start=0,
                end=100,
                step=1,
                description=f"The {end} community's share of all nodes.",
                **HALF,
            )
            for label, value, end in (("From %", 5, "smallest"), ("To %", 20, "largest"))
        ]

        def apply(pair: tuple[float, float]) -> None:
            self.state.update(min_size=pair[0], max_size=pair[1])

        def of_shares(*fractions: float) -> None:
            apply(ranges.of_shares(ranges.node_sizes(self.state), *fractions))

        def of_reference(_: object) -> None:
            if self.state.data.reference is not None:
                apply(ranges.of_reference(ranges.node_sizes(self.state), self.state.data.reference))

        self.on_input(from_reference, of_reference, "clicks")
        self.on_input(from_atlases, lambda _: of_shares(*ranges.ATLAS_SHARES), "clicks")
        self.on_input(from_shares, lambda _: of_shares(*(box.value / 100 for box in shares)), "clicks")
        self.follow(
            lambda: setattr(from_reference, "disabled", self.state.data.reference is None), "reference"
        )
        return [
            from_reference,
            from_atlases,
            pn.Row(*shares, sizing_mode="stretch_width", margin=0),
            from_shares,
        ]

    def _typed(self, name: str, value: float) -> None:
        self.state.update(**{name: tidy(value)})

    def _copy(self) -> None:
        for name, box in self._boxes.items():
            box.param.update(value=self.state.value(name), whole=self.state.options.node_sizes is None)
