"""Finding labels and coordinates among a network's node columns, and giving them their standard names.

The rest of the library looks only for `label`, `x`, `y` and `z`.
"""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from ..errors import quoted
from ..messages import Message
from .tables.columns import find_column, simplify_name

# All these names are simplified: in lower case, and without punctuation.
_LABEL_NAMES = (
    "label", "name", "dnname", "nodename", "roiname", "nodelabel", "regionname", "fullname", "displayname",
    "employeename", "staffname", "personname", "membername", "studentname", "productname",
)  # fmt: skip
# A column with one of these names may also hold groups, so it is a label only if no two nodes share a text.
_PLURAL_LABEL_NAMES = ("names", "labels", "regions")
_AXIS_PATTERNS = (
    "{}", "dnposition{}", "position{}", "pos{}", "{}pos", "coord{}", "{}coord", "mni{}", "{}mni",
    "{}mm", "centroid{}", "{}centroid", "{}coordinate",
)  # fmt: skip
_AXIS_NAMES = (
    *(tuple(pattern.format(axis) for axis in "xyz") for pattern in _AXIS_PATTERNS),
    ("coord1", "coord2", "coord3"),
    ("longitude", "latitude"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
)
_ANATOMICAL_AXES = ("r", "a", "s")  # Right, anterior and superior. Single letters count only all together.
_VECTOR_NAMES = ("pos", "position", "coord", "coords", "coordinates")


def with_standard_columns(nodes: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Rename what is plainly a label to `label`, and coordinates to `x`, `y` and `z`."""
    if nodes.columns.empty:
        return nodes
    nodes = nodes.rename(columns=str)
    nodes = nodes.loc[:, ~nodes.columns.duplicated()]
    return _with_coordinates(_with_label(nodes), notes)


def _with_label(nodes: pd.DataFrame) -> pd.DataFrame:
    """Add the column `label`. One such as "Label" is renamed, and one such as "name" is copied."""
    label = find_column(nodes.columns, _LABEL_NAMES)
    if label is None and (column := find_column(nodes.columns, _PLURAL_LABEL_NAMES)) is not None:
        is_text = pd.api.types.infer_dtype(nodes[column]) == "string"
        label = column if is_text and nodes[column].is_unique else None
    if label is None or "label" in nodes.columns:
        return nodes
    if simplify_name(label) == "label":
        return nodes.rename(columns={label: "label"})
    return nodes.assign(label=nodes[label])


def _with_coordinates(nodes: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Rename the coordinates to `x`, `y` and `z`. Another column of such a name gets "_original" after it."""
    axes = _axis_columns(nodes)
    if not axes:
        if {"x", "y"} <= set(map(simplify_name, nodes.columns)):
            notes.append(
                Message(
                    "The columns x and y are not all numbers, so they are not used as coordinates.",
                    code="no-coordinates",
                )
            )
        return _with_unpacked_vector(nodes, notes)
    renamed = dict(zip(axes, "xyz", strict=False))
    if any(simplify_name(column) != axis for column, axis in renamed.items()):
        notes.append(
            Message(f"Coordinates come from the columns {', '.join(map(quoted, axes))}.", code="coordinates")
        )
    clashes: dict[Hashable, str] = {
        axis: f"{axis}_original" for axis in renamed.values() if axis not in renamed
    }
    nodes = nodes.rename(columns={**clashes, **renamed})
    return nodes.assign(**{axis: pd.to_numeric(nodes[axis]).astype(float) for axis in renamed.values()})


def _axis_columns(nodes: pd.DataFrame) -> list[Hashable]:
    """Return the two or three columns that hold coordinates, or an empty list."""

    def leading_numeric_columns(names: tuple[str, ...]) -> list[Hashable]:
        found = []
        for name in names:
            column = find_column(nodes.columns, [name])
            if column is None or not _is_numeric(nodes[column]):
                break
            found.append(column)
        return found

    anatomical = leading_numeric_columns(_ANATOMICAL_AXES)
    if len(anatomical) == len(_ANATOMICAL_AXES):
        return anatomical
    for names in _AXIS_NAMES:
        columns = leading_numeric_columns(names)
        if len(columns) >= 2:
            return columns
    return []


def _is_numeric(column: pd.Series) -> bool:
    try:
        return bool(pd.to_numeric(column).notna().any())
    except (TypeError, ValueError):
        return False


def _with_unpacked_vector(nodes: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Split a column such as networkx's `pos`, whose cells hold two or three numbers."""
    column = find_column(nodes.columns, _VECTOR_NAMES)
    if column is None or {"x", "y", "z"} & set(nodes.columns):
        return nodes
    cells = [
        re.sub(r"array|[][(),]", " ", cell).split() if isinstance(cell, str) else cell
        for cell in nodes[column]
    ]
    try:
        points = np.array(cells, dtype=float)
    except (TypeError, ValueError):
        return nodes
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        return nodes
    notes.append(Message(f"Coordinates come from the column {quoted(column)}.", code="coordinates"))
    return nodes.drop(columns=column).assign(**dict(zip("xyz", points.T, strict=False)))
