"""Reading parcellated CIFTI-2 files: a connectome (`.pconn.nii`) or time series (`.ptseries.nii`)."""

import logging
import math
import re
import warnings
from typing import Any

import numpy as np

from ...atlases.vertices import parcel_numbers
from ...errors import InputError
from ..context import ReadContext
from ..layouts.arrays import read_array
from ..listing import Listing
from ..listing_helpers import labelled_ids
from ..source import Source, check_bytes, wrap_parse_errors
from .limits import BYTES_PER_NUMBER, cut_short_error

# The two versions of NIfTI have their signatures in different places. CIFTI-2 is always NIfTI-2.
_NIFTI_1_SIGNATURE, _NIFTI_2_SIGNATURE = slice(344, 348), slice(4, 8)
_DENSE_AXIS = re.compile(rb"""IndicesMapToDataType\s*=\s*["']CIFTI_INDEX_TYPE_BRAIN_MODELS""")


def is_nifti(source: Source) -> bool:
    """Tell whether a file is NIfTI, the format of brain images on which CIFTI builds."""
    data = source.data
    return data[_NIFTI_2_SIGNATURE] == b"n+2\0" or data[_NIFTI_1_SIGNATURE] == b"n+1\0"


def read_cifti(source: Source, context: ReadContext) -> Listing:
    """Read a network whose nodes are the parcels, with their names and hemispheres."""
    from nibabel.cifti2.cifti2 import Cifti2Image

    data = source.data
    _check_before_parsing(data)
    logging.getLogger("nibabel.global").setLevel(logging.ERROR)  # it remarks on most real files' voxel sizes
    with wrap_parse_errors("CIFTI file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        image: Any = Cifti2Image.from_bytes(data)
        if math.prod(image.shape) * image.get_data_dtype().itemsize > len(data):
            raise cut_short_error(image.shape)
        kinds = [image.header.matrix.get_index_map(at).indices_map_to_data_type for at in range(image.ndim)]
        kinds = [kind.removeprefix("CIFTI_INDEX_TYPE_") for kind in kinds]
        if sorted(kinds) not in (["PARCELS", "PARCELS"], ["PARCELS", "SERIES"]):
            raise _not_parcellated_error()
        check_bytes(BYTES_PER_NUMBER * math.prod(image.shape), "The array takes")
        axes = [image.header.get_axis(at) for at, kind in enumerate(kinds) if kind == "PARCELS"]
        values = np.asarray(image.get_fdata())
    parcels = axes[0]
    if list(axes[-1].name) != list(parcels.name) or len(parcels) != values.shape[kinds.index("PARCELS")]:
        raise InputError(
            "The rows and columns of this CIFTI file are not the same parcels.", code="malformed-file"
        )
    if "SERIES" in kinds:
        context.layout = "time-series"
        context.nodes_in = "rows" if kinds[0] == "PARCELS" else "columns"
    listing = read_array(values, context)
    context.found["format"] = "CIFTI"
    if context.numbered and len(listing.nodes) == len(parcels):
        listing.nodes.index = labelled_ids([str(name) for name in parcels.name], "parcel")
        listing.nodes["hemisphere"] = list(map(_hemisphere, parcels.vertices))
        for name, numbers in parcel_numbers(parcels.vertices, parcels.nvertices).items():
            listing.nodes[name] = numbers.to_numpy()
        context.numbered = False
    return listing


def _check_before_parsing(data: bytes) -> None:
    """Refuse a plain image, and a file that would not be safe to hand to nibabel."""
    if data[_NIFTI_2_SIGNATURE] != b"n+2\0":
        raise InputError(
            "This NIfTI file is an image, not a network.",
            code="unsupported-format",
            advice="Parcellate it, and open the matrix.",
        )
    if b"<!ENTITY" in data:
        raise InputError(
            "The file declares XML entities, which are not safe to expand.", code="unsafe-content"
        )
    # nibabel sets memory aside for every vertex that a dense axis claims, as soon as it opens the file.
    if _DENSE_AXIS.search(data):
        raise _not_parcellated_error()


def _not_parcellated_error() -> InputError:
    return InputError(
        "Only parcellated CIFTI files can be read: .pconn.nii and .ptseries.nii.",
        code="unsupported-format",
        advice="Make one with wb_command -cifti-parcellate.",
    )


def _hemisphere(vertices: dict[str, Any]) -> str | None:
    """Return the side of the brain on which a parcel lies, if all its vertices are on one."""
    sides = {structure.rpartition("_")[2].lower() for structure in vertices}
    return sides.pop() if sides in ({"left"}, {"right"}) else None
