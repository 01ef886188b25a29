"""Reliances on pywebview's internals. It is optional, so it is imported only when a patch is applied.

Pin: pywebview>=6,<6.3
"""

from pathlib import Path
from typing import Any


def fix_qt_downloads() -> None:
    """Let a window on Qt 6 save downloads, under the name that the page suggests.

    The handler in pywebview calls `setPath`, which Qt 6 lacks, and takes a blob's address for a file name.

    Relies on: `BrowserView.on_download_requested` in `webview.platforms.qt`.
    Remove when: that method uses `suggestedFileName` and `setDownloadFileName`.
    """
    from webview.platforms.qt import BrowserView

    BrowserView.on_download_requested = _save_download  # type: ignore[method-assign]


def _save_download(view: Any, download: Any) -> None:
    from qtpy.QtWidgets import QFileDialog

    folder = Path(download.downloadDirectory())
    suggested = (folder if folder.is_dir() else Path.home()) / download.suggestedFileName()
    chosen, _ = QFileDialog.getSaveFileName(view, "Save", str(suggested))
    if chosen:
        download.setDownloadDirectory(str(Path(chosen).parent))
        download.setDownloadFileName(Path(chosen).name)
        download.accept()
