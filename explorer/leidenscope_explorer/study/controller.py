"""One page's stay: it shows one study at a time, and all that the user does goes into that study."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import leidenscope as ls
from leidenscope.atlases import AtlasName
from leidenscope.errors import counted
from leidenscope.settings import OPTIONS

from .searcher import Searcher
from .state.dataset import Dataset, example_key
from .state.groups import ADJUSTMENTS, DETAILS, LESSON, SETUP, cleared_outcome, defaults
from .state.origin import Origin
from .state.page_state import State
from .state.result import MeasuredResult, SearchResult
from .state.search_options import settings_of
from .state.setup import checked_setup
from .state.snapshot import Snapshot
from .storage.address import Link, options_left_out, read_query
from .storage.entries import Entry
from .storage.opening import FIRST_EXAMPLE, open_snapshot
from .storage.store import Store, Study
from .wording import explain
from .worker import Worker

_GONE = (
    "This is not the network that the link names, which is not kept here. "
    "Open its file, or ask the link's sender for the workspace."
)

Changes = Mapping[str, Any]


class Controller:
    """`start` is what the command line named; without it a page opens on the visitor's latest work."""

    def __init__(
        self, store: Store, worker: Worker, start: Snapshot | None, query: Mapping[str, str]
    ) -> None:
        self.state, self.store, self.worker, self._start = State(), store, worker, start
        self._study: Study | None = None
        # Each gives a title and a way to draw a figure, while its part of the page is on show.
        self.figures: list[Callable[[], tuple[str, Callable[[], Callable[[str], bytes]]] | None]] = []
        self._loading = worker.lane("files", self._failed)
        self._searcher = Searcher(self.state, worker, lambda: self.snapshot)
        self.state.watch(self._keep_setup, *SETUP, "dataset", "dragging", "lesson")
        self.state.watch(self._keep_result, "result", "dragging")
        store.listeners.append(self._listen)
        try:
            link = read_query(query)
            self._follow(self._reader_of(link)(), link)
        except ls.InputError as error:
            self._show(self._fallback())
            self.state.outcome.message = explain(error)

    @property
    def study(self) -> Study:
        assert self._study is not None
        return self._study

    @property
    def snapshot(self) -> Snapshot:
        return self.study.snapshot

    def close(self) -> None:
        self.worker.close()
        self.store.listeners.remove(self._listen)
        self.store.leave(self.study)

    # Turning to another network. If that fails, the one on show stays.

    def go_to(self, query: Mapping[str, str]) -> None:
        """Follow an address, as after Back or Forward."""
        try:
            link = read_query(query)
            read, changes = self._reader_of(link), None if link is None else link.changes
            self._load("Opening", read, lambda snapshot: self._follow(snapshot, link), changes, afresh=True)
        except ls.InputError as error:
            self._loading.cancel()
            self._failed(error)

    def resume(self, key: str, changes: Changes | None = None) -> None:
        if (read := self.store.reader(key)) is None:
            raise ls.InputError("That work is no longer kept. Open its file again.")
        self._load("Opening", read, lambda snapshot: self._show(snapshot, changes), changes)

    def open_example(self, origin: Origin, changes: Changes | None = None, afresh: bool = False) -> None:
        """`changes` go over the setup that it was left with or, `afresh`, over the one that it opens with."""
        read = self._example_reader(origin)
        self._load(f"Loading {origin.title}", read, lambda snapshot: self._show(snapshot, changes, afresh))

    def open(self, snapshot: Snapshot, as_saved: bool = False) -> None:
        """A file that was opened before brings back its work, but a workspace opens `as_saved`."""
        snapshot = self.store.apart(snapshot) if as_saved else snapshot
        title = snapshot.dataset.origin.title
        namesake = next((each for each in self.store.entries() if each.origin.title == title), None)
        if self.store.reader(snapshot.key) is not None:
            self.resume(snapshot.key, snapshot.dataset.adjustments._asdict())
        elif not as_saved and namesake and (read := self.store.reader(namesake.key)):
            self._load(
                "Opening",
                lambda: snapshot.migrate_from(read),
                lambda migrated: self._succeed(migrated, namesake),
            )
        else:
            self._loading.cancel()
            self._show(snapshot)

    # Working on it.

    def close_lesson(self) -> None:
        """An example that the user had worked on comes back as it was left."""
        if self.snapshot.touched:
            self.resume(self.snapshot.key)
        else:
            self.state.update(**defaults(*LESSON))

    def choose_reference(self, name: str) -> None:
        self.state.update(**self._reference(name, self.state.data.dataset))

    def choose_atlas(self, name: AtlasName | None) -> None:
        """If the nodes contradict it, the message says so and nothing changes."""
        dataset, wanted = self.state.data.dataset, self.state.adjustments._replace(atlas=name)

        def show(_: Dataset) -> None:
            # The earlier atlas's networks may have lent their names.
            if self.snapshot.names.given and self.state.adjusting.atlas is not None:
                self._change(self.snapshot.with_names(self.snapshot.names.typed))
            adjusted = self.as_shown().adjusted(self.state.adjustments._replace(atlas=name))
            self._show(self.snapshot, adjusted.setup)

        self.state.update(activity="Placing the nodes", message="")
        self._loading.submit(lambda _: dataset.adjusted(wanted), show)

    def add_reference(self, reference: ls.Partition, name: str) -> None:
        self._change(self.snapshot.with_reference(reference, name))
        self.choose_reference(name)

    def rename(self, result: SearchResult, community: int, text: str) -> None:
        """`result` is the one that the user saw, which a newer one may have replaced by now."""
        if self.snapshot.dataset.adjustable.adjustments_of(result.partition.network) is not None:
            self._change(self.snapshot.with_name(result, community, text))

    def name_after_reference(self) -> None:
        if (reference := self.state.data.reference) is not None:
            self._change(self.snapshot.with_names(self.snapshot.names.after(reference)))

    def pin(self) -> None:
        if self.state.outcome.result is not None:
            self._change(self.snapshot.with_pin(self.state.outcome.result))
            self.state.details.compared_right = ""  # which stands for the newest pin that differs

    def unpin(self, title: str) -> None:
        self._change(self.snapshot.without_pin(title))

    def adopt(self, partition: ls.Partition) -> None:
        """Show the exact solver's partition for the current settings."""
        if (earlier := self.state.current) is not None:
            coloring = self.snapshot.names.color(partition, earlier.coloring)
            exact = SearchResult("exact", earlier.settings, coloring, adjustments=earlier.adjustments)
            self._change(replace(self.snapshot.with_result(exact), touched=True))
            self._searcher.show(
                MeasuredResult.of(earlier.dataset, exact, earlier.plain.partition, self.state.data.reference)
            )

    def give_up_exact(self) -> None:
        """Return to what the search finds with the current settings."""
        if (result := self.state.current) is not None and result.found_by == "exact":
            self._change(self.snapshot.without_result(result))
            self._searcher.search()

    def as_shown(self) -> Snapshot:
        """For an export: with this page's setup, whatever another tab or a lesson has done."""
        snapshot = replace(self.snapshot, dataset=self.state.data.dataset, setup=self._setup())
        if (result := self.state.current) is not None:
            snapshot = replace(snapshot, results=(result.bare(),))
        return snapshot

    def about_link(self) -> str:
        """For whom the page's address opens, and what it leaves out."""
        is_offered = self.state.data.dataset.origin.is_linkable or (
            self._start and self._start.key == self.snapshot.key
        )
        if not is_offered:
            return (
                "Others cannot open it, as they lack your network. Send them the web page or the workspace."
            )
        reach = "on this computer only, unless you start the explorer with --host"
        reach = "for all who can reach this server" if self.store.is_shared else reach
        is_exact = self.state.current is not None and self.state.current.found_by == "exact"
        lacking = ["names", "pins", *(f"“{OPTIONS[name].label}”" for name in options_left_out(self.state))]
        if is_exact:
            lacking.append("the exact solver's partition")
        return f"It opens {reach}. It holds the settings, but not {', '.join(lacking[:-1])} or {lacking[-1]}."

    def note_exported(self, snapshot: Snapshot) -> None:
        if (study := self.store.studies.get(snapshot.key)) is not None:
            study.exported = snapshot
            self._listen()

    def _example_reader(self, origin: Origin) -> Callable[[], Snapshot]:
        return self.store.reader(example_key(origin)) or (lambda: open_snapshot(origin))

    def _reader_of(self, link: Link | None) -> Callable[[], Snapshot]:
        if link is not None and link.origin is not None:
            return self._example_reader(link.origin)
        start = self._start
        keys = [link.key] if link else [start.key] if start else [each.key for each in self.store.entries()]
        if keys and (read := self.store.reader(keys[0])):
            return read
        if link is not None and link.key != (start and start.key):
            raise ls.InputError(_GONE)
        return self._fallback

    def _fallback(self) -> Snapshot:
        """What the command line named, or the first example; blank only if its kept file is damaged."""
        first = self._start or open_snapshot(FIRST_EXAMPLE)
        try:
            return (self.store.reader(first.key) or (lambda: first))()
        except ls.InputError:
            return first

    def _load(
        self,
        activity: str,
        read: Callable[[], Snapshot],
        show: Callable[[Snapshot], None],
        changes: Changes | None = None,
        afresh: bool = False,
    ) -> None:
        """The network that `changes` ask for is built meanwhile, and held until `show` has used it."""

        def load(_: object) -> tuple[Snapshot, Snapshot]:
            snapshot = read()
            return snapshot, snapshot if changes is None else _adjusted(snapshot, changes, afresh)[0]

        self.state.outcome.activity = activity
        self._loading.submit(load, lambda loaded: show(loaded[0]))

    def _succeed(self, migrated: Snapshot, earlier: Entry) -> None:
        self._show(migrated)
        if earlier.pins:
            pins = counted(earlier.pins, "pin")
            self.state.outcome.message = (
                f"The file's earlier version stays listed under Network, with its {pins}."
            )

    def _failed(self, error: Exception) -> None:
        self.state.update(message=explain(error), activity="")

    def _follow(self, snapshot: Snapshot, link: Link | None) -> None:
        if link is None:
            self._show(snapshot)
            return
        adjusted, _ = _adjusted(snapshot, link.changes, afresh=True)
        changes = link.changes_to(adjusted)
        linked = checked_setup(adjusted.dataset, changes)
        # A reload also brings back what an address has no room for.
        is_as_left = settings_of(linked) == settings_of(snapshot.setup)
        details = {name: snapshot.setup[name] for name in DETAILS} if is_as_left else {}
        self._show(snapshot, details | changes, afresh=True)
        if lacking := [OPTIONS[name].label for name in link.saved if name not in changes]:
            self.state.outcome.message = (
                f"The link sets “{'” and “'.join(lacking)}” to values that are not kept here, so this result "
                "is without them. Ask the link's sender for the workspace."
            )

    def _show(self, snapshot: Snapshot, changes: Changes | None = None, afresh: bool = False) -> None:
        changes, left = changes or {}, self._study
        snapshot = study.snapshot if (study := self.store.studies.get(snapshot.key)) else snapshot
        adjusted, trouble = _adjusted(snapshot, changes, afresh)
        dataset = adjusted.dataset
        setup = checked_setup(dataset, {**({} if afresh else adjusted.setup), **changes})
        self._study = self.store.take(snapshot)
        if left is not None:
            self.store.leave(left)
        values = setup | self._reference(setup["reference_name"], dataset) | self._shared(dataset)
        values |= defaults(*LESSON) | {name: changes[name] for name in LESSON if name in changes}
        if left is not self._study:
            values |= cleared_outcome() | {"open_count": self.state.data.open_count + 1}
        if left is not self._study or dataset is not self.state.data.dataset:
            values["dataset"] = dataset
        self.state.update(**values | {"key": snapshot.key, "activity": ""})
        if trouble:
            self.state.outcome.message = trouble
        self._keep_setup()

    def _reference(self, name: str, dataset: Dataset) -> dict[str, Any]:
        reference = replace(self.snapshot, dataset=dataset).reference(name)
        return {"reference": reference, "reference_name": "" if reference is None else name}

    def _shared(self, dataset: Dataset) -> dict[str, Any]:
        """Another tab may have left the work with another atlas, and so with other columns."""
        return {
            "pins": self.snapshot.pins,
            "references": replace(self.snapshot, dataset=dataset).reference_names,
        }

    def _change(self, snapshot: Snapshot) -> None:
        self.store.change(self.study, snapshot, soon=True)
        self._catch_up()

    def _listen(self) -> None:
        self.worker.post(self._catch_up)

    def _catch_up(self) -> None:
        """With what was done to the study, here or in another tab."""
        state = self.state
        if self.store.studies.get(state.data.key) is not self._study:
            self._show_afresh()
            return
        shared = self._shared(state.data.dataset)
        shared = {name: value for name, value in shared.items() if state.value(name) is not value}
        if (
            state.outcome.result
            and (names := self.snapshot.names.texts(state.outcome.result.partition))
            != state.outcome.result.names
        ):
            shared["result"] = replace(state.outcome.result, names=names)
        state.update(**shared, store_changes=state.data.store_changes + 1)

    def _show_afresh(self) -> None:
        """The study was forgotten."""
        dataset = self.state.data.dataset
        self._show(
            Snapshot.on(dataset.adjusted(dataset.unadjusted))
            if dataset.origin.kind == "example"
            else self._fallback()
        )

    def _setup(self) -> dict[str, Any]:
        """An adjustment counts once its network is on show."""
        return self.state.values(*SETUP) | self.state.data.dataset.adjustments._asdict()

    def _keep_setup(self, *_: object) -> None:
        """A lesson only borrows the controls."""
        state, setup = self.state, self._setup()
        if not state.browser.dragging and not state.teaching.lesson and setup != self.snapshot.setup:
            snapshot = replace(self.snapshot, dataset=state.data.dataset, setup=setup, touched=True)
            self.store.change(self.study, snapshot, soon=False)

    def _keep_result(self, *_: object) -> None:
        if not self.state.browser.dragging and (result := self.state.current) is not None:
            self.store.change(self.study, self.snapshot.with_result(result), soon=False)


def _adjusted(snapshot: Snapshot, changes: Changes, afresh: bool) -> tuple[Snapshot, str]:
    """With the adjustments among `changes`; or else as it is, and why."""
    dataset = snapshot.dataset
    start = dataset.unadjusted if afresh else dataset.adjustments
    try:
        return snapshot.adjusted(
            start._replace(**{name: changes[name] for name in ADJUSTMENTS if name in changes})
        ), ""
    except ls.InputError as error:
        return snapshot, explain(error)
