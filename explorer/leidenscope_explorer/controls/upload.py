"""The button that opens one's own file."""

from ..study.controller import Controller
from ..study.state.origin import Upload
from ..toolkit.file_button import file_button
from ..toolkit.view import View
from .preview import PreviewDialog


class UploadControl(View):
    """Lets the user pick a file, and shows it in the preview. That dialog is built for the first file."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._preview: PreviewDialog | None = None
        tooltip = "An edge list, a matrix, a graph file or a saved workspace."
        self.add(file_button(self, self._open_preview, "Open a file…", tooltip, css_classes=["network-file"]))
        self.follow(self.clear_error, "open_count")

    def _open_preview(self, file: Upload) -> None:
        if self._preview is None:
            self._preview = PreviewDialog(self.controller)
            self.add(self._preview.dialog)
        self._preview.open_for(file)
