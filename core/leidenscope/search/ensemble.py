"""The thorough search where no limit binds.

Take four good partitions, and merge the nodes that all four put together. Run Leiden on this smaller graph
several times, and repeat the merging. Runs on the small graph are cheap, and each move there shifts a whole
group, which moves of single nodes could not do.
"""

from ..leiden.aggregation import aggregate
from ..leiden.quality import Limits
from ..leiden.rng import Generator, random_below, random_permutation
from . import perturbations
from .budget import Budget
from .crossover import consensus_groups
from .multilevel_annealing import anneal_multilevel
from .plain_leiden import leiden_iteration, plain_leiden
from .problem import Candidate, Grouping, Problem, best_candidate, rank_candidates
from .regrouping import split_into_pieces
from .workers import Workers

_PARENTS, _RUNS_PER_LEVEL, _MAX_LEVELS = 4, 3, 6
_MAX_SHARE_KEPT = 0.9  # merging is repeated only if it leaves at most this share of the nodes
_CONVERGED_SHARE = 0.6  # the search ends once this share of a generation equals the best so far
_PERTURBATIONS = (
    perturbations.add_community,
    perturbations.remove_community,
    perturbations.merge_and_split,
    perturbations.keep_unchanged,
)


def best_unconstrained(
    problem: Problem,
    plain: Grouping,
    budget: Budget,
    workers: Workers,
    progress_share: float,
    generator: Generator,
) -> Grouping:
    """Return the best partition that an ensemble of Leiden runs finds when it ignores the limits.

    It is never worse than `plain`, the result of plain Leiden. This step reports `progress_share` of the
    whole search's progress.
    """
    beyond_reach = 2.0 * problem.graph.size.sum() + 1  # annealing needs a finite maximum
    limits = Limits(0.0, beyond_reach, 1, problem.n_nodes)
    # Without negative edges every result is connected anyway.
    problem = problem._replace(
        limits=limits, require_connected=problem.require_connected and problem.signed, min_violation=0.0
    )
    size, generations = budget.unconstrained
    population: list[Candidate] = [problem.evaluate(plain)]

    def make_child(parents: list[Candidate], generator: Generator) -> Candidate:
        if len(parents) < 2:
            grouping = plain_leiden(problem, generator)
        else:
            drawn = random_permutation(len(parents), generator)[:_PARENTS]
            chosen = [parents[index].grouping for index in drawn]
            grouping = _search_contracted(problem, consensus_groups(problem, chosen), _MAX_LEVELS, generator)
        best = _iterate_leiden(problem, grouping, generator)
        perturb = _PERTURBATIONS[random_below(generator, len(_PERTURBATIONS))]
        perturbed = perturb(problem, best.grouping, generator) or best.grouping
        if problem.require_connected:
            perturbed = split_into_pieces(problem, perturbed)
        annealed, _ = anneal_multilevel(problem, perturbed, budget.sweeps, 1.0, generator)
        rival = _iterate_leiden(problem, annealed, generator)
        problem.monitor.advance(progress_share / size / (generations + 1))
        return rival if rival.beats(best) else best

    for _ in range(generations + 1):
        children = workers.map(make_child, [population] * size, generator)
        distinct, _ = rank_candidates([*population, *children])
        population = distinct[:size]
        if sum(not population[0].beats(each) for each in children) >= _CONVERGED_SHARE * size:
            break
    return population[0].grouping


def _iterate_leiden(problem: Problem, grouping: Grouping, generator: Generator) -> Candidate:
    """Run one more iteration of Leiden from this grouping, and evaluate the result."""
    iterated = leiden_iteration(problem, grouping.labels, 0.0, generator)
    return problem.evaluate(split_into_pieces(problem, iterated))


def _search_contracted(problem: Problem, groups: Grouping, levels: int, generator: Generator) -> Grouping:
    """Return the best of several Leiden runs on the graph that has one node for each group.

    What those runs agree on is merged and searched in turn, up to `levels` deep.
    """
    contracted = problem._replace(graph=aggregate(problem.graph, *groups), initial_labels=None)
    runs = [plain_leiden(contracted, generator) for _ in range(_RUNS_PER_LEVEL)]
    candidates, shared = [contracted.evaluate(run) for run in runs], consensus_groups(contracted, runs)
    if levels > 1 and runs[0].n_communities < shared.n_communities <= _MAX_SHARE_KEPT * contracted.n_nodes:
        deeper = _search_contracted(contracted, shared, levels - 1, generator)
        candidates.append(_iterate_leiden(contracted, deeper, generator))
    labels, count = best_candidate(candidates).grouping
    return Grouping(labels[groups.labels], count)
