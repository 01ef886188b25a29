"""The Panel server, on a thread of its own."""

import asyncio
import importlib.util
import logging
import secrets
import threading
import warnings
from concurrent.futures import Future
from pathlib import Path
from typing import Any
from unittest.mock import patch

from panel.io.server import get_server
from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketClosedError

from ..app.page import build_page
from ..patches.panel_dispatching import mend_dispatching
from ..study.state.snapshot import Snapshot
from ..study.storage.store import Stores
from .sharing import Listener

_LOGIN_NAME = "visitor"  # which login.html sends for everyone
_SESSION_CHECK_MS = 4000
# How long a page may go without a connection: while it loads on a busy network, or after it has closed.
_PAGE_LOAD_MS = 60_000


class Server:
    def __init__(
        self, stores: Stores, start: Snapshot | None, listener: Listener, password: str | None = None
    ) -> None:
        self._stores = stores
        self._running: Future[tuple[asyncio.AbstractEventLoop, asyncio.Event]] = Future()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(stores, start, listener, password)),
            name="server",
            daemon=True,
        )
        self._thread.start()
        self._running.result()

    def close(self) -> None:
        if self._thread.is_alive():
            loop, stop = self._running.result()
            loop.call_soon_threadsafe(stop.set)
            self._thread.join(timeout=2)
        self._stores.close()

    async def _serve(
        self, stores: Stores, start: Snapshot | None, listener: Listener, password: str | None
    ) -> None:
        try:
            server = _start(stores, start, listener, password)
        except Exception as error:
            self._running.set_exception(error)
            return
        asyncio.get_running_loop().set_exception_handler(_ignore_closed_pages)
        stop = asyncio.Event()
        self._running.set_result((asyncio.get_running_loop(), stop))
        await stop.wait()
        server.stop()


def _ignore_closed_pages(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """An update that was on its way when a page closed is no error."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _start(stores: Stores, start: Snapshot | None, listener: Listener, password: str | None) -> Any:
    for chatty in ("tornado.access", "bokeh.server.views.ws"):  # they warn of every page that just left
        logging.getLogger(chatty).setLevel(logging.ERROR)
    # The browser describes a button that was added after loading along with its first click.
    warnings.filterwarnings("ignore", "reference already known")
    if importlib.util.find_spec("dask") and not importlib.util.find_spec("pyarrow"):
        # Datashader then tries an import that fails. Later, on a thread, HoloViews could see it half done.
        importlib.import_module("datashader")
    mend_dispatching()
    guard: dict[str, Any] = {}
    if password:
        # Given a bare password that is also a file's name, Panel would read accounts from that file.
        guard = {"basic_auth": {_LOGIN_NAME: password}, "cookie_secret": secrets.token_urlsafe(32)}
        guard["login_template"] = str(Path(__file__).with_name("login.html"))
        # A websocket then needs a session that was handed out after logging in.
        guard |= {"sign_sessions": True, "secret_key": secrets.token_bytes(32)}
    # Bokeh would bind the port anew, and so drop the browsers that came while the libraries loaded.
    listener.socket.setblocking(False)
    with patch("bokeh.server.server.bind_sockets", return_value=([listener.socket], listener.port)):
        server = get_server(
            {"/": lambda: build_page(stores, start)},
            port=listener.port,
            address=listener.address,
            websocket_origin=listener.websocket_origins,
            loop=IOLoop.current(),
            title="Leidenscope",
            liveness=True,
            check_unused_sessions_milliseconds=_SESSION_CHECK_MS,
            unused_session_lifetime_milliseconds=_PAGE_LOAD_MS,
            **guard,
        )
    server.start()
    return server
