"""The button that reads a partition from a file, for the reference and for the start."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls

from ..study.controller import Controller
from ..study.state.origin import Upload
from ..study.wording import explain
from ..toolkit.answers import AnswerButtons, ReaderArguments
from ..toolkit.file_button import file_button
from ..toolkit.markup import HtmlPane, tag
from ..toolkit.view import View
from ..toolkit.widgets import WIDE, Dropdown, dialog
from .reading_choices import ENCODINGS


class PartitionFileControl(View):
    """Reads the file that the user picks, and asks in a dialog if it cannot be read as it is.

    Args:
        controller: The page's controller.
        on_read: Called with the partition and with a name for it.
        label: The button's label.
        role: What the partition is for, such as "reference".
    """

    def __init__(
        self, controller: Controller, on_read: Callable[[ls.Partition, str], None], label: str, role: str
    ) -> None:
        super().__init__(controller)
        self._on_read, self._role = on_read, role
        self._retry_dialog: _RetryDialog | None = None
        self._runner = self.new_runner("files")
        tooltip = "A table of node and community, one label a line, or a .clu file."
        self.add(
            file_button(self, lambda file: self.read(file, {}), label, tooltip, css_classes=[f"{role}-file"])
        )
        self.follow(self.stop_reading, "open_count")

    def stop_reading(self) -> None:
        """Cancel the reading of a file, and close any dialog about it."""
        self._runner.cancel()
        self.clear_error()
        if self._retry_dialog is not None:
            self._retry_dialog.dialog.open = False

    def read(self, file: Upload, options: ReaderArguments) -> None:
        """Read a file in the background and pass it on, or else ask the user how to read it."""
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
            self._on_read(outcome, name)

        self._runner.submit(try_to_read, finish)

    def _ask_how_to_read(self, file: Upload, options: ReaderArguments, error: ls.InputError) -> None:
        if self._retry_dialog is None:
            self._retry_dialog = _RetryDialog(self, self._role)
            self.add(self._retry_dialog.dialog)
        self._retry_dialog.run_refresh(self._retry_dialog.open_for, file, options, error)


class _RetryDialog(View):
    """Says why a file could not be read, and lets the user try an answer, a column or an encoding."""

    def __init__(self, control: PartitionFileControl, role: str) -> None:
        super().__init__(control.controller)
        self._control = control
        self._file = Upload("", b"")
        self._options: dict[str, Any] = {}
        self._text = HtmlPane(f"{role}-question", margin=4)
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
        cancel = pmui.Button(label="Cancel", variant="text", description=f"Keep the {role} as it is.")
        last_row = pn.Row(self._column, self._encoding.widget, cancel, sizing_mode="stretch_width", margin=0)
        self.add(self._text.panel, self._answers.panel, last_row)
        self.dialog = dialog(f"The {role}", self.panel)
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
