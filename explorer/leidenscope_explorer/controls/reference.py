"""The choice of the reference: the known groups with which a result is compared."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.atlases import are_in_17_network_order
from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.state.origin import Upload
from ..study.wording import explain
from ..toolkit.answers import AnswerButtons, ReaderArguments
from ..toolkit.file_button import file_button
from ..toolkit.markup import HtmlPane, notes, tag
from ..toolkit.view import View
from ..toolkit.widgets import WIDE, Dropdown, dialog
from .reading_choices import ENCODINGS

_WRONG_ORDER = "These labels stand in 17-network order, so the surface is wrong. Add MNI coordinates instead."


class ReferenceControl(View):
    """A drop-down of the node columns and files that can be the reference, and a button to upload another.

    A note under the drop-down gives the number and sizes of the chosen reference's groups.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._retry_dialog: _RetryDialog | None = None
        self._runner = self.new_runner("files")
        self._dropdown = Dropdown(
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
        self._notes = HtmlPane("reference-notes", margin=(2, 12))
        self.add(self._dropdown.widget, self._notes.panel, button)
        self.follow(self.stop_reading, "open_count")
        self.follow(self._show_reference, "references", "reference", "reference_name")

    def stop_reading(self) -> None:
        """Cancel the reading of a file, and close any dialog about it."""
        self._runner.cancel()
        self.clear_error()
        if self._retry_dialog is not None:
            self._retry_dialog.dialog.open = False

    def read(self, file: Upload, options: ReaderArguments) -> None:
        """Read a file in the background and make it the reference, or else ask the user how to read it."""
        network = self.state.data.dataset.network

        def try_to_read(_: object) -> ls.Partition | ls.InputError:
            try:
                return ls.read_partition(file.open(), network, **options)
            except ls.InputError as error:
                return error

        def finish(outcome: ls.Partition | ls.InputError) -> None:
            if isinstance(outcome, ls.InputError):
                self._ask_how_to_read(file, options, outcome)
                return
            self.stop_reading()
            name = f"{file.name}: {options['column']}" if options.get("column") else file.name
            self.controller.add_reference(outcome, name)

        self._runner.submit(try_to_read, finish)

    def _ask_how_to_read(self, file: Upload, options: ReaderArguments, error: ls.InputError) -> None:
        if self._retry_dialog is None:
            self._retry_dialog = _RetryDialog(self)
            self.add(self._retry_dialog.dialog)
        self._retry_dialog.run_refresh(self._retry_dialog.open_for, file, options, error)

    def _show_reference(self) -> None:
        data = self.state.data
        choices = [("None", ""), *((name, name) for name in data.references)]
        self._dropdown.set_options(choices, data.reference_name)
        reference = data.reference
        if reference is None:
            self._notes.show(None)
            return
        smallest, largest = reference.sizes.min(), reference.sizes.max()
        span = f"{smallest:,}" if smallest == largest else f"{smallest:,} to {largest:,}"
        sentences = [f"{counted(len(reference.sizes), 'group')} of size {span}."]
        if self._contradicts_atlas(reference):
            sentences.append(_WRONG_ORDER)
        self._notes.show(notes(*sentences, *reference.notes))

    def _contradicts_atlas(self, reference: ls.Partition) -> bool:
        """Whether the groups show that the nodes are in Schaefer's 17-network order, unlike the surface."""
        placement = self.state.data.dataset.plot_data.node_info.atlas
        if placement is None:
            return False
        _, parcel_of_node = placement
        names = [*reference.names, ""]  # the last is for label -1, of the nodes in no group
        return are_in_17_network_order([names[label] for label in reference.labels[parcel_of_node.argsort()]])


class _RetryDialog(View):
    """Says why a reference could not be read, and lets the user try an answer, a column or an encoding."""

    def __init__(self, control: ReferenceControl) -> None:
        super().__init__(control.controller)
        self._control = control
        self._file = Upload("", b"")
        self._options: dict[str, Any] = {}
        self._text = HtmlPane("reference-question", margin=4)
        self._answers = AnswerButtons(self, self._retry)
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
        last_row = pn.Row(self._column, self._encoding.widget, cancel, sizing_mode="stretch_width", margin=0)
        self.add(self._text.panel, self._answers.panel, last_row)
        self.dialog = dialog("The reference", self.panel)
        self.on_input(self._column, lambda column: self._retry({"column": column.strip() or None}))
        self.on_input(cancel, lambda _: control.stop_reading(), "clicks")

    def open_for(self, file: Upload, options: ReaderArguments, error: ls.InputError) -> None:
        """Show the error that this file gave with these options."""
        self._file, self._options = file, dict(options)
        self._text.show(
            tag("div", explain(error), css="question" if error.answers else "error", role="alert")
        )
        self._answers.set_options(error.answers)
        self._column.param.update(value=options.get("column") or "")
        self._encoding.set_options(ENCODINGS.items(), options.get("encoding"))
        self._encoding.widget.visible = not error.answers
        self.dialog.open = True

    def _retry(self, changes: ReaderArguments) -> None:
        self._control.read(self._file, {**self._options, **changes})
