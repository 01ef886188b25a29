"""The reference to compare with: a node column or an uploaded file."""

import panel_material_ui as pmui

import leidenscope as ls

from ..page.markup import Text, notes
from ..page.view import Context, View
from ..page.widgets import WIDE, Choice, file_button, take_upload
from ..study.origin import Upload


class ReferenceControl(View):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._lane = self.lane("files")
        self._file: Upload | None = None
        self._uploaded: tuple[str, ls.Partition] | None = None
        self._choice = Choice(
            self,
            self._choose,
            label="Reference",
            description="Known groups to measure the result against, by AMI.",
            **WIDE | {"margin": (18, 10, 4, 10)},
        )
        self._button = file_button(
            "Load a reference…",
            "A table of node and community, one label a line, or a .clu file.",
            css_classes=["reference-file"],
        )
        self._column = pmui.TextInput(
            label="Column",
            visible=False,
            description="Which column of the file holds the communities. Press Enter.",
            **WIDE,
        )
        self._notes = Text("reference-notes", margin=(2, 12))
        self.add(self._choice.widget, self._notes.panel, self._button, self._column)
        self.on_input(self._button, lambda _: self._read(take_upload(self._button), None))
        self.on_input(self._column, lambda column: self._read(self._file, column.strip() or None))
        self.follow(self._forget_upload, "document")
        self.follow(self._show, "document", "reference")

    def fail(self, error: Exception, source: object = None) -> None:
        super().fail(error, source)
        self._column.visible |= "option 'column'" in str(error)

    def _forget_upload(self) -> None:
        self._lane.cancel()
        self._file = self._uploaded = None
        self._column.param.update(visible=False, value="")
        self.clear_error()

    def _use(self, name: str, reference: ls.Partition | None) -> None:
        self.clear_error()
        self.state.param.update(reference=reference, reference_name=name)

    def _choose(self, option: str | tuple[str, ls.Partition] | None) -> None:
        """A node column's name, the uploaded reference, or none."""
        if isinstance(option, str):
            self._use(option, ls.read_partition(option, self.state.document.network))
        else:
            self._use(*(option or ("", None)))

    def _read(self, file: Upload | None, column: str | None) -> None:
        if file is None:
            return
        self._file, network = file, self.state.document.network

        def done(reference: ls.Partition) -> None:
            self._uploaded = (file.name, reference)
            self._use(*self._uploaded)

        self._lane.submit(lambda _: ls.read_partition(file.open(), network, column=column), done)

    def _show(self) -> None:
        state = self.state
        columns, reference = state.document.reference_columns, state.reference
        is_column = state.reference_name in columns and not (
            self._uploaded and self._uploaded[1] is reference
        )
        if reference is not None and not is_column:
            self._uploaded = (state.reference_name, reference)
        uploaded = [(self._uploaded[0], self._uploaded)] if self._uploaded else []
        current = None if reference is None else state.reference_name if is_column else self._uploaded
        self._choice.offer([("None", None), *zip(columns, columns, strict=True), *uploaded], current)
        if reference is None:
            self._notes.show(None)
            return
        span = " to ".join(f"{size:,}" for size in sorted({reference.sizes.min(), reference.sizes.max()}))
        self._notes.show(notes(f"{len(reference.sizes):,} groups of size {span}.", *reference.notes))
