"""Edge lists whose cells have types already, as in a DataFrame."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..building import Listing
from ..listings import attribute_weights, node_index, weight_attribute
from ..reading import Reading
from ..tables.columns import only_measure
from ..tables.grid import as_text
from .ends import find_ends
from .gaps import skip_without_ends, skip_without_weight
from .headers import cytoscape_column
from .lookalikes import with_lookalikes_settled
from .two_mode import with_kinds


def frame_listing(frame: pd.DataFrame, named: bool, reading: Reading, from_file: bool = True) -> Listing:
    """Ids keep their types."""
    if len(frame.columns) < 2 or not frame.columns.is_unique:
        raise InputError("A DataFrame of edges needs distinct columns for source and target.")
    if (
        reading.source is None
        and (column := cytoscape_column([list(frame.columns), *frame.head(1).to_numpy().tolist()]))
        is not None
    ):
        frame = _with_cytoscape_ends(frame, column, reading)
    reading.choices |= dict.fromkeys(("source", "target", "weight"), tuple(map(str, frame.columns)))
    ends = find_ends(frame.head(100), ["index"], named, reading)
    reading.found |= {"source": str(ends[0]), "target": str(ends[1])}
    others = frame.drop(columns=list(ends))
    sources, targets = frame[ends[0]].to_numpy(), frame[ends[1]].to_numpy()
    both = np.empty(2 * len(frame), sources.dtype if sources.dtype == targets.dtype else object)
    both[0::2], both[1::2] = sources, targets
    try:
        positions, ids = pd.factorize(both)
    except TypeError as error:
        raise InputError(f"The columns {examples_of(ends)} hold lists, which cannot be ids.") from error
    sources, targets = positions[0::2], positions[1::2]
    rows: pd.Index = pd.RangeIndex(1, len(frame) + 1, name="row")
    if (gaps := (sources < 0) | (targets < 0)).any():
        skip_without_ends(gaps, rows, reading, from_file=from_file)
        others, rows, sources, targets = others[~gaps], rows[~gaps], sources[~gaps], targets[~gaps]
        if ids.dtype.kind == "f" and (abs(ids) < 2**53).all() and (ids == ids.round()).all():
            ids = ids.astype(np.int64)  # the gaps made pandas store whole numbers as floats
    rules, measure = reading.rules, only_measure(others)
    if named and rules.weight == "auto" and measure is not None and others[measure].dtype.kind in "iuf":
        rules = replace(rules, weight=str(measure))
    measured = weight_attribute(list(others.columns), rules)
    if measured is not None and (gaps := others[measured].isna().to_numpy()).any():
        skip_without_weight(gaps, rows, str(measured), reading)
        others, rows, sources, targets = others[~gaps], rows[~gaps], sources[~gaps], targets[~gaps]
    weights, weight = attribute_weights(others.set_axis(rows), rules, reading.notes, blank_is_one=False)
    nodes = pd.DataFrame(index=node_index(ids) if ids.dtype == object else ids)
    listing = Listing(nodes, sources, targets, weights, weight_column=weight)
    listing = with_lookalikes_settled(listing, reading, from_file)
    return with_kinds(listing, (str(ends[0]), str(ends[1])), named, reading)


def _with_cytoscape_ends(frame: pd.DataFrame, column: Hashable, reading: Reading) -> pd.DataFrame:
    ends = []
    for name, interaction in zip(as_text(frame[column].to_numpy()), frame["interaction"], strict=True):
        ends.append(name.split(f" ({interaction}) "))
        if len(ends[-1]) != 2:
            raise InputError(
                f"In Cytoscape's edge table, {quoted(name)} should read 'source ({interaction}) target'. "
                "For another table, set the options 'source' and 'target'."
            )
    reading.notes.append(f"Sources and targets come from Cytoscape's column {quoted(column)}.")
    return frame.drop(columns=[column]).assign(
        source=[end[0] for end in ends], target=[end[1] for end in ends]
    )
