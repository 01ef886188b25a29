"""Reliances on the internals of panel-material-ui.

Pin: panel-material-ui>=0.16.7,<0.17
"""

from collections.abc import Callable
from typing import Any, Literal

import panel_material_ui as pmui
from panel.util.parameters import edit_readonly

UploadStatus = Literal["finished", "too large", "unreadable"]


class FileButton(pmui.FileInput):
    """A file input that calls `on_upload_end` after every upload, with how it went.

    A plain `FileInput` tells nobody of an empty file, and raises an error if the browser rejects a file.

    Relies on: the "status" and "error" of the messages to `_handle_msg`, and one word of an error's text.
    Remove when: `FileInput` has an event for the end of an upload, which includes failures.
    """

    on_upload_end: Callable[[UploadStatus], None]

    def _handle_msg(self, msg: Any) -> None:
        if msg["status"] == "error":
            self.on_upload_end("too large" if "exceeds" in str(msg.get("error")) else "unreadable")
            return
        super()._handle_msg(msg)
        if msg["status"] == "finished":
            self.on_upload_end("finished")


def unlink_busy_flag(page: Any) -> None:
    """Stop a `Page` from following the server's busy flag.

    All visitors share that flag, and each change of it makes Panel walk through every component of the page.

    Relies on: the read-only `Page.busy` being a reference to `pn.state.busy`, which an assignment replaces.
    Remove when: a `Page` with `busy_indicator=None` does not follow the flag.
    """
    with edit_readonly(page):
        page.busy = False


def scrolling_main_area() -> dict[str, Any]:
    """Return the `sx` that lets the main area of a `Page` scroll. It clips content that fills the window.

    Relies on: the CSS class "main-scroll" of that area.
    Remove when: `Page` has a parameter for it.
    """
    return {"& .main-scroll": {"overflowY": "auto"}}
