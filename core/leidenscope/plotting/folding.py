"""Text as a search compares it."""

import unicodedata

import pandas as pd

# Unicode takes the other accents apart from their letters, but not these strokes.
_PLAIN = str.maketrans("øłđħı", "oldhi") | dict.fromkeys(range(0x300, 0x370))


def folded(texts: pd.Series) -> pd.Series:
    """Without case and accents."""
    return texts.astype("string").map(_folded, na_action="ignore").astype("string")


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN))
