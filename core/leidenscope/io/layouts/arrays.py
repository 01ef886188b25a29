"""Reads arrays of numbers, from memory or a binary file: a matrix, a stack of matrices, or a rectangle."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, counted
from ...messages import Message
from ..context import PREVIEW_COLUMNS, PREVIEW_ROWS, Layout, ReadContext
from ..listing import Listing, Stack, check_node_count
from ..listing_helpers import check_cells_are_weights, is_symmetric, matrix_listing, numbered_ids
from . import time_series, two_mode
from .choosing import layout_question, read_frame, read_stored_frame
from .fit import Evidence, LayoutFit
from .number_block import are_whole
from .squaring import extra_columns_note, has_extra_columns

_MAX_SUBJECTS_OFFERED = 2000  # in a menu of the page; the option takes any
_PREVIEW_DECIMALS = 4


def read_array(array: Any, context: ReadContext, first_id: int = 0) -> Listing:
    """Read a dense, masked or sparse array. Its nodes are numbered from `first_id`."""
    is_dense, masked = isinstance(array, np.ndarray), isinstance(array, np.ma.MaskedArray)
    if is_dense and array.ndim == 2 and context.layout in ("edges", "neighbours", "baskets", "contacts"):
        cells = np.where(np.ma.getmaskarray(array), None, array.data.astype(object)) if masked else array
        read = read_stored_frame if "format" in context.found else read_frame
        return read(pd.DataFrame(cells).convert_dtypes() if masked else pd.DataFrame(cells), context)
    check_cells_are_weights(array, context.build_options)
    if is_dense:
        array = array.astype(np.float64).filled(np.nan) if masked else np.asarray(array)
    original, first_note = array, len(context.notes)
    if is_dense and array.ndim > 2:
        array = _reduce_stack(array, context)
    if len(array.shape) != 2 or not min(array.shape):
        raise InputError(
            f"An adjacency matrix must be square, and this one is {describe_shape(array)}.", code="not-square"
        )
    check_node_count(max(array.shape))
    corner = (array if is_dense else array.tocsr())[:PREVIEW_ROWS, :PREVIEW_COLUMNS]
    context.show(
        pd.DataFrame(corner if is_dense else corner.toarray()).astype(float).round(_PREVIEW_DECIMALS)
    )
    context.choices["layout"] = ("matrix", "two-mode", "time-series") if is_dense else ("matrix", "two-mode")
    if context.layout == "two-mode":
        return two_mode.table_listing(array, context)
    if context.layout == "time-series" and is_dense:
        return time_series.series_listing(array, context)
    height, width = array.shape
    if is_dense and has_extra_columns(array):
        context.notes.append(extra_columns_note(height, width))
        array = array[:, :height]
    elif height != width:
        raise _not_square_question(array)
    context.found["layout"] = "matrix"
    listing = matrix_listing(
        array, context.build_options, numbered_ids(height, context, first_id), masked=masked
    )
    if is_dense and original.squeeze().ndim == 3:
        listing.stack = Stack(original, context.subject, context.notes[first_note:] + listing.notes)
    return listing


def describe_shape(array: Any) -> str:
    """Return the shape as a message gives it, such as "90 × 90"."""
    return " × ".join(map(str, array.shape)) or "a single value"


def _not_square_question(array: Any) -> InputError:
    """Return the question that offers the layouts that a rectangle could have."""
    fits: dict[Layout, LayoutFit] = {
        "matrix": LayoutFit(
            Evidence.AGAINST,
            objection=Message(
                f"It is {describe_shape(array)}, and an adjacency matrix must be square.", code="not-square"
            ),
        )
    }
    if isinstance(array, np.ndarray):
        if array.shape[1] in (2, 3) and are_whole(array[:, :2].astype(float)):
            fits["edges"] = LayoutFit(Evidence.POSSIBLE, "its first two columns are whole numbers")
        fits["time-series"] = time_series.assess_shape(array.shape)
    return layout_question(fits | {"two-mode": two_mode.assess_shape(array.shape)})


def stack_axis(array: Any) -> int | None:
    """Return the axis along which a three-dimensional array holds its matrices, or None if it holds none."""

    def first_along(axis: int) -> Any:
        return np.moveaxis(array, axis, 0)[0]

    if not array.size:
        return None
    axes = [axis for axis in (0, 2, 1) if len(set(first_along(axis).shape)) == 1]
    if not axes:
        return next((axis for axis in (2, 0) if has_extra_columns(first_along(axis))), None)
    if len(axes) == 1:
        return axes[0]
    # There are as many subjects as nodes. Failing symmetry, go by habit: MATLAB, which stores its arrays in
    # Fortran order, has the subjects last, and NumPy has them first.
    usual_axis = 2 if np.isfortran(array) else 0
    return next((axis for axis in axes if is_symmetric(first_along(axis))), usual_axis)


def subjects_of(array: Any) -> Any:
    """Return a stack with its subjects along the first axis."""
    stack = array.squeeze()
    if stack.ndim != 3 or (axis := stack_axis(stack)) is None:
        raise InputError(
            f"The array is {describe_shape(array)}, which is not a stack of square matrices.",
            code="not-square",
        )
    return np.moveaxis(stack, axis, 0)


def _reduce_stack(array: Any, context: ReadContext) -> Any:
    """Return the matrix of the subject that the user chose, or else the mean over all subjects."""
    if array.squeeze().ndim != 3:
        return array.squeeze()
    stack = subjects_of(array)
    count = len(stack)
    context.choices["subject"] = tuple(map(str, range(1, min(count, _MAX_SUBJECTS_OFFERED) + 1)))
    context.found["subject"] = str(context.subject or "")
    if context.subject is not None:
        if context.subject > count:
            raise InputError(
                f"The stack has {count:,} subjects.",
                code="no-such-subject",
                advice="Set {option:subject} to 1 to {count}.",
                count=count,
            )
        context.note(
            f"Read subject {context.subject:,} of the {count:,} in a stack of {describe_shape(array)}.",
            code="one-subject",
        )
        return stack[context.subject - 1]
    context.note(
        f"Took the mean of {counted(count, 'subject')} in a stack of {describe_shape(array)}.",
        code="mean-of-subjects",
        advice="To read one of them, set {option:subject}.",
    )
    known = ~np.isnan(stack)
    counts = known.sum(axis=0)
    if ((counts > 0) & (counts < count)).any():
        context.note(
            "Where some subjects have no value, the mean is that of the others.", code="missing-cells"
        )
    with np.errstate(all="ignore"):
        return stack.sum(axis=0, dtype=np.float64, where=known) / counts
