"""The control that says where the user's work is kept."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.storage.autosave import MAX_BYTES, MAX_FILES
from ..study.storage.entries import StudyEntry
from ..study.storage.listing import by_network, date_of
from ..toolkit.markup import HtmlPane, notes, tag
from ..toolkit.view import View
from ..toolkit.widgets import dialog

_USER_DATA = "names, rules, a start, pins or references"
_LIMITS = f"{MAX_FILES} networks or {MAX_BYTES / 2**30:g} GB"
_VERSION_STYLES = {"border-left": "3px solid rgba(18, 137, 158, 0.5)", "padding-left": "6px"}


class _Row(NamedTuple):
    """What the dialog shows of one study. `heading` is empty unless its network has several versions."""

    key: str
    title: str
    details: str
    heading: str
    is_first: bool
    can_be_carried: bool


class SavedWorkControl(View):
    """A line that says how the work is being kept, with a warning under it if some could be lost.

    A click on the line opens a dialog that lists the kept work. There the user can have any of it forgotten,
    or carry over another version of the network on show.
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
            description="See what is kept, carry over another version, or forget it.",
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
        what = "Each network keeps its settings, references, names, rules and pins"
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
        own_key = self.state.data.key
        rows = [
            _Row(
                entry.key,
                entry.title,
                _details(entry, entries, is_on_show=entry.key == own_key),
                heading=counted(len(versions), "version") + " of one network" if len(versions) > 1 else "",
                is_first=entry is versions[0],
                can_be_carried=own_key in {other.key for other in versions} - {entry.key},
            )
            for versions in by_network(entries)
            for entry in versions
        ]
        if rows != self._listed:
            self._listed = rows
            nothing = HtmlPane("nothing-kept", tag("div", "Nothing yet.", css="muted"), margin=4).panel
            self._rows.objects = [part for row in rows for part in self._make_parts(row)] or [nothing]

    def _make_parts(self, row: _Row) -> Iterator[Any]:
        """Yield a row, and before it the heading of any versions that it is the first of."""
        if row.heading and row.is_first:
            yield HtmlPane(
                "kept-versions", tag("div", row.heading, css="heading"), margin=(10, 4, 2, 4)
            ).panel
        about = tag("div", row.title, tag("div", row.details, css="muted"), style="overflow-wrap: anywhere")
        text = HtmlPane("kept-entry", about, margin=4, styles={"flex": "1 1 200px"})
        small = {"variant": "outlined", "size": "small", "align": "center", "margin": 4}
        buttons = [pmui.Button(label="Forget", **small)]
        self.on_input(buttons[0], partial(self._forget, row.key, buttons[0]), "clicks")
        if row.can_be_carried:
            tooltip = "Take its range, names, rules and result to the version on show."
            buttons.insert(0, pmui.Button(label="Carry over", description=tooltip, **small))
            self.on_input(buttons[0], lambda _: self._carry_over(row.key), "clicks")
        styles = {"flex-wrap": "wrap"} | (_VERSION_STYLES if row.heading else {})
        together = pn.Row(*buttons, align="center", margin=0)
        yield pn.Row(text.panel, together, sizing_mode="stretch_width", margin=0, styles=styles)

    def _carry_over(self, key: str) -> None:
        self._dialog.open = False
        self.controller.carrier.carry_over(key)

    def _forget(self, key: str, button: Any, clicks: int) -> None:
        """Ask for confirmation at the first click, and forget the work at the second."""
        if clicks == 1:
            button.param.update(label="Forget it for good", color="error", variant="contained")
        else:
            self.controller.store.forget(key)


def _details(entry: StudyEntry, entries: Sequence[StudyEntry], is_on_show: bool) -> str:
    """Return a line such as "First opened 3 Mar 2026 · 2 names · 5 rules"."""
    counts = {"name": entry.n_names, "rule": entry.n_rules, "pin": entry.n_pins}
    parts = [f"First opened {date_of(entry, entries)}"]
    parts += [counted(count, noun) for noun, count in counts.items() if count]
    return " · ".join([*parts, "on show"] if is_on_show else parts)
