"""Deciding which named array of a MATLAB or NumPy file is the network, and which describe its nodes."""

import re
from typing import Any

import numpy as np

from ...errors import InputError, quoted
from ..context import ReadContext
from ..layouts.arrays import describe_shape, read_array, stack_axis
from ..layouts.squaring import has_extra_columns
from ..listing import Listing
from ..tables.columns import simplify_name
from ..tables.grid import cell_texts

Variables = dict[str, Any]

_COORDINATE_NAMES = re.compile("coo?r|xyz|pos|centroid|mni|loc")
_LABEL_NAMES = re.compile("name|label")
_TRANSFORM_NAMES = re.compile("affine|transform|[sq]form|vox2")
_TABLE_AXES = (2, 3)  # a matrix has two axes that are longer than 1, and a stack of matrices has three
_COORDINATES_PER_NODE = (2, 3)  # a flat drawing, or positions in space
_VARIABLES_SHOWN = 8  # in a message, which should stay short enough to read


def read_variables(variables: Variables, context: ReadContext) -> Listing:
    """Read one variable as the network, and make node columns of those that have an entry for each node."""
    tables = {
        name: value
        for name, value in variables.items()
        if value.dtype.kind in "biuf" and sum(length > 1 for length in value.shape) in _TABLE_AXES
    }
    if not tables:
        shapes = ", ".join(
            f"{quoted(name)} is {describe_shape(value)}"
            for name, value in list(variables.items())[:_VARIABLES_SHOWN]
        )
        raise InputError(
            f"No variable is a square matrix of numbers: {shapes or 'there are none'}.", code="no-network"
        )
    chosen = context.choose_part("variable", list(tables), _likely_networks(tables, context), len(variables))
    listing = read_array(tables[chosen], context)
    others = {name: value for name, value in variables.items() if name != chosen}
    unused_names = []
    for name, value in others.items():
        if not _add_node_columns(listing, name, value, context):
            unused_names.append(name)
    context.note_unused("variable", unused_names)
    return listing


def _likely_networks(tables: Variables, context: ReadContext) -> list[str]:
    """Name the variables that could be the network: the largest matrices, and any still larger rectangle."""
    # The 4 × 4 transform that comes with a brain image is square too, but is no network.
    candidates = {
        name: value for name, value in tables.items() if not _TRANSFORM_NAMES.search(simplify_name(name))
    }
    candidates = candidates or tables
    sizes = {name: _node_count(value) for name, value in candidates.items()}
    # A rectangle, such as a time series, would have a node for each place along its shorter side.
    widths = {
        name: min(n for n in value.shape if n > 1) for name, value in candidates.items() if not sizes[name]
    }
    widest = [name for name, width in widths.items() if width == max(widths.values())]
    if widest and context.layout not in (None, "matrix"):
        return widest
    largest = max(sizes.values())
    matrices = [name for name, size in sizes.items() if size == largest > 0]
    return matrices + [name for name in widest if widths[name] > largest]


def _node_count(value: Any) -> int:
    """Return the number of nodes in a square matrix or a stack of them, and 0 for any other array."""
    if isinstance(value, np.ndarray):
        value = value.squeeze()
        if value.ndim == 3:
            axis = stack_axis(value)
            return 0 if axis is None else len(np.moveaxis(value, axis, 0)[0])
        if has_extra_columns(value):
            return len(value)
    return int(value.shape[0]) if value.shape[0] == value.shape[1] else 0


def _add_node_columns(listing: Listing, name: str, value: Any, context: ReadContext) -> bool:
    """Make node columns of a variable if it has an entry for each node, and tell whether it had."""
    nodes = listing.nodes
    if not context.numbered or not isinstance(value, np.ndarray) or value.dtype.kind not in "biufSUO":
        return False
    value = value.squeeze()
    is_coordinates = value.dtype.kind in "iuf" and _COORDINATE_NAMES.search(simplify_name(name))
    if value.shape[1:] == (len(nodes),) and len(value) != len(nodes):  # the nodes are its columns
        value = value.T
    if value.shape == (len(nodes),):
        is_text = value.dtype.kind in "SUO"
        is_label = is_text and _LABEL_NAMES.search(simplify_name(name)) and "label" not in nodes.columns
        nodes["label" if is_label else name] = vector_texts(value) if is_text else value.tolist()
        return True
    if (
        is_coordinates
        and value.shape in [(len(nodes), width) for width in _COORDINATES_PER_NODE]
        and "x" not in nodes.columns
    ):
        nodes[list("xyz"[: value.shape[1]])] = value.astype(float)
        context.note(f"Coordinates come from the variable {quoted(name)}.", code="coordinates")
        return True
    return False


def vector_texts(vector: Any) -> list[str]:
    """Return the entries of a vector as text, with a mark in place of any broken character."""
    cells = (cell.decode(errors="replace") if isinstance(cell, bytes) else cell for cell in vector.tolist())
    return [cell.encode(errors="replace").decode() for cell in cell_texts(list(cells))]
