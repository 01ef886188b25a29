"""The explorer in a desktop window."""

import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import leidenscope as ls

_QUESTION = "Some of your work is not saved. Export → Workspace would keep it. Close anyway?"


def show_window(url: str, is_at_risk: Callable[[], bool]) -> None:
    """Returns when the window has been closed."""
    import webview

    # The toolkit's loop would keep Python's handlers from running.
    for name in (signal.SIGINT, signal.SIGTERM):
        signal.signal(name, signal.SIG_DFL)
    webview.settings["ALLOW_DOWNLOADS"] = True
    window: Any = webview.create_window(
        "Leidenscope",
        url,
        width=1440,
        height=900,
        min_size=(1024, 700),
        text_select=True,
        localization={"global.quitConfirmation": _QUESTION},
    )
    window.events.closing += lambda: setattr(window, "confirm_close", is_at_risk())
    try:
        if sys.platform == "linux":
            from webview.platforms.qt import BrowserView

            BrowserView.on_download_requested = _save_download  # type: ignore[method-assign]
        webview.start(gui="qt" if sys.platform == "linux" else None)
    except (ImportError, webview.WebViewException) as error:
        raise ls.InputError(
            f"The window could not be opened: {error} Leave out --window to use a browser."
        ) from error


def _save_download(view: Any, download: Any) -> None:
    """In place of pywebview's own, which calls what Qt 6 lacks and takes the blob's address for a name."""
    from qtpy.QtWidgets import QFileDialog

    folder = Path(download.downloadDirectory())
    suggested = (folder if folder.is_dir() else Path.home()) / download.suggestedFileName()
    chosen, _ = QFileDialog.getSaveFileName(view, "Save", str(suggested))
    if chosen:
        download.setDownloadDirectory(str(Path(chosen).parent))
        download.setDownloadFileName(Path(chosen).name)
        download.accept()
