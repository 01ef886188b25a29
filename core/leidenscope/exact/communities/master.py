"""The master problem: find node prices with the least sum at which no known community makes a profit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.blas import dtrsv

from ...leiden.compiler import kernel
from ...monitor import Cancel

Floats = NDArray[np.float64]

_MAX_STEPS = 40
_PULL = 0.4  # the weight of the quadratic term that draws prices towards the anchor
_STEP_TO_BOUNDARY = 0.99  # a step goes at most this share of the way, so that the point stays interior


def central_prices(
    members: Any, values: Floats, counts: tuple[int, int], anchor: Floats, accuracy: float, cancel: Cancel
) -> Floats:
    """Return prices for the nodes: the duals of the set-partitioning relaxation, drawn towards `anchor`.

    `members` is a sparse matrix with a row for each known community, `values` has their values, and `counts`
    the least and greatest number of communities.

    Many prices are optimal. The simplex method jumps between the extreme ones, and generating communities
    then takes hundreds of rounds. This uses Mehrotra's interior-point method, which stays in their middle.
    """
    n_nodes = len(anchor)
    # After the prices come the highest profit, and the most that all communities together earn.
    communities = sparse.hstack([members, np.tile([1.0, 0.0], (len(values), 1))])
    totals = np.zeros((2, n_nodes + 2))
    totals[:, -2], totals[:, -1] = np.negative(counts), 1
    rows, lower_limits = sparse.vstack([communities, totals], format="csr"), np.append(values, [0, 0])
    rows.sort_indices()
    columns, starts, nodes = rows.T, rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32)
    costs = np.append(np.ones(n_nodes), [0, 1])
    pull = np.append(np.full(n_nodes, _PULL), [1e-9, 1e-9])

    highest = (values - members @ anchor).max() + 1
    point = centre = np.append(anchor, [highest, max(highest * count for count in counts) + 1])
    slacks, shares = rows @ point - lower_limits, np.full(len(lower_limits), counts[0] / len(lower_limits))
    for _ in range(_MAX_STEPS):
        residual = columns @ shares - costs - pull * (point - centre)
        if cancel.is_set() or max((slacks * shares).sum(), np.abs(residual).max()) < accuracy:
            break
        factor = np.diag(pull)
        if not factorise(factor, starts, nodes, rows.data, shares / slacks):
            break  # as close as rounding allows, and any prices give a valid bound
        target = -slacks * shares
        for predicting in (True, False):
            move = _solve(factor, residual + columns @ (target / slacks))
            slacks_move = rows @ move
            shares_move = (target - shares * slacks_move) / slacks
            length = _STEP_TO_BOUNDARY / max(
                _STEP_TO_BOUNDARY, (-slacks_move / slacks).max(), (-shares_move / shares).max()
            )
            next_slacks, next_shares = slacks + length * slacks_move, shares + length * shares_move
            if predicting:
                gap = (slacks * shares).sum()
                aim = max(gap * ((next_slacks * next_shares).sum() / gap) ** 3, accuracy / 2)
                target = target + aim / len(lower_limits) - slacks_move * shares_move
        point, slacks, shares = point + length * move, next_slacks, next_shares
    return point[:n_nodes]


@kernel
def factorise(
    matrix: Floats, starts: NDArray[np.uint32], nodes: NDArray[np.uint32], entries: Floats, weights: Floats
) -> bool:
    """Add each sparse row's weighted outer product to `matrix`, and factorise the sum in place.

    Cholesky's factor is left in the upper triangle. Returns False if the sum is not positive definite. LAPACK
    is not used, because its threads make it many times slower at this size whenever the cores are busy.
    """
    for row in range(len(weights)):
        for one in range(starts[row], starts[row + 1]):
            line, weight = matrix[nodes[one]], weights[row] * entries[one]
            for other in range(one, starts[row + 1]):
                line[nodes[other]] += weight * entries[other]
    for pivot in range(len(matrix)):
        line = matrix[pivot, pivot:]
        for earlier in range(pivot):
            above = matrix[earlier, pivot:]
            weight = above[0]
            for column in range(len(line)):
                line[column] -= weight * above[column]
        if not line[0] > 0:
            return False
        root = np.sqrt(line[0])
        for column in range(len(line)):
            line[column] /= root
    return True


def _solve(factor: Floats, side: Floats) -> Floats:
    """Solve the linear system whose matrix has this Cholesky factor."""
    return np.asarray(dtrsv(factor.T, dtrsv(factor.T, side, lower=1), lower=1, trans=1))
