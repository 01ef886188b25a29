"""What several partitions have in common, and how to make a new one from two."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ..leiden.graph import renumber
from ..leiden.pieces import connected_pieces
from ..leiden.rng import Generator, below
from .counts import recount
from .problem import Candidate, Grouping, Problem
from .regions import regions_of


def agreement(problem: Problem, groupings: Sequence[Grouping]) -> Grouping:
    """The connected groups of nodes that are together in all of the groupings."""
    labels = groupings[0].labels
    for other, count in groupings[1:]:
        labels = pd.factorize(labels.astype(np.int64) * count + other)[0].astype(np.uint32)
    return Grouping(*connected_pieces(problem.graph, labels))


def graft(problem: Problem, stock: Grouping, donor: Grouping, generator: Generator) -> Grouping:
    """Cut some neighbouring communities of the donor out of the stock, and regroup what is left of it."""
    count = donor.n_communities
    regions = regions_of(problem, donor, 1 + below(generator, max(count // 2, 1)), generator)
    taken = regions[donor.labels] == regions[below(generator, count)]
    labels = np.where(taken, donor.labels + stock.n_communities, stock.labels).astype(np.uint32)
    wanted = (stock, donor)[below(generator, 2)].n_communities
    return recount(problem, Grouping(labels, renumber(labels)), wanted, generator)


def ranked(candidates: Iterable[Candidate]) -> tuple[list[Candidate], list[Candidate]]:
    """Best first, and apart from them those that only repeat one of them. Ties keep their order."""
    distinct: list[Candidate] = []
    repeats: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda each: (not each.fits, -each.quality)):
        (repeats if distinct and not distinct[-1].beats(candidate) else distinct).append(candidate)
    return distinct, repeats
