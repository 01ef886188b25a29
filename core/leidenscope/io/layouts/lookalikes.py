"""Finds ids that differ only in case, spacing or a trailing .0, and so may be one node."""

import re
import unicodedata
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import counted, quoted
from ..context import ReadContext
from ..listing import Listing


def handle_lookalikes(listing: Listing, context: ReadContext, from_file: bool = True) -> Listing:
    """Note the ids that look alike, or merge them under their most common spelling if that was asked for."""
    ids, should_merge = listing.nodes.index, context.lookalikes == "merge"
    if should_merge:
        context.found["lookalikes"] = "merge"
    if ids.inferred_type != "string":
        return listing
    normalized = _normalize_ids(ids.tolist())
    if len(normalized) != len(ids) or not normalized.has_duplicates:
        return listing
    groups, _ = pd.factorize(normalized)
    duplicates = np.flatnonzero(normalized.duplicated())
    first, second = ids[groups == groups[duplicates[0]]][:2]
    pair = f"such as {quoted(second)} and {quoted(first)}"
    if not should_merge:
        statement = f"Kept {counted(len(duplicates), 'id')} apart from one that looks alike, {pair}."
        advice = (
            "If they are the same, set {option:lookalikes} to {choice:lookalikes=merge}." if from_file else ""
        )
        context.note(statement, code="lookalike-ids", advice=advice)
        return listing
    context.note(
        f"Merged {counted(len(duplicates), 'id')} with one that looks alike, {pair}.",
        code="merged-lookalikes",
    )
    uses = np.bincount(np.concatenate([listing.sources, listing.targets]), minlength=len(ids))
    order = np.lexsort((-uses, groups))
    spellings = order[np.unique(groups[order], return_index=True)[1]]
    return replace(
        listing,
        nodes=listing.nodes.iloc[spellings],
        sources=groups[listing.sources],
        targets=groups[listing.targets],
    )


def _normalize_ids(ids: list[str]) -> pd.Index:
    """Return the ids without what may differ by accident: case, spacing, invisible marks and a final .0."""
    # One pass over all the text is far quicker than one for each id.
    text = unicodedata.normalize("NFKC", "\0".join(ids)).casefold()
    if "." in text or not text.isascii():
        text = re.sub(r"[\u200b-\u200d\u2060\xad]|(?<=\d)\.0+(?=\0|\Z)", "", text)
    text = " ".join(text.split()).replace(" \0", "\0").replace("\0 ", "\0")
    return pd.Index(text.split("\0"), dtype=object)
