"""The controls for the size range."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.numbers import clean_number
from ..study.state import ranges
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, Collapsible
from .scales import ScaleList
from .size_slider import SizeSlider


class SizeRangeControl(View):
    """A slider and two number boxes for the size range, and a switch that keeps communities in one piece.

    Under "Suggest a range", buttons take the range from the network's own scales, the reference, brain
    atlases or percentages.
    """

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
        self._one_piece_switch = pmui.Switch(
            label="Keep communities in one piece",
            size="small",
            margin=(6, 10, 0, 16),
            css_classes=["one-piece"],
            description="Every community's nodes are connected inside it, wherever the range allows it.",
        )
        self.add(
            SizeSlider(controller).panel,
            pn.Row(*self._boxes.values(), sizing_mode="stretch_width", margin=(0, 6)),
            self._one_piece_switch,
            Collapsible(self, "Suggest a range", self._build_suggestions).panel,
        )
        for name, box in self._boxes.items():
            self.on_input(box, partial(self._set_size, name))
        self.follow(self._update_boxes, "min_size", "max_size", "node_sizes")
        self.on_input(self._one_piece_switch, lambda on: self.state.update(pieces="avoid" if on else "allow"))
        self.follow(self._update_switch, "pieces", "method")

    def _set_size(self, name: str, value: float) -> None:
        self.state.update(**{name: clean_number(value)})

    def _update_boxes(self) -> None:
        counts_nodes = self.state.options.node_sizes is None
        for name, box in self._boxes.items():
            box.param.update(value=self.state.value(name), whole=counts_nodes)

    def _update_switch(self) -> None:
        is_on = self.state.settings()["pieces"] != "allow"
        is_penalty = self.state.options.method == "penalty"  # which always allows pieces
        self._one_piece_switch.param.update(value=is_on, disabled=is_penalty)

    def _build_suggestions(self) -> list[Any]:
        wide = {"variant": "outlined", "size": "small", "sizing_mode": "stretch_width", "margin": (4, 4)}
        from_reference = pmui.Button(
            label="From the reference", description="Its smallest and its largest group.", **wide
        )
        from_atlases = pmui.Button(
            label="From brain atlases",
            description="The paper's rule: 4.2% to 18.4% of the nodes, the mean of two atlases.",
            **wide,
        )
        from_percentages = pmui.Button(
            label="From these percentages", description="The two shares above, of all nodes.", **wide
        )
        percent_boxes = [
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

        def use_percentages(_clicks: int) -> None:
            self._use_shares(*(box.value / 100 for box in percent_boxes))

        def update_reference_button() -> None:
            from_reference.disabled = self.state.data.reference is None

        self.on_input(from_reference, lambda _: self._use_reference_range(), "clicks")
        self.on_input(from_atlases, lambda _: self._use_shares(*ranges.ATLAS_SHARES), "clicks")
        self.on_input(from_percentages, use_percentages, "clicks")
        self.follow(update_reference_button, "reference")
        percent_row = pn.Row(*percent_boxes, sizing_mode="stretch_width", margin=0)
        return [
            self.add_child(ScaleList(self.controller)),
            from_reference,
            from_atlases,
            percent_row,
            from_percentages,
        ]

    def _use_shares(self, smallest: float, largest: float) -> None:
        """Set the range to these shares of the whole network, each from 0 to 1."""
        min_size, max_size = ranges.range_from_shares(ranges.node_sizes(self.state), smallest, largest)
        self.state.update(min_size=min_size, max_size=max_size)

    def _use_reference_range(self) -> None:
        if (reference := self.state.data.reference) is not None:
            min_size, max_size = ranges.range_of_reference(ranges.node_sizes(self.state), reference)
            self.state.update(min_size=min_size, max_size=max_size)
