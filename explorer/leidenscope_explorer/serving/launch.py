"""`leidenscope`: serve the explorer, open it, and stop cleanly."""

import gc
import importlib.util
import os
import signal
import sys
import threading
import time
import webbrowser
from collections.abc import Sequence
from typing import Literal

import leidenscope as ls

from ..study.document import Document
from .sharing import Listener, exposure

_NO_WINDOW = 'A window needs the desktop extra. In the project folder: pip install ".[desktop]"'


def launch(
    document: Document,
    host: str,
    port: int | None,
    password: str | None,
    more_origins: Sequence[str],
    opener: Literal["browser", "window"] | None,
) -> None:
    if opener == "window" and importlib.util.find_spec("webview") is None:
        raise ls.InputError(_NO_WINDOW)
    listener = Listener.open(host, port, more_origins)
    _say("Starting Leidenscope...")
    # Imports make a million lasting objects. Collecting among them would only stall the page.
    gc.disable()
    from .server import Server

    gc.freeze()
    gc.enable()

    server = Server(document, listener, password)
    _say(f"Leidenscope is at {listener.url}  (Ctrl-C stops it)")
    if warning := exposure(listener, document.origin.title, bool(password)):
        _say(warning)
    try:
        for name in (signal.SIGINT, signal.SIGTERM):
            signal.signal(name, signal.default_int_handler)
        if opener == "window":
            _show_window(listener.url)
        else:
            if opener == "browser":
                threading.Thread(target=_open_browser, args=(listener.url,), daemon=True).start()
            while True:
                time.sleep(1)
    except KeyboardInterrupt:
        pass
    finally:
        server.close()
    _say("Stopped.")
    # A compilation or a layout may be under way in another thread, and none is worth waiting for.
    os._exit(0)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _open_browser(url: str) -> None:
    # Without a display, Python would start a text browser in this terminal.
    if not ((_has_display() or os.environ.get("BROWSER")) and webbrowser.open(url)):
        _say("No browser could be opened. Paste the address above into one.")


def _show_window(url: str) -> None:
    if not _has_display():
        raise ls.InputError("There is no display to open a window on. Leave out --window.")
    import webview

    # The toolkit's loop would keep Python's handlers from running.
    for name in (signal.SIGINT, signal.SIGTERM):
        signal.signal(name, signal.SIG_DFL)
    webview.settings["ALLOW_DOWNLOADS"] = True
    webview.create_window("Leidenscope", url, width=1440, height=900, min_size=(1024, 700), text_select=True)
    try:
        webview.start(gui="qt" if sys.platform == "linux" else None)
    except webview.WebViewException as error:
        raise ls.InputError(
            f"The window could not be opened: {error} Leave out --window to use a browser."
        ) from error
