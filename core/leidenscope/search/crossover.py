"""Combine partitions: find what several have in common, or make a new one from two."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..leiden.graph import renumber
from ..leiden.pieces import connected_pieces
from ..leiden.rng import Generator, random_below
from .problem import Grouping, Problem
from .regions import regions_of
from .regrouping import regroup_to_count


def consensus_groups(problem: Problem, groupings: Sequence[Grouping]) -> Grouping:
    """Return the connected groups of nodes that all of the groupings put together."""
    labels = groupings[0].labels
    for other, count in groupings[1:]:
        labels = pd.factorize(labels.astype(np.int64) * count + other)[0].astype(np.uint32)
    return Grouping(*connected_pieces(problem.graph, labels))


def transplant(problem: Problem, recipient: Grouping, donor: Grouping, generator: Generator) -> Grouping:
    """Copy some neighbouring communities of the donor into the recipient, and regroup the result.

    Their nodes leave the recipient's communities. The result has as many communities as one of the two.
    """
    count = donor.n_communities
    regions = regions_of(problem, donor, 1 + random_below(generator, max(count // 2, 1)), generator)
    taken = regions[donor.labels] == regions[random_below(generator, count)]
    labels = np.where(taken, donor.labels + recipient.n_communities, recipient.labels).astype(np.uint32)
    wanted = (recipient, donor)[random_below(generator, 2)].n_communities
    return regroup_to_count(problem, Grouping(labels, renumber(labels)), wanted, generator)
