"""Finding a network's nodes among the ids that another file uses."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .numbers import looks_numeric

_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def defused(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not looks_numeric(text) else text


def restored(text: str) -> str:
    """Undo `defused`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _exact(text: str) -> str:
    return text


def _loose(text: str) -> str:
    """Forgives what spreadsheets and operating systems do to ids: case, accents' form, 7.0 for 7."""
    text = unicodedata.normalize("NFC", restored(text)).strip().casefold()
    return re.sub(r"^0*(\d+?)(?:\.0+)?$", r"\1", text)


def locate(cells: Sequence[str], known: Iterable[object]) -> NDArray[np.intp]:
    """Each cell's position in `known`, or -1. A looser comparison counts only if it finds more."""
    names = [str(name) for name in known]
    best = np.full(len(cells), -1, np.intp)
    for on_cell, on_name in ((restored, _exact), (_exact, _exact), (_loose, _loose)):
        index = pd.Index(list(map(on_name, names)), dtype=object)
        keys = pd.Index(list(map(on_cell, cells)), dtype=object)
        if index.is_unique and keys.nunique() == len(set(cells)):
            found = index.get_indexer(keys)
            best = found if (found >= 0).sum() > (best >= 0).sum() else best
        if (best >= 0).sum() >= min(len(cells), len(names)):
            break
    return best
