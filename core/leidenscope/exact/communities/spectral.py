"""An upper bound for two communities from an eigenvalue, for when the search for them cannot finish."""

from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

_DIMENSIONS = 16  # of the unit vectors that stand for the sides
_STEPS = 400


def spectral_bound(gains: NDArray[np.float64]) -> Generator[None, None, float]:
    """Return a bound on the value of any split in two, of any sizes. It yields after each short step.

    With sides s of ±1 and any diagonal D, sᵀGs is at most trace(D) + n λ_max(G − D). The best D is the dual
    of the semidefinite relaxation, in which a side is a unit vector.
    """
    n_nodes = len(gains)
    sides = np.random.default_rng(0).normal(size=(_DIMENSIONS, n_nodes))
    inertia = 1e-9 - np.linalg.eigvalsh(gains)[0] / 2  # the least that keeps the steps from swinging
    for _ in range(_STEPS):
        sides /= np.linalg.norm(sides, axis=0)
        pulls = np.einsum("di,ij->dj", sides, gains)  # not BLAS, whose threads crawl on busy cores
        diagonal = (pulls * sides).sum(axis=0)
        sides = pulls + inertia * sides
        yield
    highest = np.linalg.eigvalsh(gains - np.diag(diagonal))[-1] + 1e-12 * n_nodes
    return float(gains.sum() + diagonal.sum() + n_nodes * highest) / 4
