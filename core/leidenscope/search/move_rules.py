"""Building the kernels' `MoveRules` for the rules that any search can have: connectedness and origins."""

import math

import numpy as np

from ..leiden.branches import new_branch_scratch
from ..leiden.graph import Floats, Indices
from ..leiden.rule_arrays import Connectedness, MoveRules, Origins

_NO_INDICES, _NO_FLOATS = np.zeros(0, np.uint32), np.zeros(0)


def plain_rules(n_nodes: int, cutting_cost: float, stray_cost: float, origins: Origins | None) -> MoveRules:
    """Return rules that charge only for having no edge in a community, and for leaving an earlier one."""
    connectedness = Connectedness(
        cutting_cost, stray_cost, new_branch_scratch(n_nodes if cutting_cost else 0)
    )
    if origins is None:
        origins = Origins(_NO_INDICES, _NO_INDICES, _NO_FLOATS, math.inf, 0.0, np.zeros(2))
    return MoveRules(connectedness, origins, None)


def single_origins(communities: Indices, counts: Floats, n_communities: int, price: float) -> Origins:
    """Return origins in which each node has one earlier community, and pays a constant price for leaving it.

    A community that is gone has a label of at least `n_communities`. A node pays for `counts` nodes.
    """
    has_origin = communities < n_communities
    offsets = np.zeros(len(communities) + 1, np.uint32)
    np.cumsum(has_origin, out=offsets[1:])
    account = np.array([0.0, price])
    return Origins(offsets, communities[has_origin], counts[has_origin], math.inf, 0.0, account)
