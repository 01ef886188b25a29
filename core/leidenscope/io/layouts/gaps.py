"""Rows of an edge list that lack an end or a weight."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, quoted
from ..reading import Reading

Mask = NDArray[np.bool_]

_SMALL_SHARE = 0.25  # more gaps than this suggest the wrong column, so the user has to name it
_MOST_LISTED = 5  # line numbers in one note


def skip_without_ends(gaps: Mask, places: pd.Index, reading: Reading, *, from_file: bool = True) -> None:
    """Note that these rows are skipped, or ask first. `places` numbers the rows, and is named for them."""
    rows = f"without a source or a target: {_listed(places, gaps)}"
    is_confirmed = reading.source is not None and reading.target is not None
    if _may_skip(gaps, is_confirmed):
        reading.note(f"Skipped {counted(int(gaps.sum()), 'row')} {rows}.", code="skipped-rows")
        return
    problem = f"The table has {gaps.sum():,} of {counted(len(gaps), 'row')} {rows}."
    if not from_file:
        raise InputError(
            f"Row {places[gaps][0]:,} has no source or no target ({gaps.sum():,} of {len(gaps):,} in all). "
            "Complete or drop such rows.",
            code="missing-ends",
        )
    if gaps.all():
        raise InputError(problem, code="missing-ends", advice="Set {option:source,target} to other columns.")
    ends = {name: reading.found[name] for name in ("source", "target")}
    raise InputError(
        problem,
        code="missing-ends",
        advice="Set {option:source,target}: to {columns} to skip these rows, or to other columns.",
        answers={"Skip these rows": ends},
        columns=" and ".join(map(quoted, ends.values())),
    )


def skip_without_weight(
    gaps: Mask, places: pd.Index, column: str, reading: Reading, *, is_expected: bool = False
) -> None:
    """Note that the rows without a weight are skipped, or ask first if they are unexpectedly many."""
    rows = f"without a weight in {quoted(column)}: {_listed(places, gaps)}"
    if _may_skip(gaps, is_expected or reading.rules.weight not in ("auto", None)):
        reading.note(f"Skipped {counted(int(gaps.sum()), 'row')} {rows}.", code="skipped-rows")
        return
    problem = f"The table has {gaps.sum():,} of {counted(len(gaps), 'row')} {rows}."
    if gaps.all():
        raise InputError(f"{problem} Choose another weight or none.", code="missing-weights")
    raise InputError(
        problem,
        code="missing-weights",
        advice="Set {option:weight}: to {column} to skip these rows, or to {choice:weight=none} to "
        "keep them and "
        "ignore all weights.",
        answers={"Skip these rows": {"weight": column}},
        column=quoted(column),
    )


def _may_skip(gaps: Mask, is_confirmed: bool) -> bool:
    return not gaps.all() and bool(is_confirmed or gaps.mean() <= _SMALL_SHARE)


def _listed(places: pd.Index, gaps: Mask) -> str:
    numbers = places[gaps]
    shown = ", ".join(map(str, numbers[:_MOST_LISTED]))
    more = f" and {len(numbers) - _MOST_LISTED:,} more" if len(numbers) > _MOST_LISTED else ""
    noun = places.name if len(numbers) == 1 else f"{places.name}s"
    return f"{noun} {shown}{more}"
