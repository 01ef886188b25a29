"""The lists that options had before their present values, such as a rule that has been removed.

An address names such a list only by its digest. Back and Forward, and a second tab, therefore rely on the
study to remember it, even if it never led to a result.
"""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from .search_options import SEARCH

EarlierValues = tuple[tuple[str, tuple[Any, ...]], ...]  # pairs of an option and a value, the oldest first

_MAX_VALUES = 100
_MAX_ITEMS = 200_000  # in all values together, as they are written with every save


def replaced_lists(before: Mapping[str, Any], after: Mapping[str, Any]) -> EarlierValues:
    """Return the lists that one setup has and the next has not."""
    changed = (name for name in SEARCH if before[name] is not after[name] and before[name] != after[name])
    return tuple((name, before[name]) for name in changed if isinstance(before[name], tuple))


def remembering(values: EarlierValues, replaced: EarlierValues) -> EarlierValues:
    """Add the values that were just replaced, however long, and forget the oldest beyond the limits."""
    if not replaced:
        return values
    older = [each for each in values if each not in replaced][len(replaced) - _MAX_VALUES :]
    totals = accumulate(count_items(value) for _, value in reversed(older))
    n_kept = sum(total <= _MAX_ITEMS for total in totals)
    return (*older[len(older) - n_kept :], *replaced)


def count_items(value: Any) -> int:
    """Return about how many ids or labels an option's value holds."""
    is_nested = bool(value) and isinstance(value[0], tuple)
    return sum(len(each) if isinstance(each, tuple) else 1 for each in value) if is_nested else len(value)
