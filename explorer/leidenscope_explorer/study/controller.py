"""The controller, which carries out what the user does in one page and records it in a study."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import leidenscope as ls
from leidenscope.atlases import AtlasName
from leidenscope.plotting.colors import Coloring
from leidenscope.settings import OPTIONS

from .advisor import Advisor
from .carrier import Carrier
from .comparer import Comparer
from .editor import Editor
from .measurer import Measurer
from .opener import Changes, Opener, try_adjusting
from .searcher import Searcher
from .state.dataset import Dataset
from .state.groups import LESSON, SETUP, cleared_outcome, defaults
from .state.page_state import State
from .state.result import MeasuredResult, SearchResult
from .state.setup import checked_setup
from .state.snapshot import Snapshot
from .storage.address import options_left_out
from .storage.store import Store, Study
from .suggester import Suggester, may_start_at_scale
from .wording import explain
from .worker import Worker

# Takes a format such as "png", and returns the file. It may run on any thread.
_DrawFigure = Callable[[str], bytes]
# A figure's title, and a function that notes what is on show at the moment and returns a way to draw that.
_ExportableFigure = tuple[str, Callable[[], _DrawFigure]]


class Controller:
    """Connects one page's state to the study that it shows. Use it from the page's event loop.

    Controls set plain settings in `state` themselves, and the controller copies those into the study. For
    all else, such as naming or pinning, they call its methods. What another page does to the same study is
    copied back into the state.

    Args:
        store: The studies of this page's visitor.
        worker: Runs this page's slow work on other threads.
        start: What the command line named. Without it, a page opens on the visitor's latest work.
        query: The query part of the page's address, which goes before `start` if it names a network.

    Attributes:
        editor: Carries out edits by hand and changes of the rules, and undoes them.
        opener: Turns the page to another network.
        suggester: Finds the scales of the network on show.
        carrier: Offers to carry over the work on another version of the network.
        figures: For each view with a figure to export, a function that returns it, or None while hidden.
    """

    def __init__(
        self, store: Store, worker: Worker, start: Snapshot | None, query: Mapping[str, str]
    ) -> None:
        self.state, self.store, self.worker = State(), store, worker
        self.figures: list[Callable[[], _ExportableFigure | None]] = []
        self._study: Study | None = None
        # Opening a network and choosing an atlas share one runner, so that the later of the two wins.
        self._loading = worker.new_runner("files", self._show_error)
        self.opener = Opener(self.state, store, self._loading, start, self._show)
        self._searcher = Searcher(self.state, worker, lambda: self.snapshot)
        self._measurer = Measurer(self.state, worker)
        self._advisor = Advisor(self.state, worker)
        self._comparer = Comparer(self.state)
        self.editor = Editor(self.state, worker, self._searcher, lambda: self.snapshot, self._keep_edit)
        self.suggester = Suggester(self.state, worker, store, lambda: self.study)
        self.carrier = Carrier(self.state, worker, store, lambda: self.study, self._start_over)
        self.state.watch(self._record_setup, *SETUP, "dataset", "dragging", "lesson")
        self.state.watch(self._record_result, "result", "dragging")
        store.listeners.append(self._schedule_sync)
        self.opener.open_first(query)

    @property
    def study(self) -> Study:
        """The study on show."""
        assert self._study is not None
        return self._study

    @property
    def snapshot(self) -> Snapshot:
        """The study's latest snapshot. Its setup may be another page's; `as_shown` has this page's."""
        return self.study.snapshot

    def close(self) -> None:
        """Stop the page's work and release its study, once the page is gone."""
        self.worker.close()
        self.store.listeners.remove(self._schedule_sync)
        self.store.release(self.study)

    # The user's actions.

    def close_lesson(self) -> None:
        """End the lesson. If the user had worked on its example before, their own settings come back."""
        if self.snapshot.is_modified:
            self.opener.resume(self.snapshot.key)
        else:
            self.state.update(**defaults(*LESSON))

    def choose_reference(self, name: str) -> None:
        """Compare results with the reference of this name, or with none if there is no such reference."""
        self.state.update(**self._reference_fields(name, self.state.data.dataset))

    def choose_atlas(self, name: AtlasName | None) -> None:
        """Place the nodes by an atlas. If they do not fit it, the page says so and nothing changes."""
        dataset, wanted = self.state.data.dataset, self.state.adjustments._replace(atlas=name)

        def show(_: Dataset) -> None:
            # Names that were not typed may come from the networks of the earlier atlas.
            if self.snapshot.names.assignments and self.state.adjusting.atlas is not None:
                self._update_study(self.snapshot.with_names(self.snapshot.names.only_typed()))
            adjusted = self.as_shown().adjusted(self.state.adjustments._replace(atlas=name))
            self._show(self.snapshot, adjusted.setup)

        self.state.update(activity="Placing the nodes", message="")
        self._loading.submit(lambda _: dataset.adjusted(wanted), show)

    def add_reference(self, reference: ls.Partition, name: str) -> None:
        """Keep a reference that the user has loaded, and compare results with it."""
        self._update_study(self.snapshot.with_reference(reference, name))
        self.choose_reference(name)

    def rename(self, result: SearchResult, community: int, text: str) -> None:
        """Name a community of the result that the user saw, which a newer one may have replaced since.

        Nothing happens if the page has turned to another network meanwhile.
        """
        if self._is_of_this_network(result):
            self._update_study(self.snapshot.with_name(result, community, text))

    def pick_color(self, result: SearchResult, community: int, color: str) -> None:
        """Give a community a colour such as "#0a7cbf", or with an empty text its automatic one again.

        As in `rename`, the result is the one that the user saw.
        """
        if self._is_of_this_network(result):
            self._update_study(self.snapshot.with_color(result, community, color))

    def _is_of_this_network(self, result: SearchResult) -> bool:
        return self.snapshot.dataset.adjustable.adjustments_of(result.partition.network) is not None

    def name_after_reference(self) -> None:
        """Call each community that has no typed name after the reference group that it overlaps most."""
        if (reference := self.state.data.reference) is not None:
            self._update_study(self.snapshot.with_names(self.snapshot.names.with_names_from(reference)))

    def keep_colors_of_start(self, start: Coloring) -> None:
        """Have the communities that continue this start take its numbers and colours."""
        self._update_study(self.snapshot.with_names(self.snapshot.names.with_start(start)))

    def pin(self) -> None:
        """Keep the result on show, so that later ones can be compared with it."""
        if (result := self.state.result_to_keep) is not None:
            self._update_study(self.snapshot.with_pin(result))
            self.state.details.compared_right = ""  # which stands for the newest pin that differs

    def unpin(self, title: str) -> None:
        self._update_study(self.snapshot.without_pin(title))

    def use_exact_partition(self, partition: ls.Partition) -> None:
        """Show and keep the exact solver's partition as the result for the current settings."""
        current = self.state.current
        if current is None:
            return
        if current.found_by == "edited":  # which this replaces
            self.editor.record("Use the exact solver's partition")
        coloring = self.snapshot.names.coloring_for(partition, current.coloring)
        exact = SearchResult("exact", current.settings, coloring, adjustments=current.adjustments)
        self._update_study(replace(self.snapshot.with_result(exact), is_modified=True))
        self._searcher.show(
            MeasuredResult.of(current.dataset, exact, current.plain.partition, self.state.data.reference)
        )

    def discard_exact_partition(self) -> None:
        """Drop the exact solver's partition, and return to what the search finds with these settings."""
        if (result := self.state.current) is not None and result.found_by == "exact":
            self._update_study(self.snapshot.without_result(result))
            self._searcher.search()

    # Exporting and sharing.

    def as_shown(self) -> Snapshot:
        """Return the snapshot with this page's setup and result, for an export.

        The study's own snapshot may differ, because of another page or because a lesson is open.
        """
        snapshot = replace(self.snapshot, dataset=self.state.data.dataset, setup=self._shown_setup())
        if (result := self.state.current) is not None and result is self.state.result_to_keep:
            edited = (each for each in snapshot.without_result(result).results if each.found_by == "edited")
            snapshot = replace(snapshot, results=(*edited, result.without_measures()))
        return snapshot

    def note_exported(self, snapshot: Snapshot) -> None:
        """Record that the user has downloaded this snapshot, so that leaving needs no warning."""
        if (study := self.store.studies.get(snapshot.key)) is not None:
            study.exported = snapshot
            self._schedule_sync()

    def describe_link(self) -> str:
        """Return sentences that say who can open the page's address, and what it leaves out."""
        start = self.opener.start
        is_start = start is not None and start.key == self.snapshot.key
        if not (self.state.data.dataset.origin.is_linkable or is_start):
            return (
                "Others cannot open it, as they lack your network. Send them the web page or the workspace."
            )
        if self.store.is_shared:
            reach = "for all who can reach this server"
        else:
            reach = "on this computer only, unless you start the explorer with --host"
        omitted = [
            "names",
            "colours",
            "pins",
            *(f"“{OPTIONS[name].label}”" for name in options_left_out(self.state)),
        ]
        if self.state.current is not None and self.state.current.found_by == "exact":
            omitted.append("the exact solver's partition")
        if self.state.current is not None and self.state.current.found_by == "edited":
            omitted.append("the edited result")
        return f"It opens {reach}. It holds the settings, but not {', '.join(omitted[:-1])} or {omitted[-1]}."

    # From the study to the state.

    def _show(self, snapshot: Snapshot, changes: Changes | None = None, from_defaults: bool = False) -> None:
        """Make a snapshot's study the one on show, and fill the state from it in a single update.

        If the store holds that study already, its own snapshot is shown, which may be newer. `changes` apply
        to the snapshot's setup, or with `from_defaults` to the dataset's initial setup.
        """
        changes, previous = changes or {}, self._study
        if (study := self.store.studies.get(snapshot.key)) is not None:
            snapshot = study.snapshot
        adjusted, failure = try_adjusting(snapshot, changes, from_defaults)
        dataset = adjusted.dataset
        setup = checked_setup(dataset, changes if from_defaults else {**adjusted.setup, **changes})

        self._study = self.store.acquire(snapshot)
        if previous is not None:
            self.store.release(previous)
        is_another_study = previous is not self._study

        values = setup | self._reference_fields(setup["reference_name"], dataset)
        values |= self._shared_fields(dataset)
        values |= defaults(*LESSON) | {name: changes[name] for name in LESSON if name in changes}
        if is_another_study:
            values |= cleared_outcome() | {"open_count": self.state.data.open_count + 1}
        if is_another_study or dataset is not self.state.data.dataset:
            values["dataset"] = dataset
        values |= {"key": snapshot.key, "activity": "", "awaits_scale": may_start_at_scale(snapshot, changes)}
        self.state.update(**values)
        if failure:
            self.state.outcome.message = failure
        self._record_setup()

    def _start_over(self, label: str, **options: Any) -> None:
        """Set carried options. The nodes that move then count against the start, and not against a draft."""
        self._searcher.forget_settled()
        self.editor.change_rules(label, **options)

    def _show_error(self, error: Exception) -> None:
        self.state.update(message=explain(error), activity="")

    def _reference_fields(self, name: str, dataset: Dataset) -> dict[str, Any]:
        """Return the values of the state's fields that choose this reference."""
        reference = replace(self.snapshot, dataset=dataset).reference(name)
        return {"reference": reference, "reference_name": "" if reference is None else name}

    def _shared_fields(self, dataset: Dataset) -> dict[str, Any]:
        """Return the values of those fields of the state that all pages of the study share.

        The references are listed for this page's dataset. Another page may have left the study with another
        atlas, and so with other node columns.
        """
        return {
            "pins": self.snapshot.pins,
            "references": replace(self.snapshot, dataset=dataset).reference_names,
        }

    def _schedule_sync(self) -> None:
        """Have the event loop bring the state up to date. The store calls this from any thread."""
        self.worker.call_soon(self._sync_from_study)

    def _sync_from_study(self) -> None:
        """Copy the study's pins, references, names and colours into the state, whoever changed them."""
        state = self.state
        if self.store.studies.get(state.data.key) is not self._study:
            self._replace_forgotten_study()
            return
        shared = self._shared_fields(state.data.dataset)
        changes = {name: value for name, value in shared.items() if state.value(name) is not value}
        result = state.outcome.result
        if result is not None and (named := self.snapshot.names.applied_to(result)) is not result:
            changes["result"] = named
        state.update(**changes, store_changes=state.data.store_changes + 1)
        if state.current is not None and self._is_overtaken(state.current) and not state.outcome.activity:
            self._searcher.search()

    def _is_overtaken(self, result: SearchResult) -> bool:
        """Whether an edit, or undoing one, has changed the study's result for the settings of this one."""
        kept = self.snapshot.result_for(result.settings, result.adjustments)
        if kept is None:
            return result.found_by == "edited"
        if "edited" not in (kept.found_by, result.found_by):
            return False
        return kept.found_by != result.found_by or not kept.is_same(result)

    def _replace_forgotten_study(self) -> None:
        """Move on after the user has removed the study on show. An example starts over, and a file goes."""
        dataset = self.state.data.dataset
        if dataset.origin.kind == "example":
            self._show(Snapshot.initial(dataset.adjusted(dataset.default_adjustments)))
        else:
            self._show(self.opener.load_fallback())

    # From the state to the study.

    def _update_study(self, snapshot: Snapshot) -> None:
        """Record an action of the user's, and show its effect in this page at once."""
        self.store.update(self.study, snapshot, urgent=True)
        self._sync_from_study()

    def _keep_edit(self, snapshot: Snapshot) -> None:
        """Record an edit. The editor shows it in this page, and the study's other pages are told."""
        self.store.update(self.study, snapshot, urgent=True)

    def _shown_setup(self) -> dict[str, Any]:
        """Return the page's setup, with the adjustments of the network on show and not those asked for."""
        return self.state.values(*SETUP) | self.state.data.dataset.adjustments._asdict()

    def _record_setup(self, *_: object) -> None:
        """Copy the setup into the study, except during a drag or while a lesson sets the controls."""
        state, setup = self.state, self._shown_setup()
        if not state.browser.dragging and not state.teaching.lesson and setup != self.snapshot.setup:
            snapshot = replace(self.snapshot, dataset=state.data.dataset, setup=setup, is_modified=True)
            self.store.update(self.study, snapshot, urgent=False)

    def _record_result(self, *_: object) -> None:
        is_passing = self.state.browser.dragging or self.state.outcome.awaits_scale
        if not is_passing and (result := self.state.current) is not None and not self._is_overtaken(result):
            self.store.update(self.study, self.snapshot.with_result(result), urgent=False)
