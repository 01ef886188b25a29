"""A button that uploads a file. Files come as bytes only, so no visitor can name a path on the server."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param

import leidenscope as ls

from ..patches.panel_material_ui import FileButton, UploadStatus
from ..study.state.origin import Upload
from .view import View

_MAX_UPLOAD_MB = 500


def file_button(
    view: View, on_upload: Callable[[Upload], None], label: str, description: str, **layout: Any
) -> Any:
    """Return a button that passes each uploaded file to `on_upload`. What goes wrong is shown in `view`."""
    defaults = {
        "variant": "outlined",
        "size": "small",
        "sizing_mode": "stretch_width",
        "margin": (4, 10),
        "sx": {"&:focus-within": {"outline": "2px solid"}},
    }
    button = FileButton(  # type: ignore[no-untyped-call]
        label=label,
        description=description,
        max_file_size=_MAX_UPLOAD_MB * 2**20,
        uploaded_label=label,
        **defaults | layout,
    )

    def receive(status: UploadStatus) -> None:
        name, content = button.filename, button.value
        with param.discard_events(button):
            button.value = None  # so that the button holds no copy of the file
        if status == "too large":
            raise ls.InputError(
                f"That file is larger than the {_MAX_UPLOAD_MB} MB that can be uploaded. "
                "Compress it as zip or gzip first."
            )
        if status == "unreadable":
            raise ls.InputError("The browser could not read that file. Check that it is one, and try again.")
        if not content:
            raise ls.InputError("That file is empty. Choose another.")
        on_upload(Upload(str(name), bytes(content)))

    button.on_upload_end = partial(view.run_action, receive)
    return button
