"""Which of its earlier results a snapshot keeps, so that Back and Forward can return to them."""

from collections.abc import Sequence

from .result import SearchResult

_MAX_SEARCHED = 6
_MAX_EDITED = 50  # as many as a browser's history has entries
# On a large network fewer are kept, as all of them are written with every autosave.
_MAX_LABELS = 500_000
_MIN_KEPT = 6


def results_to_keep(results: Sequence[SearchResult]) -> tuple[SearchResult, ...]:
    """Return the latest of these results, oldest first.

    Edited ones are counted apart from the rest. No search finds them again, so none may push them out.
    """
    edited = [result for result in results if result.found_by == "edited"]
    searched = [result for result in results if result.found_by != "edited"]
    n_edited = min(max(_MAX_LABELS // len(results[-1].partition.labels), _MIN_KEPT), _MAX_EDITED)
    kept = {*edited[-n_edited:], *searched[-_MAX_SEARCHED:]}
    return tuple(result for result in results if result in kept)
