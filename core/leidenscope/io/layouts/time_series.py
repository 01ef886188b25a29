"""One series of measurements a node. The edges are their Pearson correlations."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of
from ...messages import Answers
from ..building import Listing, Weights
from ..listings import labelled_ids, matrix_listing, numbered_ids
from ..reading import Reading, Side
from ..tables.cells import DATE
from ..tables.columns import simplified
from ..tables.grid import MOST_CELLS, Cells
from ..tables.numbers import looks_numeric
from .borders import TIME_NAME, holds_numbers, labelled_block, read_block
from .fit import NO_FIT, Evidence, Fit

_FEWEST_POINTS = 3  # any two points correlate perfectly
_SAMPLED = 500  # rows and columns, which show along which side the values are smooth
_MANY_SERIES = 30  # from this many, the shorter side could be the time points
# In time, a value resembles the next one strongly, and clearly more than the one a few steps on.
_SMOOTH, _FEW_STEPS, _FADES_BY, _CLEARLY_SMOOTHER = 0.45, 3, 0.15, 0.2
Labels = list[str] | None


def fit(table: Cells, reading: Reading) -> Fit:
    if len(table.rows) < 2 or not holds_numbers(table):
        return NO_FIT
    block = labelled_block(table, reading.header)
    return fit_of(block.values.shape, _labelled_side(block.rows, block.columns, block.corner))


def fit_of(shape: tuple[int, ...], side: Side | None = None) -> Fit:
    answers = _answers(shape, side)
    return Fit(Evidence.POSSIBLE, "its numbers can be correlated", answers=answers) if answers else NO_FIT


def _answers(shape: tuple[int, ...], side: Side | None = None) -> Answers:
    """Offer each side as the nodes. The shorter comes first, as it is more often right."""
    sides = sorted([(shape[1], shape[0], "columns"), (shape[0], shape[1], "rows")])
    return {
        f"A time series of {nodes:,} nodes in {name}": {"layout": "time-series", "nodes_in": name}
        for nodes, points, name in sides
        if nodes > 1 and points >= _FEWEST_POINTS and side in (None, name)
    }


def read(table: Cells, reading: Reading) -> Listing:
    block = read_block(table, reading)
    side = _labelled_side(block.rows, block.columns, block.corner)
    if side is None and reading.nodes_in is None and _are_names(block.rows) and _are_names(block.columns):
        raise _which_side(block.values)
    listing = series_listing(block.values, reading, block.rows, block.columns, side)
    if block.rows and reading.found["nodes_in"] == "columns":
        reading.note(
            f"The first column, {examples_of(block.rows)}, labels the time points.", code="time-labels"
        )
    return listing


def series_listing(
    values: Weights, reading: Reading, rows: Labels = None, columns: Labels = None, side: Side | None = None
) -> Listing:
    reading.choices["nodes_in"] = ("columns", "rows")
    side = reading.nodes_in or side or _shorter_side(values)
    reading.found |= {"format": "time series", "layout": "time-series", "nodes_in": side}
    series, labels = (values, columns) if side == "columns" else (values.T, rows)
    if series.shape[1] ** 2 > MOST_CELLS:
        raise InputError(
            f"The correlations of {series.shape[1]:,} series are more than the limit of "
            f"{MOST_CELLS:,} cells.",
            code="limit-exceeded",
        )
    ids = labelled_ids(labels, "series") if labels else numbered_ids(series.shape[1], reading)
    known = np.isfinite(series)
    if censored := int(np.count_nonzero(~known.any(axis=1))):
        reading.note(f"Left out {counted(censored, 'time point')} without values.", code="skipped-rows")
    series = np.where(known, series, np.nan)[known.any(axis=1)].astype(np.float64, copy=False)
    if len(series) < _FEWEST_POINTS or len(ids) < 2:
        raise InputError(
            f"Correlations need 2 series of {_FEWEST_POINTS} time points, and the {side} are "
            f"{len(ids):,} of {len(series):,}.",
            code="too-few-points",
        )
    reading.note(
        f"Edges are the Pearson correlations of {len(ids):,} {side} over {len(series):,} time points.",
        code="correlations",
        advice="To turn the table, set {option:nodes_in}.",
    )
    return matrix_listing(_correlations(series, reading), reading.rules, ids)


def _correlations(series: Weights, reading: Reading) -> Weights:
    """Return the correlations of the columns, with NaN for one that is constant or missing."""
    varies = np.fmax.reduce(series) > np.fmin.reduce(series)
    usable = series[:, varies] / np.fmax.reduce(abs(series[:, varies]))  # so that no square overflows
    if gaps := int(np.isnan(usable).sum()):
        reading.note(
            f"{counted(gaps, 'value is', 'values are')} missing; "
            "each pair uses the time points that it shares.",
            code="missing-cells",
        )
        among = pd.DataFrame(usable).corr(min_periods=_FEWEST_POINTS).to_numpy()
    else:
        among = np.corrcoef(usable, rowvar=False) if varies.any() else np.empty((0, 0))
    correlations = np.full((len(varies), len(varies)), np.nan)
    correlations[np.ix_(varies, varies)] = among
    np.fill_diagonal(correlations, 0)
    return correlations


def _are_times(labels: Labels) -> bool:
    return bool(labels) and all(
        DATE.fullmatch(label) or TIME_NAME.fullmatch(simplified(label)) for label in labels or ()
    )


def _are_names(labels: Labels) -> bool:
    """Numbers, and R's V1, V2 and so on, could label either side."""
    numbering = all(looks_numeric(re.sub("^(?:[VX]|Var)", "", label)) for label in labels or ())
    return not numbering and not _are_times(labels)


def _labelled_side(rows: Labels, columns: Labels, corner: str) -> Side | None:
    in_columns = (
        _are_names(columns) or _are_times(rows) or TIME_NAME.fullmatch(simplified(corner)) is not None
    )
    in_rows = _are_names(rows) or _are_times(columns)
    return None if in_columns == in_rows else "columns" if in_columns else "rows"


def _shorter_side(values: Weights) -> Side:
    """Return the side of the nodes, which is usually the shorter. Ask where the values suggest otherwise."""
    tall = values if len(values) >= values.shape[1] else values.T
    across, further, down = _likeness(tall.T, 1), _likeness(tall.T, _FEW_STEPS), _likeness(tall, 1)
    length, count = tall.shape
    turned = across > max(_SMOOTH, further + _FADES_BY, 2 * down)
    if length == count or (
        count >= _MANY_SERIES and (turned or (length < 2 * count and down < across + _CLEARLY_SMOOTHER))
    ):
        raise _which_side(values)
    return "columns" if tall is values else "rows"


def _likeness(series: Weights, lag: int) -> float:
    """The correlation of a value with the one this far down its column."""
    part = np.nan_to_num(series[:_SAMPLED, :_SAMPLED].astype(np.float64), posinf=0, neginf=0)
    with np.errstate(all="ignore"):
        for axis in (1, 0):
            part = part - part.mean(axis=axis, keepdims=True)
        return float((part[lag:] * part[:-lag]).sum() / (part**2).sum())


def _which_side(values: Weights) -> InputError:
    return InputError(
        f"The nodes of the series could be its {values.shape[1]:,} columns or its {len(values):,} rows.",
        code="which-side",
        advice="Set {option:nodes_in} to {choice:nodes_in=columns} or {choice:nodes_in=rows}.",
        answers=_answers(values.shape),
    )
