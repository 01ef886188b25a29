"""Everything that one page shows. Controls write to it and views follow it; they never call each other."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from leidenscope.io.adjusting import Adjustments
from leidenscope.settings import IGNORED_BY_FIT

from .groups import (
    ADJUSTMENTS,
    GROUP_OF_FIELD,
    Adjusting,
    Browser,
    Data,
    Details,
    Display,
    Outcome,
    SearchOptions,
    Teaching,
    fields_of,
)
from .guidance import FitInputs, SameCount
from .result import MeasuredResult, SearchResult
from .search_options import SEARCH, settings_of
from .tabs import TABS

if TYPE_CHECKING:  # it loads Numba
    from leidenscope.search.fitting import ResolutionFit


class _Watcher(NamedTuple):
    callback: Callable[[list[str]], object]
    precedence: int


class State:
    """The state of one page, as typed groups of fields; see `groups.py`.

    Read or set one field through its group, as in `state.display.tab`. Use `update` to set several at once.
    Param checks the values, but it can only combine changes within one group. This class therefore keeps the
    watchers, so that each is called once for a change that spans several groups.

    >>> state = State(min_size=5)
    >>> state.watch(print, "min_size", "tab")
    >>> state.update(min_size=8, tab="Steps", layout="force")
    ['min_size', 'tab', 'layout']
    >>> state.options.min_size, state.display.tab
    (8, 'Steps')
    """

    # With slots, the slip `state.tab = ...` is an error, and not a new attribute that nobody watches.
    __slots__ = (
        *("data", "options", "adjusting", "outcome", "display", "details", "teaching", "browser"),
        *("_groups", "_watchers", "_batch"),
    )

    def __init__(self, **values: Any) -> None:
        self.data, self.options, self.adjusting = Data(), SearchOptions(), Adjusting()
        self.outcome, self.display, self.details = Outcome(), Display(), Details()
        self.teaching, self.browser = Teaching(), Browser()
        groups = (
            *(self.data, self.options, self.adjusting, self.outcome),
            *(self.display, self.details, self.teaching, self.browser),
        )
        self._groups = {name: group for group in groups for name in fields_of(type(group))}
        self._watchers: dict[str, list[_Watcher]] = {name: [] for name in GROUP_OF_FIELD}
        self._batch: list[str] | None = None  # the fields that a running `update` has changed so far
        self.update(**values)
        for group in groups:
            group.param.watch(self._changed, list(fields_of(type(group))))

    # Fields by name, as addresses, workspaces and generated controls know them.

    def value(self, name: str) -> Any:
        """Return the value of a field of any group."""
        return getattr(self._groups[name], name)

    def values(self, *names: str) -> dict[str, Any]:
        """Return the values of these fields, by name."""
        return {name: self.value(name) for name in names}

    def update(self, **values: Any) -> None:
        """Set these fields, and only then call those who watch any of them."""
        changed: list[str] = []
        self._batch = changed
        try:
            for name, value in values.items():
                setattr(self._groups[name], name, value)
        finally:
            self._batch = None
            self._notify(changed)

    def setter(self, name: str) -> Callable[[Any], None]:
        """Return a function that sets this field, as a widget's callback."""
        return lambda value: self.update(**{name: value})

    def watch(self, callback: Callable[[list[str]], object], *names: str, precedence: int = 0) -> None:
        """Call `callback` with the names of all changed fields, whenever one of these fields changes.

        A lower precedence is called first. Searches use 0, views 1, and the address 2.
        """
        watcher = _Watcher(callback, precedence)
        for name in names:
            self._watchers[name].append(watcher)

    def _changed(self, event: Any) -> None:
        if self._batch is None:
            self._notify([event.name])
        else:
            self._batch.append(event.name)

    def _notify(self, changed: list[str]) -> None:
        watchers = dict.fromkeys(watcher for name in changed for watcher in self._watchers[name])
        for watcher in sorted(watchers, key=lambda watcher: watcher.precedence):
            watcher.callback(changed)

    # The settings and their result.

    def settings(self) -> dict[str, Any]:
        """Return the arguments for `detect`."""
        return settings_of(self.values(*SEARCH))

    @property
    def adjustments(self) -> Adjustments:
        """The adjustments that the user asks for. The dataset on show may still have earlier ones."""
        return Adjustments(**self.values(*ADJUSTMENTS))

    def asks_for(self, result: SearchResult) -> bool:
        """Whether this result was found with the settings and adjustments as they are now."""
        return result.is_for(self.settings(), self.adjustments)

    @property
    def current(self) -> MeasuredResult | None:
        """The latest result if it belongs to the settings as they are now, and otherwise None."""
        result = self.outcome.result
        return result if result and result.dataset is self.data.dataset and self.asks_for(result) else None

    # What helps to judge the settings.

    @property
    def fit_inputs(self) -> FitInputs:
        """What the fitted resolution depends on, as it is now."""
        settings = {name: value for name, value in self.settings().items() if name not in IGNORED_BY_FIT}
        return FitInputs(settings, self.adjustments)

    @property
    def fit(self) -> "ResolutionFit | None":
        """The fitted resolution for the settings as they are now, or None if it is not known."""
        known = self.outcome.known_fit
        return known.fit if known is not None and known.inputs == self.fit_inputs else None

    @property
    def follows_fit(self) -> bool:
        """Whether the user has asked that the resolution follow the fitted value."""
        return self.display.resolution_from == "fit"

    @property
    def awaits_fit(self) -> bool:
        """Whether the resolution is about to be replaced by the fitted one, so that no result is final."""
        return self.follows_fit and (self.fit is None or self.fit.resolution != self.options.resolution)

    def set_resolution(self, resolution: float) -> None:
        """Take the user's own choice of resolution, which ends any following of the fitted one."""
        self.update(resolution=resolution, resolution_from="user")

    @property
    def same_count(self) -> SameCount | None:
        """Plain Leiden with as many communities as the latest result, or None if that is not known."""
        known, result = self.outcome.known_same_count, self.outcome.result
        if known is None or result is None or known.beside is not result.partition:
            return None
        return known if known.reference is self.data.reference else None

    @property
    def result_to_keep(self) -> MeasuredResult | None:
        """The latest result if it may be pinned or exported. A preview may not, as no search repeats it."""
        result = self.outcome.result
        return None if result is None or result.found_by == "preview" else result

    # The selection.

    @property
    def selected_community(self) -> int | None:
        """The number of the highlighted community in the latest result, or None."""
        result, slot = self.outcome.result, self.details.selected_slot
        if result is None or slot is None:
            return None
        matches = np.flatnonzero(result.coloring.slots == slot)
        return int(matches[0]) if len(matches) else None

    def selected_nodes(self) -> NDArray[np.bool_] | None:
        """Return a mask of the highlighted community's nodes, or None if none is highlighted."""
        result, community = self.outcome.result, self.selected_community
        if result is None or community is None:
            return None
        return np.asarray(result.partition.labels == community)

    def select(self, community: int | None) -> None:
        """Highlight this community of the latest result, or with None, no community."""
        result = self.outcome.result
        self.browser.highlights_moved = False
        slots = () if result is None else result.coloring.slots
        if community is not None and 0 <= community < len(slots):
            self.details.selected_slot = int(slots[community])
        else:
            self.details.selected_slot = None

    def toggle_selection(self, community: int | None) -> None:
        """Do what a click on a community does: clear the Find box, and select it or let go of it."""
        self.update(found_node=None, sought="")
        self.select(None if community == self.selected_community else community)

    def selection_in(self, result: SearchResult) -> dict[str, int | None]:
        """Return the change to the selection that goes with this new result.

        If the selected community holds the marked node, the selection goes where that node goes.
        """
        node, selected = self.details.found_node, self.selected_nodes()
        if node is None or selected is None or not selected[node]:
            return {}
        label = result.partition.labels[node]
        return {"selected_slot": None if label < 0 else int(result.coloring.slots[label])}

    # The nodes that are chosen for an edit.

    def choose(self, nodes: Iterable[int], is_chosen: bool = True) -> None:
        """Add these nodes to the chosen ones, or take them out."""
        given, chosen = dict.fromkeys(map(int, nodes)), self.outcome.chosen
        others = tuple(node for node in chosen if node not in given)
        self.outcome.chosen = (*others, *given) if is_chosen else others

    def toggle_choice(self, nodes: Iterable[int]) -> None:
        """Choose these nodes, or let go of them if all are chosen already."""
        given = set(map(int, nodes))
        self.choose(sorted(given), not given <= set(self.outcome.chosen))

    @property
    def nodes_to_edit(self) -> tuple[int, ...]:
        """The nodes that an edit would apply to: the chosen ones, or else the one that is marked."""
        marked = self.details.found_node
        # Find marks the first of several matches, which the user has not asked for.
        if self.outcome.chosen or self.outcome.is_choosing or marked is None or self.details.sought:
            return self.outcome.chosen
        return (marked,)

    @property
    def offers_edits(self) -> bool:
        """Whether the edit bar is due: nodes are being chosen, or a community is selected."""
        has_subject = self.outcome.is_choosing or self.nodes_to_edit or self.selected_community is not None
        return self.outcome.result is not None and bool(has_subject) and TABS[self.display.tab].shows_network

    # What is in sight.

    @property
    def large_chart(self) -> str:
        """The name of the enlarged chart if it is on the open tab, and otherwise an empty string."""
        enlarged = self.display.enlarged
        return enlarged if enlarged in TABS[self.display.tab].charts else ""

    @property
    def lists_nodes(self) -> bool:
        """Whether a list of nodes is due: the members of the selection, or the matches of the Find box."""
        is_asked_for = bool(self.details.sought) or self.selected_community is not None
        return self.outcome.result is not None and is_asked_for and TABS[self.display.tab].lists_nodes
