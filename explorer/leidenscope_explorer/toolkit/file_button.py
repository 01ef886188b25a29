"""A button that takes a file. Files come as bytes only, so no visitor can name a path on the server."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui
import param

import leidenscope as ls

from ..study.state.origin import Upload
from .view import View

MOST_UPLOAD = 500 * 2**20  # bytes


class FileButton(pmui.FileInput):
    """Material UI's own tells nobody of a file that is empty or that the browser turned down."""

    ended: Callable[[str], None]

    def _handle_msg(self, msg: Any) -> None:
        if msg["status"] != "error":
            super()._handle_msg(msg)
        if msg["status"] in ("finished", "error"):
            self.ended(str(msg.get("error", "")))


def file_button(
    view: View, received: Callable[[Upload], None], label: str, description: str, **layout: Any
) -> Any:
    """What goes wrong shows in `view`."""
    usual = {
        "variant": "outlined",
        "size": "small",
        "sizing_mode": "stretch_width",
        "margin": (4, 10),
        "sx": {"&:focus-within": {"outline": "2px solid"}},
    }
    button = FileButton(  # type: ignore[no-untyped-call]
        label=label,
        description=description,
        max_file_size=MOST_UPLOAD,
        uploaded_label=label,
        **usual | layout,
    )

    def take(refusal: str) -> None:
        name, content = button.filename, button.value
        with param.parameterized.discard_events(button):
            button.value = None  # so that it holds no copy
        if "exceeds" in refusal:
            raise ls.InputError(
                f"That file is larger than the {MOST_UPLOAD // 2**20} MB that can be uploaded. "
                "Compress it as zip or gzip first."
            )
        if refusal:
            raise ls.InputError("The browser could not read that file. Check that it is one, and try again.")
        if not content:
            raise ls.InputError("That file is empty. Choose another.")
        received(Upload(str(name), bytes(content)))

    button.ended = lambda refusal: view.guarded(take, refusal)
    return button
