"""The control that says where the user's work is kept."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.storage.autosave import MAX_BYTES, MAX_FILES
from ..study.storage.entries import StudyEntry
from ..toolkit.markup import HtmlPane, notes, tag
from ..toolkit.view import View
from ..toolkit.widgets import dialog

_USER_DATA = "names, pins or references"
_LIMITS = f"{MAX_FILES} networks or {MAX_BYTES / 2**30:g} GB"


class SavedWorkControl(View):
    """A line that says how the work is being kept, with a warning under it if some could be lost.

    A click on the line opens a dialog that lists the kept work. There the user can have any of it forgotten.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._dialog: Any = None
        self._listed: object = None  # what the dialog's rows were made from
        self._warning: HtmlPane | None = None
        self._button = pmui.Button(
            variant="text",
            size="small",
            margin=(0, 6),
            sx={"fontSize": 12, "fontWeight": 400, "py": 0},
            description="See what is kept, or forget it.",
        )
        self.add(self._button)
        self.on_input(self._button, lambda _: self._open_dialog(), "clicks")
        self.follow(self._show_status, "open_count", "store_changes")

    def _show_status(self) -> None:
        self._button.label = self._button_label()
        self._show_warning(" ".join(self._warnings()))
        if self._dialog is not None and self._dialog.open:
            self._fill_dialog()

    def _button_label(self) -> str:
        store = self.controller.store
        if store.why_not_kept(self.controller.study):
            return "This work is not being saved…"
        if store.autosave is not None:
            return "Work is saved on this computer…"
        if store.is_shared:
            return "Work is kept while the server has room…"
        return "Work is kept until Leidenscope stops…"

    def _show_warning(self, warning: str) -> None:
        """Show this warning, or none if it is empty. Its pane is built for the first one."""
        if warning and self._warning is None:
            self._warning = HtmlPane("keeping-trouble", margin=(2, 12))
            self.add(self._warning.panel)
        if self._warning is not None:
            self._warning.show(tag("div", warning, css="error", role="alert") if warning else None)

    def _warnings(self) -> Iterator[str]:
        store = self.controller.store
        if failure := store.why_not_kept(self.controller.study):
            yield f"{failure} Export → Workspace keeps it."
        if titles := ", ".join(entry.title for entry in store.about_to_drop()):
            yield (
                f"The server is short of memory. Your work on {titles} will be removed when you open a new "
                "network or leave. To keep it, choose it under Network and use Export → Workspace."
            )
        if store.autosave is not None and store.autosave.is_overfull():
            yield f"Your saved work exceeds {_LIMITS}. Click the line above to forget some of it."

    def _open_dialog(self) -> None:
        if self._dialog is None:
            self._rows = pn.Column(sizing_mode="stretch_width", margin=0, css_classes=["kept"])
            self._notes = HtmlPane("keeping", margin=4)
            self._dialog = dialog("Kept work", self._notes.panel, self._rows)
            self.add(self._dialog)
        self._dialog.open = True
        self._fill_dialog()

    def _storage_notes(self) -> Iterator[str]:
        """Say where the work is kept, and what could remove it."""
        store = self.controller.store
        what = "Each network keeps its settings, references, names and pins"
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

    def _fill_dialog(self) -> None:
        self._notes.show(notes(*self._storage_notes()))
        entries = [
            entry
            for entry in self.controller.store.entries()
            if entry.has_user_data_or_network or entry.is_modified
        ]
        listed = [(entry.key, entry.n_names, entry.n_pins) for entry in entries]
        if listed != self._listed:
            self._listed = listed
            nothing = HtmlPane("nothing-kept", tag("div", "Nothing yet.", css="muted"), margin=4).panel
            self._rows.objects = [*map(self._make_row, entries)] or [nothing]

    def _make_row(self, entry: StudyEntry) -> Any:
        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(entry.changed_at))
        details = f"{when}; names: {entry.n_names}, pins: {entry.n_pins}"
        text = HtmlPane("kept-entry", tag("div", entry.title, tag("div", details, css="muted")), margin=4)
        button = pmui.Button(label="Forget", variant="outlined", size="small", align="center", margin=4)
        self.on_input(button, partial(self._forget, entry.key, button), "clicks")
        return pn.Row(text.panel, button, sizing_mode="stretch_width", margin=0)

    def _forget(self, key: str, button: Any, clicks: int) -> None:
        """Ask for confirmation at the first click, and forget the work at the second."""
        if clicks == 1:
            button.param.update(label="Forget it for good", color="error", variant="contained")
        else:
            self.controller.store.forget(key)
