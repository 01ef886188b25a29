"""The improve stage: perturb a partition, anneal it again, and keep the better of the two."""

from collections.abc import Callable

import numpy as np

from ..leiden.graph import Indices, list_members, renumber
from ..leiden.rng import Generator, random_below
from . import perturbations
from .connected_repair import repair_connected
from .local_search import anneal_and_repair
from .perturbations import Perturbation
from .problem import Candidate, Grouping, Problem
from .regions import regions_of
from .trees import cut_spanning_forest
from .workers import SERIAL, Workers

# One is drawn evenly, so those that are listed twice are twice as likely. The same goes for the heats.
PERTURBATIONS: tuple[Perturbation, ...] = (
    perturbations.add_community,
    perturbations.remove_community,
    perturbations.merge_and_split,
    perturbations.keep_unchanged,
    perturbations.restart,
    perturbations.merge_and_split,
    perturbations.restart_with_penalty,
    perturbations.continue_plain_leiden,
    perturbations.restart_finer,
    perturbations.restart_finer,
)
HEATS = (1.0, 1.0, 1.5, 2.2)
# Communities in a region. Perturbing a small region gains or loses for one reason, which can be
# judged. Perturbing hundreds of communities at once only averages good and bad luck.
_REGION_SIZES = (8, 5, 16)
_MIN_REGIONS, _MAX_REGIONS = 1.5, 128  # a partition that fills no more than the minimum is perturbed whole
_TREE_LIKE_EDGES_PER_NODE = 2
# Fixing goes on while this few communities are out of range, or a round leaves at most this share of them.
_FEW_OUT_OF_RANGE, _MAX_SHARE_LEFT = 4, 0.75


def try_perturbation(
    problem: Problem,
    best: Candidate,
    perturbation: Perturbation,
    sweeps: int,
    heat: float,
    generator: Generator,
) -> Candidate | None:
    """Perturb and anneal `best`, and return the better of the old and the new partition.

    Returns None if the perturbation does not apply, as when the limits allow no further community.
    """
    perturbed = perturbation(problem, best.grouping, generator)
    if perturbed is None:
        return None
    return best.keep_better(anneal_and_repair(problem, perturbed, sweeps, heat, generator))


def improve(
    problem: Problem,
    best: Candidate,
    sweeps: int,
    generator: Generator,
    workers: Workers = SERIAL,
    everywhere: bool = True,
) -> Candidate:
    """Try one random perturbation in each region of neighbouring communities, and keep those that gain.

    A partition with few communities is one region. Without `everywhere`, only the regions that have a
    community out of range are tried.
    """
    region_nodes = draw_regions(problem, best.grouping, everywhere, generator)
    if region_nodes is None:
        return _try_random_perturbation(problem, best, sweeps, generator)

    def improve_region(nodes: Indices, before: Grouping, generator: Generator) -> Grouping:
        n_others = best.grouping.n_communities - before.n_communities
        subproblem = problem.subproblem(nodes, before.n_communities, n_others)
        if subproblem.n_edges == 0 or not (problem.require_connected or subproblem.allows(before)):
            return before
        return _try_random_perturbation(subproblem, subproblem.evaluate(before), sweeps, generator).grouping

    improved = improve_regions(problem, best.grouping, region_nodes, improve_region, generator, workers)
    best = best.keep_better(problem.evaluate(improved))
    if best.feasible:
        return best
    # A region may hold too much or too little for any number of communities.
    return best.keep_better(repair_connected(problem, best.grouping, None, generator))


def fix_out_of_range(
    problem: Problem, best: Candidate, rounds: int, sweeps: int, generator: Generator
) -> Candidate:
    """Work on connected communities that are still out of range, for as long as that makes progress."""
    best = _try_tree_cut(problem, best, generator)
    before = 2 * problem.n_nodes  # so many that the first round always runs
    for _ in range(rounds):
        if best.feasible:
            break
        n_out_of_range = int(np.count_nonzero(problem.out_of_range(best.grouping)))
        if n_out_of_range > max(_FEW_OUT_OF_RANGE, _MAX_SHARE_LEFT * before):
            break
        best = improve(problem, best, sweeps, generator, everywhere=False)
        before = n_out_of_range
    return best


def _try_tree_cut(problem: Problem, best: Candidate, generator: Generator) -> Candidate:
    """If `best` is out of range and the graph has few cycles, try to cut a spanning forest into the range."""
    if best.feasible or problem.n_edges > _TREE_LIKE_EDGES_PER_NODE * problem.n_nodes:
        return best
    cut = cut_spanning_forest(problem, best.grouping, generator)
    if cut is None:
        return best
    return best.keep_better(repair_connected(problem, cut, None, generator))


def _try_random_perturbation(
    problem: Problem, best: Candidate, sweeps: int, generator: Generator
) -> Candidate:
    best = _try_tree_cut(problem, best, generator)
    while True:
        perturbation = PERTURBATIONS[random_below(generator, len(PERTURBATIONS))]
        heat = HEATS[random_below(generator, len(HEATS))]
        result = try_perturbation(problem, best, perturbation, sweeps, heat, generator)
        if result is not None:
            return result


def draw_regions(
    problem: Problem, grouping: Grouping, everywhere: bool, generator: Generator
) -> list[Indices] | None:
    """Return the nodes of each region to perturb, or None if there are too few communities for regions."""
    count = grouping.n_communities
    region_size = _REGION_SIZES[random_below(generator, len(_REGION_SIZES))]
    if count <= _MIN_REGIONS * region_size:
        return None
    regions = regions_of(problem, grouping, max(region_size, count // _MAX_REGIONS), generator)
    chosen = np.unique(regions if everywhere else regions[problem.out_of_range(grouping)])
    starts, members = list_members(regions[grouping.labels], int(regions.max()) + 1)
    return [members[starts[region] : starts[region + 1]] for region in chosen]


def improve_regions(
    problem: Problem,
    grouping: Grouping,
    region_nodes: list[Indices],
    improve_region: Callable[[Indices, Grouping, Generator], Grouping],
    generator: Generator,
    workers: Workers,
) -> Grouping:
    """Call `improve_region` with the nodes and the communities of each region, and put the results together.

    Quality is a sum over communities, so each region, being a set of whole communities, is a problem of its
    own.
    """

    def before_and_after(nodes: Indices, generator: Generator) -> tuple[Grouping, Grouping]:
        inner = grouping.labels[nodes]
        before = Grouping(inner, renumber(inner))
        return before, improve_region(nodes, before, generator)

    labels, count = grouping.labels.copy(), grouping.n_communities
    unused_label = count
    results = workers.map(before_and_after, region_nodes, generator)
    for nodes, (before, after) in zip(region_nodes, results, strict=True):
        new_count = count - before.n_communities + after.n_communities
        if problem.limits.min_count <= new_count <= problem.limits.max_count:
            labels[nodes], count = after.labels + unused_label, new_count
            unused_label += after.n_communities
    return Grouping(labels, renumber(labels))
