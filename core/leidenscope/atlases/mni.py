"""Coordinates in MNI millimetres: whether they are, and which parcels they are."""

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .catalogue import Atlas, Parcels

Points = NDArray[np.float64]

_MIDDLE, _RADII = (0, -20, 8), (82, 102, 85)  # of an ellipsoid around the brain, with the cerebellum
_LEAST_LENGTH = 60
# Lengths as shares of the distance between neighbouring centroids. Tables of the same atlas on another
# template lie about 0.2 from ours, and other parcellations of the same size more than 0.6.
_MOST_TYPICAL_MISS = 0.47
_BENEFIT_OF_THE_DOUBT = 0.6


def is_in_mni_space(points: Points) -> bool:
    """Whether they lie within the brain and are spread as in one. Voxel numbers and layouts are not."""
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) < 3 or points.shape[1] != 3:
        return False
    low, high = points.min(axis=0), points.max(axis=0)
    inside = np.linalg.norm((points - _MIDDLE) / _RADII, axis=1) <= 1
    is_centred = (np.abs(low + high) < 0.1 * (high - low)).all()  # the brain reaches further back
    is_spread = (high - low).max() >= _LEAST_LENGTH and (high - low).min() >= _LEAST_LENGTH / 4
    return bool(inside.mean() >= 0.95 and is_spread and low.min() < 0 and not is_centred)


def matched(points: Points, atlas: Atlas, usual: Parcels) -> Parcels:
    """One parcel for each point. Where two are about as near, the `usual` one wins."""
    parcels, miss = _assigned(points, atlas, usual)
    if miss > _MOST_TYPICAL_MISS:
        raise InputError(
            f"The coordinates are not those of {atlas.title}'s parcels.",
            code="atlas-does-not-fit",
            advice="{Leave_out:atlas}.",
        )
    # Glasser's hemispheres are so alike that mirrored coordinates fit too.
    if _assigned(points * (-1, 1, 1), atlas, usual)[1] < 0.9 * miss:
        raise InputError(
            f"The coordinates fit {atlas.title} with left and right exchanged. Make x negative on the left.",
            code="atlas-does-not-fit",
        )
    return parcels


def _assigned(points: Points, atlas: Atlas, usual: Parcels) -> tuple[Parcels, float]:
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    centroids = atlas.centroids
    spacing = np.median(np.sort(cdist(centroids, centroids))[:, 1])
    for _ in range(2):
        costs = cdist(points, centroids, "sqeuclidean")
        costs[np.arange(len(points)), usual] -= (_BENEFIT_OF_THE_DOUBT * spacing) ** 2
        parcels = linear_sum_assignment(costs)[1]
        # Templates differ a little in size and place.
        extended = np.column_stack([points, np.ones(len(points))])
        points = extended @ np.linalg.lstsq(extended, centroids[parcels], rcond=None)[0]
    return parcels, float(np.median(np.linalg.norm(points - centroids[parcels], axis=1)) / spacing)
