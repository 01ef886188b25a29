"""Prices for the nodes at which no known community makes a profit, and whose sum is least."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.blas import dtrsv

from ...leiden.compiler import kernel
from ...monitor import Cancel

Floats = NDArray[np.float64]

_MOST_STEPS = 40
_PULL = 0.4


def central_prices(
    members: Any, values: Floats, counts: tuple[int, int], anchor: Floats, accuracy: float, cancel: Cancel
) -> Floats:
    """The duals of the set-partitioning relaxation, drawn towards `anchor`, by Mehrotra's method.

    Many prices are optimal. The simplex method jumps between the extreme ones, and generating
    communities then takes hundreds of rounds; an interior point stays in their middle.
    """
    n_nodes = len(anchor)
    # After the prices come the highest profit, and the most that all communities together earn.
    communities = sparse.hstack([members, np.tile([1.0, 0.0], (len(values), 1))])
    totals = np.zeros((2, n_nodes + 2))
    totals[:, -2], totals[:, -1] = np.negative(counts), 1
    rows, least = sparse.vstack([communities, totals], format="csr"), np.append(values, [0, 0])
    rows.sort_indices()
    columns, starts, nodes = rows.T, rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32)
    costs = np.append(np.ones(n_nodes), [0, 1])
    pull = np.append(np.full(n_nodes, _PULL), [1e-9, 1e-9])

    highest = (values - members @ anchor).max() + 1
    point = centre = np.append(anchor, [highest, max(highest * count for count in counts) + 1])
    slacks, shares = rows @ point - least, np.full(len(least), counts[0] / len(least))
    for _ in range(_MOST_STEPS):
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
            length = 0.99 / max(0.99, (-slacks_move / slacks).max(), (-shares_move / shares).max())
            next_slacks, next_shares = slacks + length * slacks_move, shares + length * shares_move
            if predicting:
                gap = (slacks * shares).sum()
                aim = max(gap * ((next_slacks * next_shares).sum() / gap) ** 3, accuracy / 2)
                target = target + aim / len(least) - slacks_move * shares_move
        point, slacks, shares = point + length * move, next_slacks, next_shares
    return point[:n_nodes]


@kernel
def factorise(
    matrix: Floats, starts: NDArray[np.uint32], nodes: NDArray[np.uint32], entries: Floats, weights: Floats
) -> bool:
    """Add each sparse row's weighted outer product, and leave Cholesky's factor in the upper triangle.

    LAPACK's threads make it many times slower at this size whenever the cores are busy.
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
    return np.asarray(dtrsv(factor.T, dtrsv(factor.T, side, lower=1), lower=1, trans=1))
