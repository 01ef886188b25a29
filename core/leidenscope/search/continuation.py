"""Continue from an earlier partition: bring it within other limits, and move few nodes in doing so.

Many partitions are nearly equally good, and a fresh search picks one of them by chance. Here every node that
leaves its earlier community costs a little quality, so a node moves only if the limits demand it or the gain
is worth seeing. The result depends on the earlier partition, and so is not what `detect` finds.
"""

from itertools import cycle, islice

import numpy as np

from ..leiden.aggregation import aggregate
from ..leiden.annealing import anneal
from ..leiden.graph import renumber
from ..leiden.rng import Generator
from . import perturbations
from .budget import ContinuationBudget, continuation_budget_for
from .connected_repair import GREEDY_SCHEDULE, repair_connected
from .improvement import fix_out_of_range
from .leftovers import place_leftovers
from .local_search import force_into_range
from .move_rules import single_origins
from .multilevel_annealing import annealing_schedules
from .obstacles import Connectivity, find_leftovers
from .one_piece import count_nodes_cut_off, search_folded
from .problem import Candidate, Grouping, Problem, StageResult
from .regrouping import make_connected, needs_regrouping, regroup, split_off_pieces
from .start import Start

# They are tried in turn, because moves of single nodes rarely change the number of communities.
_PERTURBATIONS = (perturbations.add_community, perturbations.remove_community)
_MOVES_PER_NODE_CUT_OFF = 4  # one node fewer that is cut off is worth this many moves


def continue_search(problem: Problem, start: Start, generator: Generator) -> Candidate | None:
    """Bring the start within the limits, and improve it where that is worth the moves.

    Returns None if unequal node sizes could not be brought into range. Where communities must be connected,
    those of the start must be so too, and the result is the nearest miss if the limits could not be met.
    """
    budget, grouping = continuation_budget_for(problem), start.grouping
    if needs_regrouping(problem, grouping):  # which looks at every edge, and most small changes can save that
        grouping = regroup(problem, grouping, generator)
    grouping = _merge_where_it_pays(problem, start, grouping, generator)
    best = _settle(problem, start, grouping, budget, generator)
    if best is None:
        return None
    for perturb in islice(cycle(_PERTURBATIONS), budget.perturbations):
        perturbed = perturb(problem, best.grouping, generator)
        if perturbed is None:
            continue
        perturbed = make_connected(problem, perturbed)
        best = start.better(best, _settle(problem, start, perturbed, budget, generator))
    best = fix_out_of_range(problem, best, budget.fixing_rounds, budget.sweeps, generator)
    return best._replace(history=(StageResult("continue", best.grouping.labels),))


def continue_around_obstacles(
    problem: Problem, connectivity: Connectivity, start: Start, generator: Generator
) -> Candidate | None:
    """Continue from communities that may be in pieces, and cut off few nodes, as `search_connected` does.

    Returns None if no packing of unequal node sizes was found.
    """

    def search(folded: Problem, earlier: Grouping, generator: Generator) -> Candidate | None:
        return continue_search(folded, Start.of(folded, earlier, start.move_cost), generator)

    leftover = find_leftovers(problem, connectivity)
    grouping = Grouping(np.zeros(problem.n_nodes, np.uint32), 0)  # no community yet: every node is left over
    if not leftover.all():
        grouping, _ = search_folded(problem, connectivity, leftover, start.grouping, search, generator)
    if not leftover.any() and problem.allows(grouping):
        return problem.evaluate(grouping)

    def cost(candidate: Candidate) -> float:
        n_cut_off = count_nodes_cut_off(problem, candidate)
        return _MOVES_PER_NODE_CUT_OFF * n_cut_off + start.n_moved(candidate.grouping)

    returned = _return_leftovers(problem, start, grouping, generator)
    placed = place_leftovers(problem, *grouping, generator)
    candidates = [problem.evaluate(each) for each in (returned, placed) if each is not None]
    return min(candidates, key=cost, default=None)


def _return_leftovers(
    problem: Problem, start: Start, grouping: Grouping, generator: Generator
) -> Grouping | None:
    """Put each leftover back into its earlier community, and repair the sizes.

    In `grouping`, the leftovers have the first unused label. An earlier community that is gone forms again.
    """
    labels, count = grouping
    successors = start.successors(Grouping(labels, count + 1))
    homes = np.where(successors < count, successors, count + np.arange(len(successors)))
    labels = np.where(labels == count, homes[start.grouping.labels], labels).astype(np.uint32)
    return force_into_range(
        problem, regroup(problem, Grouping(labels, renumber(labels)), generator), generator
    )


def _merge_where_it_pays(
    problem: Problem, start: Start, grouping: Grouping, generator: Generator
) -> Grouping:
    """Merge communities that now fit together, if that gains more than moving one of them costs."""
    count = grouping.n_communities
    if (
        count <= problem.limits.min_count
        or np.sort(problem.sizes(grouping))[:2].sum() > problem.limits.max_size
    ):
        return grouping
    communities = problem._replace(graph=aggregate(problem.graph, *grouping))
    merged = np.arange(count, dtype=np.uint32)
    origins = single_origins(
        merged, np.bincount(grouping.labels, start.n_nodes).astype(float), count, start.move_cost
    )
    prices, rules = np.zeros((count, 2)), communities.move_rules(origins)
    anneal(communities.graph, merged, prices, problem.limits, GREEDY_SCHEDULE, rules, generator)
    count = renumber(merged)
    return Grouping(merged[grouping.labels], count)


def _settle(
    problem: Problem, start: Start, grouping: Grouping, budget: ContinuationBudget, generator: Generator
) -> Candidate | None:
    """Anneal, repair and polish a grouping, while each node is drawn towards its earlier community."""
    graph, limits = problem.graph, problem.limits
    labels, count = grouping.labels.copy(), grouping.n_communities
    rules, prices = problem.move_rules(start.origins_in(grouping)), np.zeros((count, 2))
    # Each annealing begins with a visit to every node, so a single one goes all the way from hot to frozen.
    cooling, freezing = annealing_schedules(graph, count, budget.sweeps, budget.heat)
    schedule = cooling._replace(
        last_temperature=freezing.last_temperature, last_stiffness=freezing.last_stiffness
    )
    problem.monitor.check()
    anneal(graph, labels, prices, limits, schedule, rules, generator)
    before = labels.copy()
    annealed = Grouping(labels, renumber(labels))
    prices[labels] = prices[before]
    if problem.require_connected:
        prices = prices[: annealed.n_communities]
        return repair_connected(problem, annealed, prices, generator, start.origins_in(annealed))
    repaired = force_into_range(problem, annealed, generator)
    if repaired is None:
        return None
    labels, prices = repaired.labels.copy(), np.zeros((repaired.n_communities, 2))
    rules = problem.move_rules(start.origins_in(repaired))
    anneal(graph, labels, prices, limits, GREEDY_SCHEDULE, rules, generator)
    polished = Grouping(labels, renumber(labels))
    return problem.evaluate(split_off_pieces(problem, polished if problem.allows(polished) else repaired))
