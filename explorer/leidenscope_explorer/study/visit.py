"""One page's stay: it shows one study at a time, and all that the user does goes into that study."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import leidenscope as ls

from .address import Link, read_query
from .document import example_key
from .opening import FIRST_EXAMPLE, open_work
from .origin import Origin
from .result import Found, Result
from .searching import Searching
from .shelf import Shelf, Study
from .state import (
    DETAILS,
    LESSON,
    SETUP,
    State,
    checked_setup,
    defaults,
    passing_defaults,
    settings_of,
)
from .wording import explain
from .work import Work
from .worker import Worker

_GONE = "The network that this address names is not kept here. Open its file again."

Changes = Mapping[str, Any]


class Visit:
    """`start` is what the command line named; without it a page opens on the visitor's latest work."""

    def __init__(self, shelf: Shelf, worker: Worker, start: Work | None, query: Mapping[str, str]) -> None:
        self.state, self.shelf, self.worker, self._start = State(), shelf, worker, start
        self._study: Study | None = None
        # Each gives a title and a way to draw a figure, while its part of the page is on show.
        self.figures: list[Callable[[], tuple[str, Callable[[], Callable[[str], bytes]]] | None]] = []
        self._loading = worker.lane("files", self._failed)
        self._searching = Searching(self.state, worker, lambda: self.work)
        self.state.param.watch(self._keep_setup, [*SETUP, "dragging", "lesson"])
        self.state.param.watch(self._keep_result, ["result", "dragging"])
        shelf.listeners.append(self._listen)
        try:
            link = read_query(query)
            self._follow(self._reader_of(link)(), link)
        except ls.InputError as error:
            self._show(self._fallback())
            self.state.message = explain(error)

    @property
    def study(self) -> Study:
        assert self._study is not None
        return self._study

    @property
    def work(self) -> Work:
        return self.study.work

    def close(self) -> None:
        self.worker.close()
        self.shelf.listeners.remove(self._listen)
        self.shelf.leave(self.study)

    # Turning to another network. If that fails, the one on show stays.

    def go_to(self, query: Mapping[str, str]) -> None:
        """Follow an address, as after Back or Forward."""
        try:
            link = read_query(query)
            self._load("Opening", self._reader_of(link), lambda work: self._follow(work, link))
        except ls.InputError as error:
            self._loading.cancel()
            self._failed(error)

    def resume(self, key: str) -> None:
        if (read := self.shelf.reader(key)) is None:
            raise ls.InputError("That work is no longer kept. Open its file again.")
        self._load("Opening", read, self._show)

    def open_example(self, origin: Origin, changes: Changes | None = None, afresh: bool = False) -> None:
        """`changes` go over the setup that it was left with or, `afresh`, over the one that it opens with."""
        read = self._example_reader(origin)
        self._load(f"Loading {origin.title}", read, lambda work: self._show(work, changes, afresh))

    def open(self, work: Work, as_saved: bool = False) -> None:
        """A file that was opened before brings back its work, but a workspace opens `as_saved`."""
        work = self.shelf.apart(work) if as_saved else work
        title = work.document.origin.title
        namesake = next((each.key for each in self.shelf.entries() if each.origin.title == title), "")
        if self.shelf.reader(work.key) is not None:
            self.resume(work.key)
        elif not as_saved and (read := self.shelf.reader(namesake)):
            self._load("Opening", lambda: work.heir_of(read), self._show)
        else:
            self._loading.cancel()
            self._show(work)

    # Working on it.

    def choose_reference(self, name: str) -> None:
        self.state.param.update(**self._reference(name))

    def add_reference(self, reference: ls.Partition, name: str) -> None:
        self._change(self.work.with_reference(reference, name))
        self.choose_reference(name)

    def rename(self, result: Found, community: int, text: str) -> None:
        """`result` is the one that the user saw, which a newer one may have replaced by now."""
        if result.partition.network is self.work.document.network:
            self._change(self.work.with_name(result, community, text))

    def pin(self) -> None:
        if self.state.result is not None:
            self._change(self.work.with_pin(self.state.result))
            self.state.compared_right = ""  # which stands for the newest pin

    def unpin(self, title: str) -> None:
        self._change(self.work.without_pin(title))

    def adopt(self, partition: ls.Partition) -> None:
        """Show the exact solver's partition for the current settings."""
        if (earlier := self.state.current) is not None:
            colored = self.work.names.color(partition, earlier.found)
            exact = Found("exact", earlier.settings, colored)
            self._change(replace(self.work.with_result(exact), touched=True))
            self._searching.show(
                Result.of(earlier.document, exact, earlier.plain.partition, self.state.reference)
            )

    def as_shown(self) -> Work:
        """For an export: with this page's setup, whatever another tab or a lesson has done."""
        work = replace(self.work, setup=self.state.values(*SETUP))
        if (result := self.state.current) is not None:
            work = replace(work, results=(result.bare(),))
        return work

    def note_exported(self, work: Work) -> None:
        if (study := self.shelf.studies.get(work.key)) is not None:
            study.exported = work
            self._listen()

    def _example_reader(self, origin: Origin) -> Callable[[], Work]:
        return self.shelf.reader(example_key(origin)) or (lambda: open_work(origin))

    def _reader_of(self, link: Link | None) -> Callable[[], Work]:
        if link is not None and link.origin is not None:
            return self._example_reader(link.origin)
        start = self._start
        keys = [link.key] if link else [start.key] if start else [each.key for each in self.shelf.entries()]
        if keys and (read := self.shelf.reader(keys[0])):
            return read
        if link is not None and link.key != (start and start.key):
            raise ls.InputError(_GONE)
        return self._fallback

    def _fallback(self) -> Work:
        """What the command line named, or the first example; blank only if its kept file is damaged."""
        first = self._start or open_work(FIRST_EXAMPLE)
        try:
            return (self.shelf.reader(first.key) or (lambda: first))()
        except ls.InputError:
            return first

    def _load(self, activity: str, read: Callable[[], Work], show: Callable[[Work], None]) -> None:
        self.state.activity = activity
        self._loading.submit(lambda _: read(), show)

    def _failed(self, error: Exception) -> None:
        self.state.param.update(message=explain(error), activity="")

    def _follow(self, work: Work, link: Link | None) -> None:
        if link is None:
            self._show(work)
            return
        changes = link.changes_to(work)
        linked = checked_setup(work.document, changes)
        # A reload also brings back what an address has no room for.
        is_as_left = settings_of(linked) == settings_of(work.setup)
        details = {name: work.setup[name] for name in DETAILS} if is_as_left else {}
        self._show(work, details | changes, afresh=True)

    def _show(self, work: Work, changes: Changes | None = None, afresh: bool = False) -> None:
        changes, left = changes or {}, self._study
        work = study.work if (study := self.shelf.studies.get(work.key)) else work
        setup = checked_setup(work.document, {**({} if afresh else work.setup), **changes})
        self._study = self.shelf.take(work)
        if left is not None:
            self.shelf.leave(left)
        values = setup | self._reference(setup["reference_name"]) | self._shared()
        values |= defaults(*LESSON) | {name: changes[name] for name in LESSON if name in changes}
        if left is not self._study:
            values |= passing_defaults() | {"document": work.document, "opened": self.state.opened + 1}
        self.state.param.update(**values, key=work.key, activity="")
        self._keep_setup()

    def _reference(self, name: str) -> dict[str, Any]:
        reference = self.work.reference(name)
        return {"reference": reference, "reference_name": "" if reference is None else name}

    def _shared(self) -> dict[str, Any]:
        return {"pins": self.work.pins, "references": self.work.reference_names}

    def _change(self, work: Work) -> None:
        self.shelf.change(self.study, work, soon=True)
        self._catch_up()

    def _listen(self) -> None:
        self.worker.post(self._catch_up)

    def _catch_up(self) -> None:
        """With what was done to the study, here or in another tab."""
        state = self.state
        if self.shelf.studies.get(state.key) is not self._study:
            self._show_afresh()
            return
        shared = {name: value for name, value in self._shared().items() if getattr(state, name) is not value}
        if state.result and (names := self.work.names.texts(state.result.partition)) != state.result.names:
            shared["result"] = replace(state.result, names=names)
        state.param.update(**shared, shelf_changes=state.shelf_changes + 1)

    def _show_afresh(self) -> None:
        """The study was forgotten."""
        document = self.state.document
        self._show(Work.on(document) if document.origin.kind == "example" else self._fallback())

    def _keep_setup(self, *_: object) -> None:
        """A lesson only borrows the controls."""
        setup = self.state.values(*SETUP)
        if not self.state.dragging and not self.state.lesson and setup != self.work.setup:
            self.shelf.change(self.study, replace(self.work, setup=setup, touched=True), soon=False)

    def _keep_result(self, *_: object) -> None:
        if not self.state.dragging and (result := self.state.current) is not None:
            self.shelf.change(self.study, self.work.with_result(result), soon=False)
