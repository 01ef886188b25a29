"""One page's stay: it shows one study at a time, and all that the user does goes into that study."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import leidenscope as ls
from leidenscope.atlases import AtlasName
from leidenscope.errors import counted

from .address import Link, read_query
from .document import Document, example_key
from .entries import Entry
from .opening import FIRST_EXAMPLE, open_work
from .origin import Origin
from .result import Found, Result
from .searching import Searching
from .shelf import Shelf, Study
from .state import (
    ADJUSTMENTS,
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

_GONE = (
    "This is not the network that the link names, which is not kept here. "
    "Open its file, or ask the link's sender for the workspace."
)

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
        self.state.param.watch(self._keep_setup, [*SETUP, "document", "dragging", "lesson"])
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
            read, changes = self._reader_of(link), None if link is None else link.changes
            self._load("Opening", read, lambda work: self._follow(work, link), changes, afresh=True)
        except ls.InputError as error:
            self._loading.cancel()
            self._failed(error)

    def resume(self, key: str, changes: Changes | None = None) -> None:
        if (read := self.shelf.reader(key)) is None:
            raise ls.InputError("That work is no longer kept. Open its file again.")
        self._load("Opening", read, lambda work: self._show(work, changes), changes)

    def open_example(self, origin: Origin, changes: Changes | None = None, afresh: bool = False) -> None:
        """`changes` go over the setup that it was left with or, `afresh`, over the one that it opens with."""
        read = self._example_reader(origin)
        self._load(f"Loading {origin.title}", read, lambda work: self._show(work, changes, afresh))

    def open(self, work: Work, as_saved: bool = False) -> None:
        """A file that was opened before brings back its work, but a workspace opens `as_saved`."""
        work = self.shelf.apart(work) if as_saved else work
        title = work.document.origin.title
        namesake = next((each for each in self.shelf.entries() if each.origin.title == title), None)
        if self.shelf.reader(work.key) is not None:
            self.resume(work.key, work.document.adjustments._asdict())
        elif not as_saved and namesake and (read := self.shelf.reader(namesake.key)):
            self._load("Opening", lambda: work.heir_of(read), lambda heir: self._succeed(heir, namesake))
        else:
            self._loading.cancel()
            self._show(work)

    # Working on it.

    def close_lesson(self) -> None:
        """An example that the user had worked on comes back as it was left."""
        if self.work.touched:
            self.resume(self.work.key)
        else:
            self.state.param.update(**defaults(*LESSON))

    def choose_reference(self, name: str) -> None:
        self.state.param.update(**self._reference(name, self.state.document))

    def choose_atlas(self, name: AtlasName | None) -> None:
        """If the nodes contradict it, the message says so and nothing changes."""
        document, wanted = self.state.document, self.state.adjustments._replace(atlas=name)

        def show(_: Document) -> None:
            # The earlier atlas's networks may have lent their names.
            if self.work.names.given and self.state.atlas is not None:
                self._change(self.work.with_names(self.work.names.typed))
            adjusted = self.as_shown().adjusted(self.state.adjustments._replace(atlas=name))
            self._show(self.work, adjusted.setup)

        self.state.param.update(activity="Placing the nodes", message="")
        self._loading.submit(lambda _: document.adjusted(wanted), show)

    def add_reference(self, reference: ls.Partition, name: str) -> None:
        self._change(self.work.with_reference(reference, name))
        self.choose_reference(name)

    def rename(self, result: Found, community: int, text: str) -> None:
        """`result` is the one that the user saw, which a newer one may have replaced by now."""
        if self.work.document.adjustable.adjustments_of(result.partition.network) is not None:
            self._change(self.work.with_name(result, community, text))

    def name_after_reference(self) -> None:
        if (reference := self.state.reference) is not None:
            self._change(self.work.with_names(self.work.names.after(reference)))

    def pin(self) -> None:
        if self.state.result is not None:
            self._change(self.work.with_pin(self.state.result))
            self.state.compared_right = ""  # which stands for the newest pin that differs

    def unpin(self, title: str) -> None:
        self._change(self.work.without_pin(title))

    def adopt(self, partition: ls.Partition) -> None:
        """Show the exact solver's partition for the current settings."""
        if (earlier := self.state.current) is not None:
            colored = self.work.names.color(partition, earlier.found)
            exact = Found("exact", earlier.settings, colored, adjustments=earlier.adjustments)
            self._change(replace(self.work.with_result(exact), touched=True))
            self._searching.show(
                Result.of(earlier.document, exact, earlier.plain.partition, self.state.reference)
            )

    def give_up_exact(self) -> None:
        """Return to what the search finds with the current settings."""
        if (result := self.state.current) is not None and result.stage == "exact":
            self._change(self.work.without_result(result))
            self._searching.search()

    def as_shown(self) -> Work:
        """For an export: with this page's setup, whatever another tab or a lesson has done."""
        work = replace(self.work, document=self.state.document, setup=self._setup())
        if (result := self.state.current) is not None:
            work = replace(work, results=(result.bare(),))
        return work

    def about_link(self) -> str:
        """For whom the page's address opens, and what it leaves out."""
        is_offered = self.state.document.origin.is_linkable or (
            self._start and self._start.key == self.work.key
        )
        if not is_offered:
            return (
                "Others cannot open it, as they lack your network. Send them the web page or the workspace."
            )
        reach = "on this computer only, unless you start the explorer with --host"
        reach = "for all who can reach this server" if self.shelf.is_shared else reach
        is_exact = self.state.current is not None and self.state.current.stage == "exact"
        lacking = "names, pins or the exact solver's partition" if is_exact else "names or pins"
        return f"It opens {reach}. It holds the settings, but not {lacking}."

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

    def _load(
        self,
        activity: str,
        read: Callable[[], Work],
        show: Callable[[Work], None],
        changes: Changes | None = None,
        afresh: bool = False,
    ) -> None:
        """The network that `changes` ask for is built meanwhile, and held until `show` has used it."""

        def load(_: object) -> tuple[Work, Work]:
            work = read()
            return work, work if changes is None else _adjusted(work, changes, afresh)[0]

        self.state.activity = activity
        self._loading.submit(load, lambda loaded: show(loaded[0]))

    def _succeed(self, heir: Work, earlier: Entry) -> None:
        self._show(heir)
        if earlier.pins:
            pins = counted(earlier.pins, "pin")
            self.state.message = f"The file's earlier version stays listed under Network, with its {pins}."

    def _failed(self, error: Exception) -> None:
        self.state.param.update(message=explain(error), activity="")

    def _follow(self, work: Work, link: Link | None) -> None:
        if link is None:
            self._show(work)
            return
        adjusted, _ = _adjusted(work, link.changes, afresh=True)
        changes = link.changes_to(adjusted)
        linked = checked_setup(adjusted.document, changes)
        # A reload also brings back what an address has no room for.
        is_as_left = settings_of(linked) == settings_of(work.setup)
        details = {name: work.setup[name] for name in DETAILS} if is_as_left else {}
        self._show(work, details | changes, afresh=True)

    def _show(self, work: Work, changes: Changes | None = None, afresh: bool = False) -> None:
        changes, left = changes or {}, self._study
        work = study.work if (study := self.shelf.studies.get(work.key)) else work
        adjusted, trouble = _adjusted(work, changes, afresh)
        document = adjusted.document
        setup = checked_setup(document, {**({} if afresh else adjusted.setup), **changes})
        self._study = self.shelf.take(work)
        if left is not None:
            self.shelf.leave(left)
        values = setup | self._reference(setup["reference_name"], document) | self._shared(document)
        values |= defaults(*LESSON) | {name: changes[name] for name in LESSON if name in changes}
        if left is not self._study:
            values |= passing_defaults() | {"opened": self.state.opened + 1}
        if left is not self._study or document is not self.state.document:
            values["document"] = document
        self.state.param.update(**values, key=work.key, activity="")
        if trouble:
            self.state.message = trouble
        self._keep_setup()

    def _reference(self, name: str, document: Document) -> dict[str, Any]:
        reference = replace(self.work, document=document).reference(name)
        return {"reference": reference, "reference_name": "" if reference is None else name}

    def _shared(self, document: Document) -> dict[str, Any]:
        """Another tab may have left the work with another atlas, and so with other columns."""
        return {"pins": self.work.pins, "references": replace(self.work, document=document).reference_names}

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
        shared = self._shared(state.document)
        shared = {name: value for name, value in shared.items() if getattr(state, name) is not value}
        if state.result and (names := self.work.names.texts(state.result.partition)) != state.result.names:
            shared["result"] = replace(state.result, names=names)
        state.param.update(**shared, shelf_changes=state.shelf_changes + 1)

    def _show_afresh(self) -> None:
        """The study was forgotten."""
        document = self.state.document
        self._show(
            Work.on(document.adjusted(document.unadjusted))
            if document.origin.kind == "example"
            else self._fallback()
        )

    def _setup(self) -> dict[str, Any]:
        """An adjustment counts once its network is on show."""
        return self.state.values(*SETUP) | self.state.document.adjustments._asdict()

    def _keep_setup(self, *_: object) -> None:
        """A lesson only borrows the controls."""
        state, setup = self.state, self._setup()
        if not state.dragging and not state.lesson and setup != self.work.setup:
            work = replace(self.work, document=state.document, setup=setup, touched=True)
            self.shelf.change(self.study, work, soon=False)

    def _keep_result(self, *_: object) -> None:
        if not self.state.dragging and (result := self.state.current) is not None:
            self.shelf.change(self.study, self.work.with_result(result), soon=False)


def _adjusted(work: Work, changes: Changes, afresh: bool) -> tuple[Work, str]:
    """With the adjustments among `changes`; or else as it is, and why."""
    document = work.document
    start = document.unadjusted if afresh else document.adjustments
    try:
        return work.adjusted(
            start._replace(**{name: changes[name] for name in ADJUSTMENTS if name in changes})
        ), ""
    except ls.InputError as error:
        return work, explain(error)
