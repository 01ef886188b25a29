"""Notices when a change of the range has replaced a result by a worse one, although the first still fits.

A search never looks at the result before it, so that the same settings always give the same result. The page
therefore offers the earlier one, and the user decides.
"""

import leidenscope as ls
from leidenscope.rule_kinds import FEWEST

from .edits.naming import evaluated, rule_names, rules_in
from .edits.reports import NEGLIGIBLE_GAIN
from .state.edit_status import KeepOffer
from .state.page_state import State
from .state.result import MeasuredResult, SearchResult

_RANGE = {"min_size", "max_size"}


class Comparer:
    """Watches one page's state, and keeps its field `keep_offer` up to date."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._previous: SearchResult | None = None  # the last final result
        # A range is typed in two steps, so an edited or offered result stays in the running.
        self._favourite: SearchResult | None = None
        state.watch(self._forget, "open_count", precedence=-1)
        state.watch(self._compare, "result", "dragging")

    def _forget(self, *_: object) -> None:
        self._previous = self._favourite = None

    def _compare(self, *_: object) -> None:
        state, previous, result = self._state, self._previous, self._state.current
        if result is None or not result.is_final or state.browser.dragging or state.awaits_fit:
            return
        self._previous = result.without_measures()
        if previous is None or previous.partition is result.partition:
            return
        earlier = [each for each in (self._favourite, previous) if each and _differs_in_range(each, result)]
        offers = [(each, offer) for each in earlier if (offer := _offer(each, result))]
        if offers:
            self._favourite, state.outcome.keep_offer = max(
                offers, key=lambda pair: (pair[1].is_by_hand, pair[1].partition.quality)
            )
        else:
            self._favourite = next((each for each in earlier if each.is_by_hand), None)
            state.outcome.keep_offer = None


def _differs_in_range(earlier: SearchResult, result: SearchResult) -> bool:
    """Whether a search has found the result for another range. The resolution may have followed that."""
    changed = {name for name, value in result.settings.items() if value != earlier.settings[name]}
    is_new_range = bool(changed & _RANGE) and changed <= {*_RANGE, "resolution"}
    return is_new_range and earlier.adjustments == result.adjustments and result.found_by == "thorough"


def _offer(previous: SearchResult, result: MeasuredResult) -> KeepOffer | None:
    """Return the offer to keep `previous`, if it fits the new range and is better or was edited by hand."""
    settings, new = result.settings, result.partition
    if settings["method"] == "penalty" or (previous.partition.labels == new.labels).all():
        return None
    is_no_better = (
        previous.partition.resolution == new.resolution and previous.partition.quality <= new.quality
    )
    if is_no_better and not previous.is_by_hand:
        return None  # which saves scoring it again after most changes
    names = rule_names(previous, rules_in(previous))
    kept = evaluated(result.dataset.network, previous.partition.labels, names, settings)
    if kept.in_range and (previous.is_by_hand or _is_better(kept, new)):
        return KeepOffer(new, kept, previous.is_by_hand)
    return None


def _is_better(kept: ls.Partition, new: ls.Partition) -> bool:
    """Whether it has the higher quality, and is no worse in what the settings put before quality."""
    if kept.settings["pieces"] == "avoid" and kept.cut_off > new.cut_off:
        return False
    if kept.settings["max_moves"] == FEWEST and len(kept.moves) > len(new.moves):
        return False
    return kept.quality > new.quality + NEGLIGIBLE_GAIN
