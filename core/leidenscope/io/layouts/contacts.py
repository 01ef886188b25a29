"""Reads Hi-C contacts: each row names two bins of a genome, by chromosome and position, and has a count.

BEDPE and cooler's text have a chromosome, a start and an end for each bin. Fit-Hi-C and others leave out the
ends.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError, quoted
from ..context import ReadContext
from ..genome_bins import bin_table, bins_note
from ..listing import Listing, Weights
from ..listing_helpers import weight_column_notes
from ..tables.cells import column_of, counts_rows, is_fraction, is_gap, number_in, rows_below_header
from ..tables.columns import (
    UNNAMED_FIRST_COLUMN,
    distinct_names,
    find_column,
    find_end_columns,
    find_weight_column,
    padded_frame,
    require_column,
)
from ..tables.footer import without_footer
from ..tables.grid import TableLike, cell_texts
from ..tables.numbers import looks_numeric
from .edge_weights import parse_weights
from .fit import NO_FIT, Evidence, LayoutFit, WrongLayoutError
from .incomplete_rows import skip_without_weight

_CHROMOSOME = re.compile(r"(?i)(chr|scaffold|contig)[\w.-]+")
_CHROMOSOME_NAME = re.compile(r"(?i).*(chr(om(osome)?)?|seqnames?)[\W_]?[12ab]?")
_POSITION_NAME = re.compile(r"(?i).*(start|pos(ition)?|bp|mid)[\W_]?[12ab]?")
_COUNT_NAMES = ("count", "counts", "contactcount", "contacts", "observed", "reads", "if")
_SMALLEST_BIN = 100  # base pairs; the positions of binned contacts are multiples of it, and few ids are
_MIN_NUMBERED_ROWS = 5  # fewer counts may be 1, 2, 3 by chance
_ROWS_SAMPLED = 100  # enough to show what each column holds


class _BinColumns(NamedTuple):
    """The positions of the columns that describe the first and the second bin of a row."""

    chromosomes: tuple[int, int]
    starts: tuple[int, int]
    ends: tuple[int, ...] = ()
    others: tuple[int, ...] = ()  # Juicer's strands and restriction fragments

    @property
    def all(self) -> tuple[int, ...]:
        return (*self.chromosomes, *self.starts, *self.ends, *self.others)


# Juicer's short format has a strand, a chromosome, a position and a fragment for each bin.
_JUICER_STRANDS, _JUICER_FRAGMENTS = (0, 4), (3, 7)
_JUICER = _BinColumns(chromosomes=(1, 5), starts=(2, 6), others=(*_JUICER_STRANDS, *_JUICER_FRAGMENTS))
_STRAND_CODES = {"0", "1", "16", "+", "-"}
# The other formats, in the order in which they are tried: with or without ends, and after at most one other
# column.
_KNOWN_ORDERS = (
    _BinColumns(chromosomes=(0, 3), starts=(1, 4), ends=(2, 5)),
    _BinColumns(chromosomes=(1, 4), starts=(2, 5), ends=(3, 6)),
    _BinColumns(chromosomes=(0, 2), starts=(1, 3)),
    _BinColumns(chromosomes=(1, 3), starts=(2, 4)),
)


def assess(table: TableLike) -> LayoutFit:
    """Say how well the table fits the layout of contacts."""
    if (bins := _find_bins_by_position(table)) is None:
        return NO_FIT
    header, rows = table.rows[0], _sample_rows(table)
    if (end_names := find_end_columns(header)) is not None and header.index(
        str(end_names[0])
    ) not in bins.all:
        return NO_FIT  # the bins only describe the nodes of an edge list
    first, second = (set(column_of(rows, at)) for at in bins.chromosomes)
    has_names = all(at < len(header) and _CHROMOSOME_NAME.fullmatch(header[at]) for at in bins.chromosomes)
    if has_names or all(map(_CHROMOSOME.fullmatch, first | second)):
        # A column before the bins may name the nodes, or the reads of contacts that are not binned yet.
        starts_with_bins = min(bins.all) == 0 or not header[0]
        return LayoutFit(Evidence.CERTAIN if starts_with_bins else Evidence.LIKELY, "it names chromosomes")
    positions = [number_in(cell) for at in (*bins.starts, *bins.ends) for cell in column_of(rows, at)]
    are_binned = any(positions) and all(position % _SMALLEST_BIN == 0 for position in positions)
    if are_binned and first & second and len(rows) > len(first):
        return LayoutFit(Evidence.LIKELY, "it has two round positions, each after what may be a chromosome")
    return NO_FIT


def _sample_rows(table: TableLike) -> list[list[str]]:
    """Return the first rows, without the one that may be a header and those that are too short."""
    rows = table.rows[1:_ROWS_SAMPLED] or table.rows
    return [row for row in rows if len(row) > 1] or rows


def _find_bins_by_position(table: TableLike) -> _BinColumns | None:
    """Find the columns of the bins by their cells, where the file has them in a usual order."""
    rows = _sample_rows(table)

    def positions(at: int) -> list[float] | None:
        numbers = [number_in(cell) for cell in column_of(rows, at)]
        are_positions = len(numbers) == len(rows) and all(each >= 0 and each.is_integer() for each in numbers)
        return numbers if are_positions else None

    strands = {cell for at in _JUICER_STRANDS for cell in column_of(rows, at)}
    if strands <= _STRAND_CODES and None not in map(positions, (*_JUICER.starts, *_JUICER_FRAGMENTS)):
        return _JUICER
    for bins in _KNOWN_ORDERS:
        starts, ends = list(map(positions, bins.starts)), list(map(positions, bins.ends))
        if None in starts or None in ends:
            continue
        first, second = (set(column_of(rows, at)) for at in bins.chromosomes)
        if any(is_gap(cell) or is_fraction(cell) for cell in first | second):
            continue
        if first.isdisjoint(second) and all(map(looks_numeric, first)) != all(map(looks_numeric, second)):
            continue
        if not ends or (np.array(ends) > np.array(starts)).all():
            return bins
    return None


def _find_bins_by_name(header: list[str]) -> _BinColumns | None:
    """Find the columns of the bins by their names, in any order."""
    chromosomes = [at for at, name in enumerate(header) if _CHROMOSOME_NAME.fullmatch(name)]
    starts = [at for at, name in enumerate(header) if _POSITION_NAME.fullmatch(name)]
    if len(chromosomes) != 2 or len(starts) != 2:
        return None
    ends = tuple(at for at, name in enumerate(header) if re.fullmatch(r"(?i).*end[\W_]?[12ab]?", name))
    return _BinColumns(
        (chromosomes[0], chromosomes[1]), (starts[0], starts[1]), ends if len(ends) == 2 else ()
    )


def read(table: TableLike, context: ReadContext) -> Listing:
    """Return an edge between the two bins of each row."""
    first = table.rows[0]
    if (bins := _find_bins_by_name(first) or _find_bins_by_position(table)) is None:
        raise WrongLayoutError(
            "Each row needs two bins, each as a chromosome, a start and perhaps an end. Bins "
            "that have only a "
            "number or a position can be read as an edge list.",
            code="wrong-layout",
        )
    is_headed = context.header
    if is_headed is None:
        is_headed = table.is_headed or not all(map(looks_numeric, column_of([first], bins.starts[0])))
    names = distinct_names(first if is_headed else [], table.n_columns)
    sample = padded_frame(rows_below_header(table.rows, is_headed), names)
    context.show(sample)
    others = sample.drop(columns=[names[at] for at in bins.all])
    weight = _weight_column(others, context)
    context.choices["weight"] = tuple(others.columns)
    context.found |= {"format": "list of contacts", "header": str(is_headed), "weight": weight or ""}
    body = table.body(is_headed, len(names), (*bins.starts, *bins.ends)).set_axis(names, axis=1)
    if body.empty:
        raise InputError("The table has a header and no contacts.", code="empty-file")
    body = without_footer(body, context.notes, ends=[names[at] for at in bins.starts], weight=weight)
    listing = _edges_between_bins(body, bins)
    context.notes.append(bins_note(len(listing.nodes)))
    if weight is not None:
        weights = parse_weights(body[weight], table.separator, context)
        if (gaps := np.isnan(weights)).any():
            # Balancing leaves the weights of poorly covered bins empty, so any share may be missing.
            skip_without_weight(gaps, body.index.rename("line"), weight, context, is_expected=True)
        listing.sources, listing.targets = listing.sources[~gaps], listing.targets[~gaps]
        listing.values, listing.weight_column = weights[~gaps], weight
    return listing


def _weight_column(others: pd.DataFrame, context: ReadContext) -> str | None:
    """Return the column that the user named, or the balanced weights, or the counts."""
    build_options, names = (
        context.build_options,
        [name for name in others.columns if not all(map(is_gap, others[name]))],
    )
    if build_options.weight is None and build_options.keep_strongest is None:
        return None
    numeric = [name for name in names if all(looks_numeric(cell) or is_gap(cell) for cell in others[name])]
    numeric = [name for name in numeric if name != UNNAMED_FIRST_COLUMN and not _counts_rows(others[name])]
    if build_options.weight not in ("auto", None):
        column = require_column(list(others.columns), build_options.weight, "weight")
    else:
        column = find_column(numeric, ("balanced", *_COUNT_NAMES)) or find_weight_column(numeric)
        column = column or next(iter(numeric), None)
    context.notes += weight_column_notes(names, column, ())
    return None if column is None else str(column)


def _counts_rows(cells: pd.Series) -> bool:
    return len(cells) >= _MIN_NUMBERED_ROWS and counts_rows(cells.tolist())


def _edges_between_bins(body: pd.DataFrame, bins: _BinColumns) -> Listing:
    """Return an edge for each row. The bins are sorted along the chromosomes, which keep their order."""

    def interleaved(columns: tuple[int, ...]) -> Weights:
        return np.column_stack([_parse_positions(body.iloc[:, at]) for at in columns]).ravel()

    cells = np.column_stack([body.iloc[:, at].to_numpy(object) for at in bins.chromosomes]).ravel()
    codes, spellings = pd.factorize(cells, use_na_sentinel=False)
    merged, chromosomes = pd.factorize(np.array(cell_texts(spellings.tolist()), object))
    starts, start_values = pd.factorize(interleaved(bins.starts), sort=True)
    # One number for each pair of a chromosome and a start, which sorts by the chromosome first.
    nodes, keys = pd.factorize(merged[codes] * len(start_values) + starts, sort=True)
    ends = None
    if bins.ends:
        ends = np.zeros(len(keys))
        ends[nodes] = interleaved(bins.ends)
    table = bin_table(chromosomes[keys // len(start_values)], start_values[keys % len(start_values)], ends)
    return Listing(table, nodes[0::2], nodes[1::2])


def _parse_positions(column: pd.Series) -> Weights:
    """Return a column of positions as numbers, and refuse any that is negative or not whole."""
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    is_position = np.isfinite(numbers) & (numbers >= 0) & (numbers == numbers.round())
    if len(invalid := np.flatnonzero(~is_position)):
        raise InputError(
            f"{quoted(column.iloc[invalid[0]])} in line {column.index[invalid[0]]:,} is not a position on "
            "a chromosome.",
            code="not-a-number",
        )
    return numbers
