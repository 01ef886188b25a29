"""Finds the scales of the network on show, and starts a newly opened network at the best of them.

A new network is first shown with a range that goes by its number of nodes, so that its picture need not wait.
The state's `awaits_scale` is true until the best scale replaces that range, or the user makes a choice.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import leidenscope as ls
from leidenscope.analysis.scales import SCALE_OPTIONS, Scale
from leidenscope.errors import counted

from .numbers import clean_number, format_number, format_score
from .state.dataset import Dataset
from .state.page_state import State
from .state.search_options import SEARCH
from .state.snapshot import Snapshot
from .storage.store import Store, Study
from .wording import explain
from .worker import Task, Worker

Scales = tuple[Scale, ...]
_Options = tuple[Any, ...]  # the values of `SCALE_OPTIONS`

_LOOKING = (
    "Looking for the sizes at which this network has structure. Until then, the range is a rule of thumb."
)
_NO_STRUCTURE = (
    "No size of community stands out from chance in this network, so the range is a rule of thumb."
)
_MAX_CACHED_OPTIONS = 8  # for one dataset

# Shared by all pages, and used on the event loop only.
_known_scales: "WeakKeyDictionary[Dataset, dict[_Options, Scales]]" = WeakKeyDictionary()


def may_start_at_scale(snapshot: Snapshot, changes: Mapping[str, Any]) -> bool:
    """Whether the best scale may set the range of a snapshot that is opened with these changes."""
    return snapshot.wants_scale and changes.keys().isdisjoint(SEARCH)


def settings_for_scale(scale: Scale) -> dict[str, Any]:
    """Return the changes to the state that apply a scale, whose resolution replaces any fitted one."""
    sizes = {"min_size": clean_number(scale.min_size), "max_size": clean_number(scale.max_size)}
    return {**sizes, "resolution": scale.resolution, "resolution_from": "user"}


def describe_range(scale: Scale) -> str:
    """Return a scale's range, such as "4 to 18"."""
    return f"{format_number(scale.min_size)} to {format_number(scale.max_size)}"


def describe_outcome(scale: Scale) -> str:
    """Return what a scale gives, such as "12 communities, stability 0.98"."""
    count = counted(scale.communities, "community", "communities")
    return f"{count}, stability {format_score(scale.stability, 2)}"


class Suggester:
    """Keeps the state's `scales` in step with the network on show, from the time that they are needed.

    Its methods run on the event loop. `get_study` returns the study on show.
    """

    def __init__(self, state: State, worker: Worker, store: Store, get_study: Callable[[], Study]) -> None:
        self._state, self._store, self._get_study = state, store, get_study
        self._runner = worker.new_runner("background", self._show_error)
        self._is_requested = False
        # What `scales` and the running job are for.
        self._subject: tuple[int, Dataset, _Options] | None = None
        self._is_running = False
        state.watch(self._follow_choices, "open_count", "awaits_scale", "dataset", *SEARCH)
        state.watch(
            self._update,
            "open_count",
            "awaits_scale",
            "dataset",
            "result",
            "refusal",
            "dragging",
            *SCALE_OPTIONS,
        )

    def request(self) -> None:
        """Find the scales from now on, for a view that shows them."""
        self._is_requested = True
        self._update()

    def _follow_choices(self, changed: list[str]) -> None:
        """Stop waiting for a scale once the user chooses anything, and drop a note that no longer holds."""
        state, snapshot = self._state, self._get_study().snapshot
        if state.outcome.awaits_scale:
            is_opening = "open_count" in changed or "awaits_scale" in changed
            if not is_opening and not set(changed).isdisjoint(SEARCH):
                state.update(awaits_scale=False, start_note="")
            else:
                state.outcome.start_note = _LOOKING
            return
        if "start_note" not in changed:
            state.outcome.start_note = ""
        if snapshot.wants_scale:
            self._store.update(self._get_study(), replace(snapshot, wants_scale=False), urgent=False)

    def _update(self, *_: object) -> None:
        """Forget scales that are for another network or measure, and look for those that are needed."""
        state, outcome = self._state, self._state.outcome
        dataset, options = state.data.dataset, state.values(*SCALE_OPTIONS)
        key = tuple(options.values())
        if self._subject != (state.data.open_count, dataset, key):
            self._subject = (state.data.open_count, dataset, key)
            self._stop()
            outcome.scales = None
        if not (self._is_requested or outcome.awaits_scale):
            self._stop()
            return
        # The first picture goes first, and a threshold that is being dragged is about to change again.
        is_early = (outcome.result is None and outcome.refusal is None) or state.browser.dragging
        if outcome.scales is not None or self._is_running or is_early:
            return
        known = _known_scales.setdefault(dataset, {})
        cached = known.get(key)

        def job(task: Task) -> Scales:
            if cached is not None:
                return cached
            table = ls.suggest_ranges(dataset.network, **options, cancel=task)
            return tuple(Scale(*row) for row in table.itertuples(index=False))

        def done(scales: Scales) -> None:
            if len(known) >= _MAX_CACHED_OPTIONS:
                known.clear()
            known[key] = scales
            self._show(scales)

        self._is_running = True
        self._runner.submit(job, done)

    def _stop(self) -> None:
        self._runner.cancel()
        self._is_running = False

    def _show(self, scales: Scales) -> None:
        state, study = self._state, self._get_study()
        self._is_running = False
        if not state.outcome.awaits_scale:
            state.outcome.scales = scales
            return
        snapshot, changes = study.snapshot, settings_for_scale(scales[0]) if scales else {}
        changes.pop("resolution_from", None)  # a user who has asked for the fitted resolution still gets it
        setup = {**snapshot.setup, **changes}
        # The user may have named or pinned something meanwhile, or chosen a range in another page.
        is_chosen_elsewhere = not snapshot.wants_scale and setup != snapshot.setup
        if snapshot.names.assignments or snapshot.pins or is_chosen_elsewhere:
            state.update(scales=scales, awaits_scale=False, start_note="")
            return
        # The study gets the range first, so that it does not count as a change that the user made.
        self._store.update(study, replace(snapshot, setup=setup, wants_scale=False), urgent=False)
        state.update(**changes, scales=scales, awaits_scale=False, start_note=_why_it_starts_at(scales))

    def _show_error(self, error: Exception) -> None:
        self._is_running = False
        self._state.update(scales=explain(error), awaits_scale=False, start_note="")


def _why_it_starts_at(scales: Scales) -> str:
    if not scales:
        return _NO_STRUCTURE
    best = scales[0]
    sentence = (
        f"Started at {describe_range(best)} and resolution {best.resolution:g}, where this network's "
        f"structure is clearest (stability {format_score(best.stability, 2)})."
    )
    return f"{sentence} “Suggest a range” has {len(scales) - 1} more." if len(scales) > 1 else sentence
