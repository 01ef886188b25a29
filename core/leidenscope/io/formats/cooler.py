"""Hi-C contact matrices in cooler's HDF5 files: `.cool` has one resolution, and `.mcool` has several.

The table `bins` gives each bin's chromosome and position. The table `pixels` gives each pair of bins that
has contacts, and their count. Balancing adds a factor for each bin, and the balanced weight of a pair is its
count times both factors.
"""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, counted, quoted
from ..context import ReadContext
from ..genome_bins import bin_table, bins_note
from ..listing import Listing, Weights, check_node_count
from ..source import Source, check_bytes, wrap_parse_errors
from ..tables.columns import require_column
from .limits import BYTES_PER_NUMBER

_BALANCED, _COUNT = "balanced", "count"


def is_hdf5(source: Source) -> bool:
    """Tell whether a file is HDF5, the container that cooler uses."""
    return source.data.startswith(b"\x89HDF")


def read_cooler(source: Source, context: ReadContext) -> Listing:
    """Read the contacts of a cooler file. Any other HDF5 file is refused."""
    import h5py

    with wrap_parse_errors("HDF5 file"), h5py.File(io.BytesIO(source.data)) as file:
        matrices = _matrices_in(file)
        if not matrices:
            raise InputError(
                "Of HDF5 files, only MATLAB's and cooler's can be read. Export the matrix as CSV or .npy.",
                code="unsupported-format",
            )
        context.found["format"] = "cooler file"
        names = list(matrices)
        name = names[0] if names == [""] else context.choose_part("resolution", names, names)
        return _read_matrix(matrices[name], context)


def _matrices_in(file: Any) -> dict[str, Any]:
    """Return the groups that hold a matrix, by name and from the coarsest resolution.

    The only matrix of a `.cool` file has the name "".
    """
    groups = {"": file}
    if not _is_matrix(file):
        parent = _member(file, "resolutions") or _member(file, "cells") or file
        groups = {name: _member(parent, name) for name in parent}
    matrices = {name: group for name, group in groups.items() if _is_matrix(group)}
    return dict(sorted(matrices.items(), key=lambda each: -int(each[0]) if each[0].isdecimal() else 0))


def _is_matrix(group: Any) -> bool:
    return hasattr(group, "keys") and all(_member(group, name) is not None for name in ("bins", "pixels"))


def _member(group: Any, name: str) -> Any:
    """Return what the group holds under this name, or None. A link to another file is not followed."""
    import h5py

    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None


def _column(group: Any, table: str, name: str) -> NDArray[Any]:
    """Load one column of a table, unless it is too large or is stored in another file."""
    parent = _member(group, table)
    dataset = None if parent is None else _member(parent, name)
    if dataset is None or dataset.ndim != 1 or dataset.external or dataset.is_virtual:
        raise InputError(
            f"The cooler file has no column {name!r} in its table {table!r}.", code="malformed-file"
        )
    check_bytes(dataset.size * max(dataset.dtype.itemsize, BYTES_PER_NUMBER), f"The table {table!r} takes")
    return np.asarray(dataset[()])


def _read_matrix(group: Any, context: ReadContext) -> Listing:
    check_node_count(group["bins"]["start"].size if _member(group["bins"], "start") else 0)
    chromosomes = _column(group, "bins", "chrom")
    if chromosomes.dtype.kind in "iu":  # These are rows of the table "chroms".
        chromosomes = _column(group, "chroms", "name")[chromosomes]
    names = np.array(
        [each.decode() if isinstance(each, bytes) else str(each) for each in chromosomes], object
    )
    nodes = bin_table(names, _column(group, "bins", "start"), _column(group, "bins", "end"))
    sources, targets = (_column(group, "pixels", name).astype(np.int64) for name in ("bin1_id", "bin2_id"))
    weights = _column(group, "pixels", _COUNT).astype(np.float64)
    in_bounds = all(((ends >= 0) & (ends < len(nodes))).all() for ends in (sources, targets))
    if not in_bounds or not len(sources) == len(targets) == len(weights):
        raise InputError(
            "The cooler file is damaged: its contacts do not fit its bins.", code="malformed-file"
        )
    context.notes.append(bins_note(len(nodes)))
    column = _weight_column(group, context)
    if column == _BALANCED:
        factors = _balancing_factors(group, len(nodes), context)
        weights = weights * factors[sources] * factors[targets]
        usable = np.isfinite(weights)
        sources, targets, weights = sources[usable], targets[usable], weights[usable]
    context.show(nodes.reset_index(names="node"))
    return Listing(nodes, sources, targets, weights, weight_column=column)


def _weight_column(group: Any, context: ReadContext) -> str | None:
    """Choose between the balanced weights and the counts, with a note. Return None if neither is needed."""
    choices = [_COUNT] if _member(group["bins"], "weight") is None else [_BALANCED, _COUNT]
    context.choices["weight"] = tuple(choices)
    asked = context.build_options.weight
    if not context.build_options.needs_weights:
        return None
    column = choices[0] if asked in ("auto", None) else str(require_column(choices, asked, "weight"))
    if column == _BALANCED:
        context.note(
            "Weights are the balanced contacts.",
            code="balanced-weights",
            advice="For the raw counts, set {option:weight} to 'count'.",
        )
    elif len(choices) == 1:
        context.note("Weights are the raw counts, as the file has no balanced ones.", code="chosen-weight")
    else:
        context.note(f"Weights come from {quoted(column)}.", code="chosen-weight")
    return column


def _balancing_factors(group: Any, count: int, context: ReadContext) -> Weights:
    """Return the factor of each bin, which is NaN for a bin that balancing left out."""
    factors = _column(group, "bins", "weight").astype(np.float64)
    if len(factors) != count:
        raise InputError(
            "The cooler file is damaged: its weights do not fit its bins.", code="malformed-file"
        )
    if group["bins"]["weight"].attrs.get("divisive_weights", False):  # as converted from Juicer's files
        with np.errstate(divide="ignore"):
            factors = 1 / factors
    if masked := int(np.count_nonzero(~np.isfinite(factors))):
        context.note(
            f"Balancing left out {counted(masked, 'bin')}, kept without edges.", code="missing-nodes"
        )
    return np.where(np.isfinite(factors), factors, np.nan)
