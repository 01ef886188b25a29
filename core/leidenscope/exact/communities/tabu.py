"""A tabu search that finds profitable communities quickly, without any guarantee."""

import numpy as np
from numpy.typing import NDArray

from ...leiden.compiler import kernel

Floats = NDArray[np.float64]


@kernel
def improve_communities(
    members: NDArray[np.bool_], gains: Floats, prices: Floats, min_size: int, max_size: int, steps: int
) -> None:
    """Replace each row of `members` by the most profitable other community that a tabu search meets.

    A step adds or drops one node. Sizes may leave the range by one, which makes swaps possible.
    """
    n_nodes = len(prices)
    inside, margins = np.empty(n_nodes, np.bool_), np.empty(n_nodes)
    frozen_until = np.empty(n_nodes, np.int64)
    for row in range(len(members)):
        size, profit, best = 0, 0.0, -np.inf
        for node in range(n_nodes):
            inside[node], margins[node], frozen_until[node] = members[row, node], -prices[node], 0
        for node in range(n_nodes):
            if inside[node]:
                size, profit = size + 1, profit + margins[node]
                for other in range(n_nodes):
                    margins[other] += gains[node, other]
        for step in range(steps):
            may_add, may_drop = size <= max_size, size >= max(min_size, 2)
            chosen, change = -1, -np.inf
            for node in range(n_nodes):
                gain = -margins[node] if inside[node] else margins[node]
                if gain > change and frozen_until[node] <= step and (may_drop if inside[node] else may_add):
                    chosen, change = node, gain
            if chosen < 0:
                continue
            sign = -1 if inside[chosen] else 1
            inside[chosen], size, profit = sign > 0, size + sign, profit + change
            # The node may not move back for 3 to 7 steps. Varying that keeps the search out of cycles.
            frozen_until[chosen] = step + 3 + (step + row) % 5
            for other in range(n_nodes):
                margins[other] += sign * gains[chosen, other]
            if profit > best and min_size <= size <= max_size:
                best = profit
                for node in range(n_nodes):
                    members[row, node] = inside[node]
