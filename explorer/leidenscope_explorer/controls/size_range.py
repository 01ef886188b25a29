"""The size range: a slider, two number boxes, and suggestions."""

from functools import partial
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

from ..page.number_box import NumberBox
from ..page.view import View
from ..page.widgets import HALF, fold, follow_drag, place_slider
from ..study import ranges
from ..study.visit import Visit


class SizeRangeControl(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._steps = np.array([1.0, 2.0])
        self._places = (0, 1)
        self._slider = pmui.IntRangeSlider(
            label="Size range",
            show_value=False,
            tooltips=False,
            sizing_mode="stretch_width",
            margin=(14, 10, 0, 10),
            css_classes=["size-slider"],
            description="Every community will have a size between the two handles.",
        )
        self._boxes = {
            "min_size": NumberBox(
                label="Minimum", start=0, step=1, description="The smallest community allowed.", **HALF
            ),
            "max_size": NumberBox(
                label="Maximum", start=0, step=1, description="The largest community allowed.", **HALF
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
            self._slider,
            pn.Row(*self._boxes.values(), sizing_mode="stretch_width", margin=(0, 6)),
            self._one_piece,
            fold("Suggest a range", self._suggestions),
        )
        follow_drag(self, self._slider, self._moved)
        for name, box in self._boxes.items():
            self.on_input(box, partial(self._typed, name))
        self.follow(self._rescale, "document", "node_sizes")
        self.follow(self._copy, "min_size", "max_size", "dragging")
        self.on_input(self._one_piece, lambda on: self.state.param.update(pieces="avoid" if on else "allow"))
        self.follow(self._copy_pieces, "pieces", "method")

    def _copy_pieces(self) -> None:
        is_on, is_penalty = self.state.settings()["pieces"] != "allow", self.state.method == "penalty"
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
            self.state.param.update(min_size=pair[0], max_size=pair[1])

        def of_shares(*fractions: float) -> None:
            apply(ranges.of_shares(ranges.node_sizes(self.state), *fractions))

        def of_reference(_: object) -> None:
            if self.state.reference is not None:
                apply(ranges.of_reference(ranges.node_sizes(self.state), self.state.reference))

        self.on_input(from_reference, of_reference, "clicks")
        self.on_input(from_atlases, lambda _: of_shares(*ranges.ATLAS_SHARES), "clicks")
        self.on_input(from_shares, lambda _: of_shares(*(box.value / 100 for box in shares)), "clicks")
        self.follow(lambda: setattr(from_reference, "disabled", self.state.reference is None), "reference")
        return [
            from_reference,
            from_atlases,
            pn.Row(*shares, sizing_mode="stretch_width", margin=0),
            from_shares,
        ]

    def _moved(self, places: tuple[int, int]) -> dict[str, Any]:
        """Only the handle that moved changes, so that a typed value between two steps survives."""
        before, self._places = self._places, places
        names = zip(self._boxes, places, before, strict=True)
        return {
            name: ranges.tidy(self._steps[min(place, len(self._steps) - 1)])
            for name, place, old in names
            if place != old
        }

    def _typed(self, name: str, value: float) -> None:
        self.state.param.update(**{name: ranges.tidy(value)})

    def _rescale(self) -> None:
        steps = self._steps = ranges.size_steps(ranges.node_sizes(self.state))
        last = max(len(steps) - 1, 1)
        round_sizes = 10.0 ** np.arange(np.ceil(np.log10(steps[0])), np.log10(steps[-1]))
        places = {int(np.searchsorted(steps, size)): size for size in round_sizes}
        marks, taken = [], 1.0
        for place, size in reversed({**places, last: steps[-1]}.items()):
            if place == last or taken - place / last > 0.17:
                marks.append({"value": place, "label": ranges.short(size)})
                taken = place / last
        place_slider(self._slider, (0, last), start=0, end=last, marks=marks)
        self._copy()

    def _copy(self) -> None:
        for name, box in self._boxes.items():
            box.param.update(value=getattr(self.state, name), whole=self.state.node_sizes is None)
        if not self.state.dragging:  # the browser is ahead of us then
            low, high = sorted(int(np.abs(self._steps - box.value).argmin()) for box in self._boxes.values())
            self._places = (low, high)
            place_slider(self._slider, self._places)
