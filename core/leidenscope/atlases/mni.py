"""Recognising coordinates in MNI space, and matching them with an atlas's parcels.

MNI space is the standard frame of brain imaging. It is in millimetres, with x running to the right, y to the
front and z upwards.
"""

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .catalogue import Atlas, ParcelRows

Points = NDArray[np.float64]

_BRAIN_CENTRE, _BRAIN_RADII = (0, -20, 8), (82, 102, 85)  # an ellipsoid around the brain and the cerebellum
_MIN_SHARE_INSIDE = 0.95
_MIN_LONGEST_EXTENT, _MIN_SHORTEST_EXTENT = 60, 15  # millimetres that the points must span along an axis
_CENTRING_TOLERANCE = 0.1  # as a share of the extent

# The next two are in units of the distance between neighbouring centroids. Tables of the same atlas on
# another template lie about 0.2 from ours, and other parcellations of the same size more than 0.6.
_MAX_MEDIAN_ERROR = 0.47
_EXPECTED_PARCEL_BONUS = 0.6
_MIRRORED_ERROR_RATIO = 0.9  # coordinates count as mirrored if mirroring cuts their error below this share


def is_in_mni_space(points: Points) -> bool:
    """Whether the points lie within a brain and are spread as in one. Voxel numbers and layouts are not."""
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) < 3 or points.shape[1] != 3:
        return False
    low, high = points.min(axis=0), points.max(axis=0)
    extents = high - low
    is_inside = np.linalg.norm((points - _BRAIN_CENTRE) / _BRAIN_RADII, axis=1) <= 1
    # A layout is often centred on the origin, whereas the brain reaches further back than forwards.
    is_centred = (np.abs(low + high) < _CENTRING_TOLERANCE * extents).all()
    is_spread = extents.max() >= _MIN_LONGEST_EXTENT and extents.min() >= _MIN_SHORTEST_EXTENT
    return bool(is_inside.mean() >= _MIN_SHARE_INSIDE and is_spread and low.min() < 0 and not is_centred)


def match_to_parcels(points: Points, atlas: Atlas, expected: ParcelRows) -> ParcelRows:
    """Return a different parcel for each point, by distance. If two are about as near, the `expected` wins.

    Raises:
        InputError: The points are not this atlas's, or they have left and right exchanged.
    """
    parcels, error = _assign_parcels(points, atlas, expected)
    if error > _MAX_MEDIAN_ERROR:
        raise InputError(
            f"The coordinates are not those of {atlas.title}'s parcels.",
            code="atlas-does-not-fit",
            advice="{Leave_out:atlas}.",
        )
    # Glasser's hemispheres are so alike that mirrored coordinates fit too.
    _, mirrored_error = _assign_parcels(points * (-1, 1, 1), atlas, expected)
    if mirrored_error < _MIRRORED_ERROR_RATIO * error:
        raise InputError(
            f"The coordinates fit {atlas.title} with left and right exchanged. Make x negative on the left.",
            code="atlas-does-not-fit",
        )
    return parcels


def _assign_parcels(points: Points, atlas: Atlas, expected: ParcelRows) -> tuple[ParcelRows, float]:
    """Return the best one-to-one assignment, and its median error in units of the centroids' spacing."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    centroids = atlas.centroids
    spacing = np.median(np.sort(cdist(centroids, centroids))[:, 1])
    for _ in range(2):
        costs = cdist(points, centroids, "sqeuclidean")
        costs[np.arange(len(points)), expected] -= (_EXPECTED_PARCEL_BONUS * spacing) ** 2
        parcels = linear_sum_assignment(costs)[1]
        # Templates differ a little in size and place, so fit an affine map from the points to their parcels.
        homogeneous = np.column_stack([points, np.ones(len(points))])
        points = homogeneous @ np.linalg.lstsq(homogeneous, centroids[parcels], rcond=None)[0]
    return parcels, float(np.median(np.linalg.norm(points - centroids[parcels], axis=1)) / spacing)
