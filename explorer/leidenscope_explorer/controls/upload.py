"""The button that opens one's own file."""

from ..page.file_button import file_button
from ..page.view import View
from ..study.origin import Upload
from ..study.visit import Visit
from .preview import PreviewDialog


class UploadControl(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._preview: PreviewDialog | None = None
        description = "An edge list, a matrix, a graph file or a saved workspace."
        self.add(file_button(self, self._received, "Open a file…", description, css_classes=["network-file"]))
        self.follow(self.clear_error, "opened")

    def _received(self, file: Upload) -> None:
        if self._preview is None:
            self._preview = PreviewDialog(self.visit)
            self.add(self._preview.dialog)
        self._preview.start(file)
