"""Which network is on show, and what was noted while reading it."""

import time
from collections import Counter
from typing import Any

import panel as pn

from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.state.examples import EXAMPLES
from ..study.state.groups import LESSON
from ..study.state.origin import Origin
from ..study.state.ranges import range_for_variant
from ..study.state.search_options import network_independent_options
from ..toolkit.markup import Text, folded_notes, tag
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, WIDE, Dropdown
from .adjusting import AdjustingControl
from .atlas import AtlasControl

# Changing an example's parameters keeps the other options of the search, and these parts of the display.
_NOT_CARRIED_OVER = (
    *("min_size", "max_size", "max_communities", "n_communities"),
    *("quality", "small_components", "signed", "missing_sizes"),
)
_CARRIED_OVER = (
    *(name for name in network_independent_options() if name not in _NOT_CARRIED_OVER),
    *("layout", "color_by", "tab", "enlarged", "chance_effort", "chance_nulls", *LESSON),
)


class SourceControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._parameters_of = ""
        self._inputs: dict[str, NumberBox] = {}
        self._choice = Dropdown(
            self,
            self._choose,
            label="Network",
            description="Your own networks, each with the work you left on it, and the examples.",
            **WIDE | {"margin": (14, 10, 4, 10)},
        )
        self._parameters = pn.Column(sizing_mode="stretch_width", margin=(0, 6))
        self._notes = Text("network-notes", margin=(2, 12))
        # The notes follow the slider, as their length changes while it is held.
        self.add(self._choice.widget, self._parameters, AdjustingControl(controller).panel, self._notes.panel)
        self.add(AtlasControl(controller).panel)
        self.follow(self._offer, "open_count", "activity", "store_changes", "message")
        self.follow(self._show, "dataset", "activity", "refusal")

    def _choose(self, key: str) -> None:
        if key in EXAMPLES:
            self.controller.open_example(Origin("example", key))
        else:
            self.controller.resume(key)

    def _regenerate(self, _: object) -> None:
        origin = Origin.of_example(self._parameters_of, {key: box.value for key, box in self._inputs.items()})
        self.controller.open_example(
            origin, self.state.values(*_CARRIED_OVER) | range_for_variant(self.state, origin)
        )

    def _offer(self) -> None:
        """Of an example's variants, only those with names, pins or references stay listed, and the last."""
        if self.state.outcome.activity:
            return
        entries = [entry for entry in self.controller.store.entries() if entry.key not in EXAMPLES]
        last = {entry.origin.name: entry for entry in reversed(entries)}
        own = [
            entry
            for entry in entries
            if entry.precious or entry.key == self.state.data.key or entry is last[entry.origin.name]
        ]
        titles, files = Counter(entry.title for entry in own), Counter(entry.origin.title for entry in own)
        options: list[tuple[str, Any]] = [
            (entry.title + _when(entry.changed) * (titles[entry.title] > 1), entry.key)
            if files[entry.origin.title] > 1 or entry.origin.kind == "example"
            else (entry.origin.title, entry.key)
            for entry in own
        ]
        self._choice.set_options(
            [*options, *((each.title, name) for name, each in EXAMPLES.items())], self.state.data.key
        )

    def _show(self) -> None:
        if self.state.outcome.activity:
            return
        origin, network = self.state.data.dataset.origin, self.state.data.dataset.network
        edges = counted(network.n_edges, "weighted " * network.weighted + "edge")
        said = folded_notes(f"{counted(network.n_nodes, 'node')}, {edges}.", *network.notes)
        is_stale = (
            self.state.outcome.refusal and self.state.data.dataset.adjustments != self.state.adjustments
        )
        self._notes.show(tag("div", said, style=f"opacity: {0.4 if is_stale else 'var(--currency, 1)'}"))
        self._show_parameters(origin.name if origin.is_linkable else "", origin)

    def _show_parameters(self, name: str, origin: Origin) -> None:
        parameters = EXAMPLES[name].parameters if name else {}
        if name != self._parameters_of:
            self._parameters_of, self._inputs = name, {}
            for key, (label, _, least, most, step, explanation) in parameters.items():
                self._inputs[key] = NumberBox(
                    least,
                    most,
                    step,
                    label=label,
                    whole=isinstance(step, int),
                    description=explanation,
                    **HALF,
                )
                self.on_input(self._inputs[key], self._regenerate)
            boxes = list(self._inputs.values())
            self._parameters.objects = [
                pn.Row(*boxes[at : at + 2], sizing_mode="stretch_width", margin=0)
                for at in range(0, len(boxes), 2)
            ]
        for key, parameter in parameters.items():
            self._inputs[key].value = origin.options.get(key, parameter.default)


def _when(moment: float) -> str:
    return time.strftime(" (%d %b, %H:%M:%S)", time.localtime(moment))
