"""Shows the explorer in a desktop window."""

import signal
import sys
from collections.abc import Callable
from typing import Any

import leidenscope as ls

from ..patches.pywebview import fix_qt_downloads

_CLOSE_QUESTION = "Some of your work is not saved. Export → Workspace would keep it. Close anyway?"


def show_window(url: str, is_at_risk: Callable[[], bool]) -> None:
    """Show the page at `url` in a window, and return when the user has closed it.

    If `is_at_risk` says that closing would lose work, the window asks first.
    """
    import webview

    # The window's event loop would keep Python's signal handlers from running.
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
        localization={"global.quitConfirmation": _CLOSE_QUESTION},
    )
    window.events.closing += lambda: setattr(window, "confirm_close", is_at_risk())
    try:
        if sys.platform == "linux":
            fix_qt_downloads()
        webview.start(gui="qt" if sys.platform == "linux" else None)
    except (ImportError, webview.WebViewException) as error:
        raise ls.InputError(
            f"The window could not be opened: {error} Leave out --window to use a browser."
        ) from error
