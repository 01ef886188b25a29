"""Reads time series, one for each node. The edges are their Pearson correlations."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of
from ...messages import Answers
from ..context import NodeAxis, ReadContext
from ..listing import Listing, Weights
from ..listing_helpers import labelled_ids, matrix_listing, numbered_ids
from ..tables.cells import DATE
from ..tables.columns import simplify_name
from ..tables.grid import MAX_CELLS, TableLike
from ..tables.numbers import looks_numeric
from .fit import NO_FIT, Evidence, LayoutFit
from .number_block import TIME_NAME, holds_numbers, labelled_block, read_block

_MIN_TIME_POINTS = 3  # any two points correlate perfectly
_LINES_SAMPLED = 500  # rows and columns, which show along which side the values are smooth
_MANY_SERIES = 30  # from this many, the shorter side could be the time points
# In time, a value resembles the next one strongly, and clearly more than the one a few steps on.
_MIN_AUTOCORRELATION, _LONG_LAG, _MIN_DECAY = 0.45, 3, 0.15
_CLEARLY_SMOOTHER = 0.2  # the difference in autocorrelation that decides between two sides of similar length


def assess(table: TableLike, context: ReadContext) -> LayoutFit:
    """Say how well the table fits the layout of time series."""
    if len(table.rows) < 2 or not holds_numbers(table):
        return NO_FIT
    block = labelled_block(table, context.header)
    return assess_shape(block.values.shape, _labelled_side(block.rows, block.columns, block.corner))


def assess_shape(shape: tuple[int, ...], side: NodeAxis | None = None) -> LayoutFit:
    """Say how well an array of this shape fits. `side` is that of the nodes, if labels show it."""
    answers = _answers(shape, side)
    return (
        LayoutFit(Evidence.POSSIBLE, "its numbers can be correlated", answers=answers) if answers else NO_FIT
    )


def _answers(shape: tuple[int, ...], side: NodeAxis | None = None) -> Answers:
    """Offer each side as the nodes. The shorter comes first, as it is more often right."""
    sides = sorted([(shape[1], shape[0], "columns"), (shape[0], shape[1], "rows")])
    return {
        f"A time series of {nodes:,} nodes in {name}": {"layout": "time-series", "nodes_in": name}
        for nodes, points, name in sides
        if nodes > 1 and points >= _MIN_TIME_POINTS and side in (None, name)
    }


def read(table: TableLike, context: ReadContext) -> Listing:
    """Return the correlations of the series in a table."""
    block = read_block(table, context)
    side = _labelled_side(block.rows, block.columns, block.corner)
    if side is None and context.nodes_in is None and _are_names(block.rows) and _are_names(block.columns):
        raise _side_question(block.values)
    listing = series_listing(block.values, context, block.rows, block.columns, side)
    if block.rows and context.found["nodes_in"] == "columns":
        context.note(
            f"The first column, {examples_of(block.rows)}, labels the time points.", code="time-labels"
        )
    return listing


def series_listing(
    values: Weights,
    context: ReadContext,
    rows: list[str] | None = None,
    columns: list[str] | None = None,
    side: NodeAxis | None = None,
) -> Listing:
    """Return the correlations of the series in an array.

    `rows` and `columns` are its labels, and `side` is where they show the nodes to be.
    """
    context.choices["nodes_in"] = ("columns", "rows")
    side = context.nodes_in or side or _shorter_side(values)
    context.found |= {"format": "time series", "layout": "time-series", "nodes_in": side}
    series, labels = (values, columns) if side == "columns" else (values.T, rows)
    if series.shape[1] ** 2 > MAX_CELLS:
        raise InputError(
            f"The correlations of {series.shape[1]:,} series are more than the limit of {MAX_CELLS:,} cells.",
            code="limit-exceeded",
        )
    ids = labelled_ids(labels, "series") if labels else numbered_ids(series.shape[1], context)
    known = np.isfinite(series)
    if censored := int(np.count_nonzero(~known.any(axis=1))):
        context.note(f"Left out {counted(censored, 'time point')} without values.", code="skipped-rows")
    series = np.where(known, series, np.nan)[known.any(axis=1)].astype(np.float64, copy=False)
    if len(series) < _MIN_TIME_POINTS or len(ids) < 2:
        raise InputError(
            f"Correlations need 2 series of {_MIN_TIME_POINTS} time points, and the {side} are "
            f"{len(ids):,} of {len(series):,}.",
            code="too-few-points",
        )
    context.note(
        f"Edges are the Pearson correlations of {len(ids):,} {side} over {len(series):,} time points.",
        code="correlations",
        advice="To turn the table, set {option:nodes_in}.",
    )
    return matrix_listing(_correlations(series, context), context.build_options, ids)


def _correlations(series: Weights, context: ReadContext) -> Weights:
    """Return the correlations of the columns, with NaN for one that is constant or missing."""
    varies = np.fmax.reduce(series) > np.fmin.reduce(series)
    usable = series[:, varies] / np.fmax.reduce(abs(series[:, varies]))  # so that no square overflows
    if gaps := int(np.isnan(usable).sum()):
        context.note(
            f"{counted(gaps, 'value is', 'values are')} missing; "
            "each pair uses the time points that it shares.",
            code="missing-cells",
        )
        of_usable = pd.DataFrame(usable).corr(min_periods=_MIN_TIME_POINTS).to_numpy()
    else:
        of_usable = np.corrcoef(usable, rowvar=False) if varies.any() else np.empty((0, 0))
    correlations = np.full((len(varies), len(varies)), np.nan)
    correlations[np.ix_(varies, varies)] = of_usable
    np.fill_diagonal(correlations, 0)
    return correlations


def _are_times(labels: list[str] | None) -> bool:
    return bool(labels) and all(
        DATE.fullmatch(label) or TIME_NAME.fullmatch(simplify_name(label)) for label in labels or ()
    )


def _are_names(labels: list[str] | None) -> bool:
    """Whether the labels name nodes. Times do not, and numbers or R's V1, V2 could label either side."""
    numbering = all(looks_numeric(re.sub("^(?:[VX]|Var)", "", label)) for label in labels or ())
    return not numbering and not _are_times(labels)


