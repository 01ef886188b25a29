"""The web server, which runs on a thread of its own and builds a page for each browser tab."""

import asyncio
import importlib.util
import logging
import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import panel as pn
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import EMPTY_LAYOUT
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.server.util import create_hosts_allowlist
from panel.io.application import build_applications
from panel.io.liveness import LivenessHandler
from panel.io.server import get_static_routes
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketClosedError

from ..app.page import build_page
from ..patches.bokeh import silence_harmless_warnings
from ..patches.panel import fix_lost_updates, password_login
from ..study.state.snapshot import Snapshot
from ..study.storage.store import Stores
from .sharing import Listener

_SESSION_CHECK_MS = 4000  # how often the sessions of closed pages are looked for
# How long a page may go without a connection: while it loads on a busy network, or after it has closed.
_UNUSED_SESSION_MS = 60_000
_SECRET_BYTES = 32


class Server:
    """Serves the explorer from the moment it is constructed until `close` is called.

    Args:
        stores: Where the visitors' work is kept.
        start: The work that a new page opens on, if any was asked for.
        listener: The socket to serve on.
        password: What visitors must enter, if anything.
    """

    def __init__(
        self, stores: Stores, start: Snapshot | None, listener: Listener, password: str | None = None
    ) -> None:
        self._stores = stores
        # The server's thread hands over its event loop, and the event that stops it.
        self._started: Future[tuple[asyncio.AbstractEventLoop, asyncio.Event]] = Future()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(lambda: build_page(stores, start), listener, password)),
            name="server",
            daemon=True,
        )
        self._thread.start()
        self._started.result()

    def close(self) -> None:
        """Stop serving, and close the stores."""
        if self._thread.is_alive():
            loop, stop = self._started.result()
            loop.call_soon_threadsafe(stop.set)
            self._thread.join(timeout=2)
        self._stores.close()

    async def _serve(self, new_page: Callable[[], Any], listener: Listener, password: str | None) -> None:
        try:
            _prepare_libraries()
            server = _start_server(new_page, listener, password)
        except Exception as error:
            self._started.set_exception(error)
            return
        asyncio.get_running_loop().set_exception_handler(_ignore_closed_pages)
        stop = asyncio.Event()
        self._started.set_result((asyncio.get_running_loop(), stop))
        await stop.wait()
        server.stop()


def _ignore_closed_pages(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Report an error on the event loop, unless it is only that a page closed before an update reached it."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _prepare_libraries() -> None:
    fix_lost_updates()
    silence_harmless_warnings()
    silence(EMPTY_LAYOUT)  # Many parts of the page are filled only when they are first shown.
    logging.getLogger("tornado.access").setLevel(logging.ERROR)  # It warns of every page that has just left.
    if importlib.util.find_spec("dask") and not importlib.util.find_spec("pyarrow"):
        # Datashader then tries an import that fails. Later, on a thread, HoloViews could see it half done.
        importlib.import_module("datashader")


def _start_server(new_page: Callable[[], Any], listener: Listener, password: str | None) -> BaseServer:
    """Start a Bokeh server for Panel on the listener's socket.

    Panel's `get_server` would bind the port again, and so drop the browsers that came while the libraries
    were loading. The server is therefore put together from its parts.
    """
    application = BokehTornado(
        build_applications({"/": new_page}, title="Leidenscope"),
        absolute_url=listener.url,
        extra_websocket_origins=create_hosts_allowlist(listener.websocket_origins, listener.port),
        extra_patterns=[
            *get_static_routes({}),  # the scripts and styles of Panel's components
            ("/liveness", LivenessHandler, {"applications": {}}),  # which a disconnected page polls
        ],
        check_unused_sessions_milliseconds=_SESSION_CHECK_MS,
        unused_session_lifetime_milliseconds=_UNUSED_SESSION_MS,
        **(_login_options(password) if password else {}),
    )
    http_server = HTTPServer(application)
    listener.socket.setblocking(False)
    http_server.add_sockets([listener.socket])
    server = BaseServer(IOLoop.current(), application, http_server)
    server.start()
    return server


def _login_options(password: str) -> dict[str, Any]:
    """Return the options of `BokehTornado` that put the page behind a password."""
    # Tornado signs the login cookie, and Panel reads it, so both need the secret.
    pn.config.cookie_secret = secrets.token_urlsafe(_SECRET_BYTES)  # type: ignore[misc]
    return {
        "auth_provider": password_login(password),
        "cookie_secret": pn.config.cookie_secret,
        # A websocket then needs a session that was handed out after logging in.
        "sign_sessions": True,
        "secret_key": secrets.token_bytes(_SECRET_BYTES),
    }
