"""Comparing text as a search box does, so that "soren" finds "Søren"."""

import unicodedata

import pandas as pd

_COMBINING_ACCENTS = range(0x300, 0x370)
# Unicode decomposes most accented letters into a plain letter and a combining accent, but not these five.
_TO_PLAIN_LETTERS = str.maketrans("øłđħı", "oldhi") | dict.fromkeys(_COMBINING_ACCENTS)


def normalise_for_search(texts: pd.Series) -> pd.Series:
    """Return the texts in lower case and without accents."""
    return texts.astype("string").map(_normalise, na_action="ignore").astype("string")


def _normalise(text: str) -> str:
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text)
    return unicodedata.normalize("NFC", decomposed.casefold().translate(_TO_PLAIN_LETTERS))
