"""Finds a network's nodes among the ids that another file uses, even after a spreadsheet has changed them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .numbers import looks_numeric

_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not looks_numeric(text) else text


def unescape_formula(text: str) -> str:
    """Remove the apostrophe that `escape_formula` adds."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _unchanged(text: str) -> str:
    return text


def normalize_id(text: str) -> str:
    """Undo what spreadsheets and operating systems do to ids.

    They change the case and the form of accents, and make numbers of 7.0, 007, +44 and the code 12E3.
    """
    text = unicodedata.normalize("NFC", unescape_formula(text)).strip().casefold()
    if code := re.fullmatch(r"([1-9]\d*)e(\d)", text):
        return code[1] + "0" * int(code[2])
    return re.sub(r"^\+?0*(\d+?)(?:\.0+)?$", r"\1", text)


def locate(cells: Sequence[str], known: Iterable[object]) -> NDArray[np.intp]:
    """Return each cell's position in `known`, or -1.

    Exact comparisons are tried first. A looser one counts only if it finds more cells and keeps different ids
    apart.
    """
    names = [str(name) for name in known]
    best = np.full(len(cells), -1, np.intp)
    for cell_key, name_key in (
        (unescape_formula, _unchanged),
        (_unchanged, _unchanged),
        (normalize_id, normalize_id),
    ):
        index = pd.Index(list(map(name_key, names)), dtype=object)
        keys = pd.Index(list(map(cell_key, cells)), dtype=object)
        if index.is_unique and keys.nunique() == len(set(cells)):
            found = index.get_indexer(keys)
            if (found >= 0).sum() > (best >= 0).sum():
                best = found
        if (best >= 0).sum() >= min(len(cells), len(names)):
            break
    return best