def _labelled_side(rows: list[str] | None, columns: list[str] | None, corner: str) -> NodeAxis | None:
    """Return the side on which the labels show the nodes to be, or None if they do not."""
    in_columns = (
        _are_names(columns) or _are_times(rows) or TIME_NAME.fullmatch(simplify_name(corner)) is not None
    )
    in_rows = _are_names(rows) or _are_times(columns)
    if in_columns == in_rows:
        return None
    return "columns" if in_columns else "rows"


def _shorter_side(values: Weights) -> NodeAxis:
    """Return the side of the nodes, which is usually the shorter. Ask where the values suggest otherwise."""
    tall = values if len(values) >= values.shape[1] else values.T
    across, further, down = (
        _autocorrelation(tall.T, 1),
        _autocorrelation(tall.T, _LONG_LAG),
        _autocorrelation(tall, 1),
    )
    length, count = tall.shape
    time_runs_across = across > max(_MIN_AUTOCORRELATION, further + _MIN_DECAY, 2 * down)
    sides_are_alike = length < 2 * count and down < across + _CLEARLY_SMOOTHER
    if length == count or (count >= _MANY_SERIES and (time_runs_across or sides_are_alike)):
        raise _side_question(values)
    return "columns" if tall is values else "rows"


def _autocorrelation(series: Weights, lag: int) -> float:
    """Return the correlation of a value with the one that stands `lag` rows below it."""
    part = np.nan_to_num(series[:_LINES_SAMPLED, :_LINES_SAMPLED].astype(np.float64), posinf=0, neginf=0)
    with np.errstate(all="ignore"):
        for axis in (1, 0):
            part = part - part.mean(axis=axis, keepdims=True)
        return float((part[lag:] * part[:-lag]).sum() / (part**2).sum())


def _side_question(values: Weights) -> InputError:
    return InputError(
        f"The nodes of the series could be its {values.shape[1]:,} columns or its {len(values):,} rows.",
        code="which-side",
        advice="Set {option:nodes_in} to {choice:nodes_in=columns} or {choice:nodes_in=rows}.",
        answers=_answers(values.shape),
    )
