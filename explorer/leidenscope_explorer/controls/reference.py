"""The reference to compare with: a node column or an uploaded file."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.atlases import follow_17_networks
from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.state.origin import Upload
from ..study.wording import explain
from ..toolkit.answers import Answers, Options
from ..toolkit.file_button import file_button
from ..toolkit.markup import Text, notes, tag
from ..toolkit.view import View
from ..toolkit.widgets import WIDE, Dropdown, dialog
from .reading_choices import ENCODINGS


class ReferenceControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._question: _Question | None = None
        self._lane = self.lane("files")
        self._choice = Dropdown(
            self,
            controller.choose_reference,
            label="Reference",
            description="Known groups to measure the result against, by AMI.",
            **WIDE | {"margin": (18, 10, 4, 10)},
        )
        button = file_button(
            self,
            lambda file: self.read(file, {}),
            "Load a reference…",
            "A table of node and community, one label a line, or a .clu file.",
            css_classes=["reference-file"],
        )
        self._notes = Text("reference-notes", margin=(2, 12))
        self.add(self._choice.widget, self._notes.panel, button)
        self.follow(self.give_up, "open_count")
        self.follow(self._show, "references", "reference", "reference_name")

    def give_up(self) -> None:
        self._lane.cancel()
        self.clear_error()
        if self._question is not None:
            self._question.dialog.open = False

    def read(self, file: Upload, options: Options) -> None:
        network = self.state.data.dataset.network

        def read(_: object) -> ls.Partition | ls.InputError:
            try:
                return ls.read_partition(file.open(), network, **options)
            except ls.InputError as error:
                return error

        def done(outcome: ls.Partition | ls.InputError) -> None:
            if isinstance(outcome, ls.Partition):
                self.give_up()
                column = f": {options['column']}" if options.get("column") else ""
                self.controller.add_reference(outcome, file.name + column)
                return
            if self._question is None:
                self._question = _Question(self)
                self.add(self._question.dialog)
            self._question.copy(self._question.ask, file, options, outcome)

        self._lane.submit(read, done)

    def _show(self) -> None:
        names, reference = self.state.data.references, self.state.data.reference
        self._choice.set_options(
            [("None", ""), *zip(names, names, strict=True)], self.state.data.reference_name
        )
        if reference is None:
            self._notes.show(None)
            return
        span = " to ".join(f"{size:,}" for size in sorted({reference.sizes.min(), reference.sizes.max()}))
        about = f"{counted(len(reference.sizes), 'group')} of size {span}."
        self._notes.show(notes(about, *self._doubts(reference), *reference.notes))

    def _doubts(self, reference: ls.Partition) -> list[str]:
        if (atlas := self.state.data.dataset.geometry.places.atlas) is None:
            return []
        groups = [*reference.names, ""]
        names = [groups[label] for label in reference.labels[atlas[1].argsort()]]
        doubt = (
            "These labels stand in 17-network order, so the surface is wrong. Add MNI coordinates instead."
        )
        return [doubt] * follow_17_networks(names)


class _Question(View):
    """Why a reference could not be read, with every way to read it otherwise."""

    def __init__(self, control: ReferenceControl) -> None:
        super().__init__(control.controller)
        self._control, self._file = control, Upload("", b"")
        self._options: dict[str, Any] = {}
        self._text, self._answers = Text("reference-question", margin=4), Answers(self, self._retry)
        self._column = pmui.TextInput(
            label="Column", description="Which column of the file holds the communities. Press Enter.", **WIDE
        )
        self._encoding = Dropdown(
            self,
            lambda encoding: self._retry({"encoding": encoding}),
            label="Encoding",
            description="Change this if accents or other scripts look wrong.",
            **WIDE,
        )
        cancel = pmui.Button(label="Cancel", variant="text", description="Keep the reference as it is.")
        others = pn.Row(self._column, self._encoding.widget, cancel, sizing_mode="stretch_width", margin=0)
        self.add(self._text.panel, self._answers.panel, others)
        self.dialog = dialog("The reference", self.panel)
        self.on_input(self._column, lambda column: self._retry({"column": column.strip() or None}))
        self.on_input(cancel, lambda _: control.give_up(), "clicks")

    def ask(self, file: Upload, options: Options, error: ls.InputError) -> None:
        self._file, self._options = file, dict(options)
        self._text.show(
            tag("div", explain(error), css="question" if error.answers else "error", role="alert")
        )
        self._answers.set_options(error.answers)
        self._column.param.update(value=options.get("column") or "")
        self._encoding.set_options(ENCODINGS.items(), options.get("encoding"))
        self._encoding.widget.visible = not error.answers
        self.dialog.open = True

    def _retry(self, options: Options) -> None:
        self._control.read(self._file, {**self._options, **options})
