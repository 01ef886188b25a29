"""Reliances on Panel's internals. The one in the browser is in `echoes.js`.

Pin: panel>=1.9,<1.10
"""

import secrets
from pathlib import Path
from typing import Any

from panel.auth import BasicAuthProvider, BasicLoginHandler
from panel.io import document as panel_document

_panel_dispatch: Any = panel_document._dispatch_msgs


def fix_lost_updates() -> None:
    """Fix a race by which the last update of a page can stay on the server.

    Panel queues a page's updates and flags the page as having some. A round of sending clears the flag when
    it ends, even if more were queued meanwhile. The next round then finds no flag, and sends nothing.

    Relies on: `_dispatch_msgs`, the queue `_WRITE_MSGS` and the flag `_WRITE_BLOCK` in `panel.io.document`.
    Remove when: `_dispatch_msgs` sends what is queued whether or not the flag is set.
    """
    panel_document._dispatch_msgs = _dispatch_all_queued


async def _dispatch_all_queued(document: Any) -> None:
    if panel_document._WRITE_MSGS.get(document):
        panel_document._WRITE_BLOCK[document] = True
    await _panel_dispatch(document)


def set_debounce(widget: Any, milliseconds: int) -> None:
    """Set how long the server collects a widget's changes before it acts on them. Panel's own time is 50 ms.

    Relies on: the attribute `_debounce` of Panel's `Syncable`.
    Remove when: Panel has a public setting for this delay.
    """
    widget._debounce = milliseconds


def password_login(password: str) -> BasicAuthProvider:
    """Return Panel's login, with our own form and one password for all visitors.

    Panel's `get_server` takes a password, but cannot serve on a socket that is already bound. Any other
    server would have to use `pn.config.basic_auth`, which does not give back the value that it was set to.

    Relies on: `BasicLoginHandler._validate`; without it, every password would be refused. `login.html` also
        relies on how that handler reports a wrong password.
    Remove when: `get_server` takes a bound socket, or `BasicAuthProvider` takes the password.
    """
    expected = password.encode(errors="surrogateescape")

    class PasswordHandler(BasicLoginHandler):
        def _validate(self, username: str, password: str) -> bool:
            # login.html sends this name for everyone.
            return username == "visitor" and secrets.compare_digest(password.encode(), expected)

    class PasswordProvider(BasicAuthProvider):
        @property
        def login_handler(self) -> Any:
            _ = super().login_handler  # Reading this gives the template to the handler's base class.
            return PasswordHandler

    template = str(Path(__file__).with_name("login.html"))
    return PasswordProvider(login_template=template)  # type: ignore[no-untyped-call]
