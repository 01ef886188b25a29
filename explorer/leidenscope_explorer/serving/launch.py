"""What the `leidenscope` command does: serve the explorer, open it, and stop cleanly."""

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
from ..study.storage.autosave import Autosave, default_folder
from ..study.storage.loading import FIRST_EXAMPLE
from ..study.storage.store import Store, Stores
from .compiling import compile_in_background
from .sharing import Listener, sharing_warning
from .window import show_window

# The number of new objects between garbage collections. At Python's 700, building one page walks all others.
_GC_THRESHOLD = 20_000
_NO_WINDOW = 'A window needs the desktop extra. In the project folder: pip install ".[desktop]"'


def launch(
    start: Callable[[Store], Snapshot | None],
    host: str,
    port: int | None,
    password: str | None,
    extra_origins: Sequence[str],
    opener: Literal["browser", "window"] | None,
    autosave: bool,
) -> None:
    """Serve the explorer until Ctrl-C is pressed or its window is closed, and then end the process.

    Args:
        start: Given the store, returns the work that a page opens on, or None if none was asked for.
        host: The address to listen on.
        port: The port to listen on. None takes the first free one.
        password: What visitors must enter, if anything.
        extra_origins: Other names, as HOST or HOST:PORT, under which visitors reach the explorer.
        opener: What to show the page in. None only prints its address.
        autosave: Whether to save work in the user's data folder. A shared explorer never does.
    """
    if opener == "window" and importlib.util.find_spec("webview") is None:
        raise ls.InputError(_NO_WINDOW)
    if opener == "window" and not _has_display():
        raise ls.InputError("There is no display to open a window on. Leave out --window.")
    # Behind a password or another name there may be several people, even on loopback.
    is_shared = host not in ("127.0.0.1", "localhost") or bool(password or extra_origins)
    stores = Stores(is_shared, Autosave(default_folder()) if autosave and not is_shared else None)
    snapshot = start(stores.of())
    listener = Listener.open(host, port, extra_origins)
    _print_status("Starting Leidenscope...")
    # Imports make a million lasting objects. Collecting among them would only stall the page.
    gc.disable()
    with compile_in_background(_print_status):
        from .server import Server
    gc.freeze()
    gc.set_threshold(_GC_THRESHOLD)
    gc.enable()

    server = Server(stores, snapshot, listener, password)
    _print_status(f"Leidenscope is at {listener.url}  (Ctrl-C stops it)")
    origin = snapshot.dataset.origin if snapshot else FIRST_EXAMPLE
    if warning := sharing_warning(listener, origin.title, has_password=bool(password)):
        _print_status(warning)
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
    _print_status("Stopped.")
    # A compilation or a layout may be under way in another thread, and none is worth waiting for.
    os._exit(0)


def _print_status(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _open_browser(url: str) -> None:
    # Without a display, Python would start a text browser in this terminal.
    may_open = _has_display() or os.environ.get("BROWSER")
    if not (may_open and webbrowser.open(url)):
        _print_status("No browser could be opened. Paste the address above into one.")
