"""Rows of an edge list that are not edges."""

import re

import numpy as np
import pandas as pd

from ...errors import examples_of
from ..building import Positions, Weights
from ..tables.columns import is_total
from ..tables.grid import texts
from ..tables.numbers import looks_numeric
from .borders import reads_as_footnote
from .headers import header_question

_UNIT = re.compile(
    r"[(\[].*[)\]]|-?|(?i:units?|text|string|str|int(eger)?|float|double|num(eric|ber)|id|name)"
)
_MOST_CLOSING_ROWS = 10


def without_odd_rows(
    body: pd.DataFrame, ends: list[str], weight: str | None, has_header: bool, notes: list[str]
) -> pd.DataFrame:
    """Leave out a row of units at the top, and totals and footnotes at the bottom."""
    if has_header and len(body) > 1 and _are_units(body, ends):
        notes.append(f"Skipped line {body.index[0]:,}, a row of units.")
        body = body.iloc[1:]
    for _ in range(min(_MOST_CLOSING_ROWS, len(body) - 1)):
        if (kind := _closing_row(body, ends, weight)) is None:
            break
        notes.append(f"Skipped line {body.index[-1]:,}, {kind}.")
        body = body.iloc[:-1]
    return body


def _are_units(body: pd.DataFrame, ends: list[str]) -> bool:
    first, second = (dict(zip(body.columns, texts(body.iloc[at].tolist()), strict=True)) for at in (0, 1))
    if any(map(looks_numeric, first.values())) or not all(_UNIT.fullmatch(first[end]) for end in ends):
        return False
    return not any(_UNIT.fullmatch(second[end]) for end in ends)


def _closing_row(body: pd.DataFrame, ends: list[str], weight: str | None) -> str | None:
    cells, named = texts(body.iloc[-1].tolist()), list(filter(None, texts(body.iloc[-1][ends].tolist())))
    filled = list(filter(None, cells))
    if filled and is_total(filled[0]) and len(named) < 2 and (len(filled) > 1 or len(cells) == 2):
        return "a row of totals"
    if len(filled) == 2 and is_total(filled[0]) and filled[1] == str(len(body) - 1):
        return "a row of totals"
    if len(filled) == 1 and reads_as_footnote(filled[0]):
        return "a footnote"
    if weight is not None and len(body) > 2 and (not named or is_total(named[0])):
        weights = pd.to_numeric(body[weight].astype(str).str.replace(",", "."), errors="coerce").to_numpy(
            float
        )
        alone = not named or not body[ends].iloc[:-1].isin(named[:1]).to_numpy().any()
        if alone and np.isclose(weights[-1], weights[:-1].sum(), rtol=1e-3):
            return "a row of totals"
    return None


def not_nodes(ids: pd.Index, header: list[str] | None, text: bytes) -> dict[str, str]:
    """The ids that stand for no node, each with the reason."""
    found = {}
    for word in ("NA", "NaN", "nan"):
        if word in ids and f'"{word}"'.encode() not in text:
            others = [id for id in ids[:50] if id != word]
            in_quotes = all(f'"{id}"'.encode() in text[: 2**20] for id in others[:5])
            # R quotes every real name, and leaves a missing one bare.
            if len(others) > 1 and (all(map(looks_numeric, others)) or (in_quotes and others[0].isalnum())):
                found[word] = f"whose end is missing, as a bare {word} says"
    if header and all(len(name) > 2 and name in ids for name in header):
        repeated = rb'(?m)^[^\n]*\b%b"?[\s,;|]+"?%b\b' % tuple(re.escape(name.encode()) for name in header)
        if len(re.findall(repeated, text)) > 1:
            found |= dict.fromkeys(header, "with the header's names again")
    return found


def check_first_edge(
    first: list[str],
    sources: Positions,
    targets: Positions,
    ids: pd.Index,
    weights: Weights | None,
    notes: list[str],
    spaced: bool,
) -> None:
    """Two things that are no edge can stand first and look like one: counts, and pandas' header."""
    count = len(sources) - 1
    is_alone = count > 1 and min(sources[1:].min(), targets[1:].min()) > 1
    if is_alone and not any(letter.isdigit() for cell in first for letter in cell):
        notes.append(_taken_as_edge(first))
    if count < 1 or not all(cell.isdecimal() and len(cell) < 12 for cell in first):
        return
    numbers = list(map(int, first))
    is_counts = numbers[-1] == count > 2 and len(set(numbers[:-1])) == 1
    if not is_counts and numbers != list(range(len(numbers))):
        return
    degrees = np.bincount(sources[1:], minlength=len(ids)) + np.bincount(targets[1:], minlength=len(ids))
    if is_counts:
        others = _as_numbers(ids[degrees > 0])
        if others.max() <= numbers[0] <= 2 * len(others) and (
            others.max() >= numbers[0] - 1 or not degrees[targets[0]]
        ):
            raise header_question(first, "an edge", "the numbers of nodes and edges")
        return
    again = int(np.count_nonzero((sources[1:] <= 1) & (sources[1:] + targets[1:] == 1)))
    if again and weights is None:
        return  # it is an edge either way
    if _is_out_of_place(sources[:2000], targets[:2000], ids, degrees, again, weights):
        raise header_question(first, "an edge", "the header that pandas gives unnamed columns")
    if not spaced:  # which pandas' tables rarely are
        notes.append(_taken_as_edge(first))


def _taken_as_edge(first: list[str]) -> str:
    return (
        f"Read the first row, {examples_of(first)}, as an edge. If it is a header, set the option 'header'."
    )


def _is_out_of_place(
    sources: Positions,
    targets: Positions,
    ids: pd.Index,
    degrees: Positions,
    again: int,
    weights: Weights | None,
) -> bool:
    """Whether the edge 0-1 differs from the rest in a way that a real first edge rarely would."""
    count = len(sources)
    if weights is not None:
        pairs = np.minimum(sources, targets).astype(np.int64) * len(ids) + np.maximum(sources, targets)
        only_repeat = again == 1 and len(np.unique(pairs[1:])) == count - 1
        if only_repeat or (count > 10 and not weights[1:].min() <= weights[0] <= weights[1:].max()):
            return True
        if count > 10 and (weights[1:] != weights[1:].round()).all():
            return True
    if not degrees[0] and degrees.sum() >= 3 * len(ids) and np.mean(degrees == 1) < 0.1:
        return True  # the others count from 1
    if count <= 10:
        return False
    numbers = _as_numbers(ids[np.concatenate([sources[1:], targets[1:]])]).reshape(2, -1)
    with np.errstate(all="ignore"):
        trend = max(np.corrcoef(np.arange(count - 1), side)[0, 1] for side in numbers)
    return bool(trend < 0.3 and numbers[:, 0].min() > 2)  # shuffled, except for the first


def _as_numbers(ids: pd.Index) -> Weights:
    return pd.to_numeric(pd.Series(ids), errors="coerce").to_numpy(float)
