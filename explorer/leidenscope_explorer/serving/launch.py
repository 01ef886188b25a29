"""`leidenscope`: serve the explorer, open it, and stop cleanly."""

import gc
import importlib.util
import os
import signal
import sys
import threading
import time
import webbrowser
from collections.abc import Callable, Sequence
from typing import Literal

import leidenscope as ls

from ..study.state.snapshot import Snapshot
from ..study.storage.autosave import Autosave, usual_folder
from ..study.storage.opening import FIRST_EXAMPLE
from ..study.storage.store import Store, Stores
from .compiling import compiling_meanwhile
from .sharing import Listener, exposure
from .window import show_window

_COLLECT_EVERY = 20_000  # new objects; at Python's 700, building one page walks all the others
_NO_WINDOW = 'A window needs the desktop extra. In the project folder: pip install ".[desktop]"'


def launch(
    start: Callable[[Store], Snapshot | None],
    host: str,
    port: int | None,
    password: str | None,
    more_origins: Sequence[str],
    opener: Literal["browser", "window"] | None,
    autosave: bool,
) -> None:
    """`start` gives the work that a page opens on, if any was asked for."""
    if opener == "window" and importlib.util.find_spec("webview") is None:
        raise ls.InputError(_NO_WINDOW)
    if opener == "window" and not _has_display():
        raise ls.InputError("There is no display to open a window on. Leave out --window.")
    # Behind a password or another name there may be several people, even on loopback.
    is_shared = host not in ("127.0.0.1", "localhost") or bool(password or more_origins)
    stores = Stores(is_shared, Autosave(usual_folder()) if autosave and not is_shared else None)
    snapshot = start(stores.of())
    listener = Listener.open(host, port, more_origins)
    _say("Starting Leidenscope...")
    # Imports make a million lasting objects. Collecting among them would only stall the page.
    gc.disable()
    with compiling_meanwhile(_say):
        from .server import Server
    gc.freeze()
    gc.set_threshold(_COLLECT_EVERY)
    gc.enable()

    server = Server(stores, snapshot, listener, password)
    _say(f"Leidenscope is at {listener.url}  (Ctrl-C stops it)")
    if warning := exposure(
        listener, (snapshot.dataset.origin if snapshot else FIRST_EXAMPLE).title, bool(password)
    ):
        _say(warning)
    try:
        for name in (signal.SIGINT, signal.SIGTERM):
            signal.signal(name, signal.default_int_handler)
        if opener == "window":
            show_window(listener.url, stores.is_at_risk)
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
