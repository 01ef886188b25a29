"""Which network is on show, and what was noted while reading it."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..page.markup import Text, notes
from ..page.view import Context, View
from ..page.widgets import HALF, WIDE, Choice, number_box
from ..study.catalogue import EXAMPLES
from ..study.document import Document
from ..study.origin import Origin

_OWN = "own"


class SourceControl(View):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._own: Document | None = None
        self._parameters_of = ""
        self._inputs: dict[str, Any] = {}
        self._choice = Choice(
            self,
            self._choose,
            label="Network",
            description="An example, or the file that you opened.",
            **WIDE | {"margin": (14, 10, 4, 10)},
        )
        self._parameters = pn.Column(sizing_mode="stretch_width", margin=(0, 6))
        self._notes = Text("network-notes", margin=(2, 12))
        self.add(self._choice.widget, self._parameters, self._notes.panel)
        self.follow(self._show, "document", "activity")

    def _choose(self, name: str) -> None:
        if name == _OWN and self._own is not None:
            self.state.open(self._own)
        else:
            self.context.controller.load(Origin("example", name))

    def _regenerate(self, _: object) -> None:
        state, example = self.state, EXAMPLES[self._parameters_of]
        options = {}
        for name, parameter in example.parameters.items():
            value = self._inputs[name].value
            value = parameter.default if value is None else min(max(value, parameter.least), parameter.most)
            if value != parameter.default:
                options[name] = value
        kept = {
            name: getattr(state, name)
            for name in ("resolution", "seed", "method", "layout", "color_by", "lesson", "lesson_step")
        }
        self.context.controller.load(Origin("example", self._parameters_of, options), kept)

    def _show(self) -> None:
        if self.state.activity:
            return
        document = self.state.document
        origin, network = document.origin, document.network
        if origin.kind != "example":
            self._own = document
        own = [(self._own.origin.title, _OWN)] if self._own else []
        examples = [(example.title, name) for name, example in EXAMPLES.items()]
        self._choice.offer([*own, *examples], origin.name if origin.kind == "example" else _OWN)
        counts = f"{network.n_nodes:,} nodes, {network.n_edges:,} {'weighted ' * network.weighted}edges."
        self._notes.show(notes(counts, *network.notes))
        self._show_parameters(origin.name if origin.kind == "example" else "", origin)

    def _show_parameters(self, name: str, origin: Origin) -> None:
        parameters = EXAMPLES[name].parameters if name else {}
        if name != self._parameters_of:
            self._parameters_of, self._inputs = name, {}
            for key, (label, default, least, most, step, explanation) in parameters.items():
                kind = pmui.IntInput if isinstance(step, int) else number_box
                self._inputs[key] = kind(
                    label=label,
                    value=default,
                    start=least,
                    end=most,
                    step=step,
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
