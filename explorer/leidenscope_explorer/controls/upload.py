"""The button that opens one's own file."""

from ..study.controller import Controller
from ..study.state.origin import Upload
from ..toolkit.file_button import file_button
from ..toolkit.view import View
from .preview import PreviewDialog


class UploadControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._preview: PreviewDialog | None = None
        description = "An edge list, a matrix, a graph file or a saved workspace."
        self.add(file_button(self, self._received, "Open a file…", description, css_classes=["network-file"]))
        self.follow(self.clear_error, "open_count")

    def _received(self, file: Upload) -> None:
        if self._preview is None:
            self._preview = PreviewDialog(self.controller)
            self.add(self._preview.dialog)
        self._preview.start(file)
