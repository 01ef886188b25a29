"""Where the work is kept, and a way to forget it."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.storage.autosave import MOST_BYTES, MOST_FILES
from ..study.storage.entries import Entry
from ..toolkit.markup import Text, notes, tag
from ..toolkit.view import View
from ..toolkit.widgets import dialog

_USER_DATA = "names, pins or references"
_LIMITS = f"{MOST_FILES} networks or {MOST_BYTES / 2**30:g} GB"


class SavedWorkControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._dialog: Any = None
        self._listed: object = None
        self._trouble: Text | None = None
        self._button = pmui.Button(
            variant="text",
            size="small",
            margin=(0, 6),
            sx={"fontSize": 12, "fontWeight": 400, "py": 0},
            description="See what is kept, or forget it.",
        )
        self.add(self._button)
        self.on_input(self._button, lambda _: self._open(), "clicks")
        self.follow(self._show, "open_count", "store_changes")

    def _show(self) -> None:
        store = self.controller.store
        if store.trouble(self.controller.study):
            self._button.label = "This work is not being saved…"
        elif store.autosave is not None:
            self._button.label = "Work is saved on this computer…"
        elif store.is_shared:
            self._button.label = "Work is kept while the server has room…"
        else:
            self._button.label = "Work is kept until Leidenscope stops…"
        warning = " ".join(self._warnings())
        if warning and self._trouble is None:
            self._trouble = Text("keeping-trouble", margin=(2, 12))
            self.add(self._trouble.panel)
        if self._trouble is not None:
            self._trouble.show(tag("div", warning, css="error", role="alert") if warning else None)
        if self._dialog is not None and self._dialog.open:
            self._list()

    def _warnings(self) -> Iterator[str]:
        store = self.controller.store
        if trouble := store.trouble(self.controller.study):
            yield f"{trouble} Export → Workspace keeps it."
        if titles := ", ".join(entry.title for entry in store.about_to_drop()):
            yield (
                f"The server is short of memory. Your work on {titles} will be removed when you open a new "
                "network or leave. To keep it, choose it under Network and use Export → Workspace."
            )
        if store.autosave is not None and store.autosave.is_overfull():
            yield f"Your saved work exceeds {_LIMITS}. Click the line above to forget some of it."

    def _open(self) -> None:
        if self._dialog is None:
            self._rows = pn.Column(sizing_mode="stretch_width", margin=0, css_classes=["kept"])
            self._about = Text("keeping", margin=4)
            self._dialog = dialog("Kept work", self._about.panel, self._rows)
            self.add(self._dialog)
        self._dialog.open = True
        self._list()

    def _where(self) -> Iterator[str]:
        """Say where the work is kept, and what could remove it."""
        store, what = self.controller.store, "Each network keeps its settings, references, names and pins"
        if store.autosave is not None:
            yield (
                f"{what} in {store.autosave.folder}. Work with {_USER_DATA} stays until you forget it. "
                f"Of the other work, the oldest is removed beyond {_LIMITS}."
            )
            if unreadable := store.autosave.unreadable():
                yield f"Not listed: {counted(len(unreadable), 'file')} that cannot be read at the moment."
        elif store.is_shared:
            yield (
                f"{what} for this browser alone, in the server's memory. When that runs short, the oldest "
                f"work is removed, and last of all work with {_USER_DATA}. "
                "Export → Workspace keeps it for good."
            )
        else:
            yield f"{what} in memory, until Leidenscope stops. Export → Workspace keeps them for good."

    def _list(self) -> None:
        self._about.show(notes(*self._where()))
        entries = [entry for entry in self.controller.store.entries() if entry.precious or entry.touched]
        if self._listed != (listed := [(entry.key, entry.names, entry.pins) for entry in entries]):
            self._listed = listed
            nothing = Text("nothing-kept", tag("div", "Nothing yet.", css="muted"), margin=4).panel
            self._rows.objects = [*map(self._row, entries)] or [nothing]

    def _row(self, entry: Entry) -> Any:
        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(entry.changed))
        details = f"{when}; names: {entry.names}, pins: {entry.pins}"
        text = Text("kept-entry", tag("div", entry.title, tag("div", details, css="muted")), margin=4)
        button = pmui.Button(label="Forget", variant="outlined", size="small", align="center", margin=4)
        self.on_input(button, partial(self._forget, entry.key, button), "clicks")
        return pn.Row(text.panel, button, sizing_mode="stretch_width", margin=0)

    def _forget(self, key: str, button: Any, clicks: int) -> None:
        if clicks == 1:
            button.param.update(label="Forget it for good", color="error", variant="contained")
        else:
            self.controller.store.forget(key)
