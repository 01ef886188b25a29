"""Parcellated CIFTI-2: a connectome (`.pconn.nii`) or time series (`.ptseries.nii`)."""

import logging
import math
import warnings
from typing import Any

import numpy as np

from ...atlases.vertices import parcel_numbers
from ...errors import InputError
from ..building import Listing
from ..layouts.arrays import read_array
from ..listings import labelled_ids
from ..reading import Reading
from ..source import parsing


def is_nifti(data: bytes) -> bool:
    return data[4:8] == b"n+2\0" or data[344:348] == b"n+1\0"


def read_cifti(data: bytes, reading: Reading) -> Listing:
    from nibabel.cifti2.cifti2 import Cifti2Image

    if data[4:8] != b"n+2\0":
        raise InputError("This NIfTI file is an image, not a network. Parcellate it, and open the matrix.")
    if b"<!ENTITY" in data:
        raise InputError("The file declares XML entities, which are not safe to expand.")
    logging.getLogger("nibabel.global").setLevel(logging.ERROR)  # it remarks on most real files' voxel sizes
    with parsing("CIFTI file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        image: Any = Cifti2Image.from_bytes(data)
        if math.prod(image.shape) * image.get_data_dtype().itemsize > len(data):
            raise InputError(f"The file is cut short: it cannot hold an array of shape {image.shape}.")
        kinds = [image.header.matrix.get_index_map(at).indices_map_to_data_type for at in range(image.ndim)]
        kinds = [kind.removeprefix("CIFTI_INDEX_TYPE_") for kind in kinds]
        if sorted(kinds) not in (["PARCELS", "PARCELS"], ["PARCELS", "SERIES"]):
            raise InputError(
                "Only parcellated CIFTI files can be read: .pconn.nii and .ptseries.nii. "
                "Make one with wb_command -cifti-parcellate."
            )
        axes = [image.header.get_axis(at) for at, kind in enumerate(kinds) if kind == "PARCELS"]
        values = np.asarray(image.get_fdata())
    parcels = axes[0]
    if list(axes[-1].name) != list(parcels.name) or len(parcels) != values.shape[kinds.index("PARCELS")]:
        raise InputError("The rows and columns of this CIFTI file are not the same parcels.")
    if "SERIES" in kinds:
        reading.layout, reading.nodes_in = "time-series", "rows" if kinds[0] == "PARCELS" else "columns"
    listing = read_array(values, reading)
    reading.found["format"] = "CIFTI"
    if reading.numbered and len(listing.nodes) == len(parcels):
        listing.nodes.index = labelled_ids([str(name) for name in parcels.name], "parcel")
        listing.nodes["hemisphere"] = list(map(_hemisphere, parcels.vertices))
        for name, numbers in parcel_numbers(parcels.vertices, parcels.nvertices).items():
            listing.nodes[name] = numbers.to_numpy()
        reading.numbered = False
    return listing


def _hemisphere(vertices: dict[str, Any]) -> str | None:
    sides = {structure.rpartition("_")[2].lower() for structure in vertices}
    return sides.pop() if sides in ({"left"}, {"right"}) else None
