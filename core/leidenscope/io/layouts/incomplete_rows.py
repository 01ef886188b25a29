"""Skips the rows of an edge list that lack an end or a weight, or asks first if they are many."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, quoted
from ..context import ReadContext

_MAX_SKIPPED_SHARE = 0.25  # more gaps than this suggest the wrong column, so the user has to name it
_MAX_LISTED = 5  # line numbers in one note


def skip_without_ends(
    gaps: NDArray[np.bool_], places: pd.Index, context: ReadContext, *, from_file: bool = True
) -> None:
    """Note that the rows in `gaps` are skipped, or raise a question if they are many.

    `places` has the number of each row, and its name is the word for messages: "line" or "row".
    """
    rows = f"without a source or a target: {_describe_places(places, gaps)}"
    is_confirmed = context.source is not None and context.target is not None
    if _may_skip(gaps, is_confirmed):
        context.note(f"Skipped {counted(int(gaps.sum()), 'row')} {rows}.", code="skipped-rows")
        return
    statement = f"The table has {gaps.sum():,} of {counted(len(gaps), 'row')} {rows}."
    if not from_file:
        raise InputError(
            f"Row {places[gaps][0]:,} has no source or no target ({gaps.sum():,} of {len(gaps):,} in all). "
            "Complete or drop such rows.",
            code="missing-ends",
        )
    if gaps.all():
        raise InputError(
            statement, code="missing-ends", advice="Set {option:source,target} to other columns."
        )
    ends = {name: context.found[name] for name in ("source", "target")}
    raise InputError(
        statement,
        code="missing-ends",
        advice="Set {option:source,target}: to {columns} to skip these rows, or to other columns.",
        answers={"Skip these rows": ends},
        columns=" and ".join(map(quoted, ends.values())),
    )


def skip_without_weight(
    gaps: NDArray[np.bool_], places: pd.Index, column: str, context: ReadContext, *, is_expected: bool = False
) -> None:
    """Note that the rows without a weight are skipped, or ask first if they are unexpectedly many."""
    rows = f"without a weight in {quoted(column)}: {_describe_places(places, gaps)}"
    if _may_skip(gaps, is_expected or context.build_options.weight not in ("auto", None)):
        context.note(f"Skipped {counted(int(gaps.sum()), 'row')} {rows}.", code="skipped-rows")
        return
    statement = f"The table has {gaps.sum():,} of {counted(len(gaps), 'row')} {rows}."
    if gaps.all():
        raise InputError(f"{statement} Choose another weight or none.", code="missing-weights")
    raise InputError(
        statement,
        code="missing-weights",
        advice="Set {option:weight}: to {column} to skip these rows, or to {choice:weight=none} to "
        "keep them and ignore all weights.",
        answers={"Skip these rows": {"weight": column}},
        column=quoted(column),
    )


def _may_skip(gaps: NDArray[np.bool_], is_confirmed: bool) -> bool:
    return not gaps.all() and bool(is_confirmed or gaps.mean() <= _MAX_SKIPPED_SHARE)


def _describe_places(places: pd.Index, gaps: NDArray[np.bool_]) -> str:
    """Return the places of the gaps for a message, such as "lines 3, 4, 5, 6, 7 and 2 more"."""
    numbers = places[gaps]
    shown = ", ".join(map(str, numbers[:_MAX_LISTED]))
    more = f" and {len(numbers) - _MAX_LISTED:,} more" if len(numbers) > _MAX_LISTED else ""
    noun = places.name if len(numbers) == 1 else f"{places.name}s"
    return f"{noun} {shown}{more}"
