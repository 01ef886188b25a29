"""The penalty stage: Leiden with a growing penalty on sizes, as Silva and others published it."""

from collections.abc import Iterator

from ..leiden.rng import Generator
from .plain_leiden import leiden_iteration
from .problem import Grouping, Problem, StageResult

_FIRST_USEFUL_PHI = 0.3  # as a share of the mean degree


def first_useful_phi(problem: Problem) -> float:
    """Return the first weight of the penalty that is worth trying. Smaller ones move almost nothing."""
    return _FIRST_USEFUL_PHI * max(len(problem.graph.weights) / problem.n_nodes, 1.0)


def penalty_schedule(
    problem: Problem, grouping: Grouping, phi: float, steps: int, iterations: int, generator: Generator
) -> Iterator[tuple[Grouping, StageResult]]:
    """Run Leiden under a penalty whose weight `phi` doubles, and yield the result of each step.

    A step is `iterations` of Leiden, and begins with the result of the last. It ends once the sizes are in
    range, or after `steps` steps.
    """
    sizes_only = problem._replace(limits=problem.limits._replace(min_count=1, max_count=problem.n_nodes))
    for _ in range(steps):
        if sizes_only.allows(grouping):
            return
        for _ in range(iterations):
            grouping = leiden_iteration(problem, grouping.labels, phi, generator)
        yield grouping, StageResult("penalty", grouping.labels, phi)
        phi *= 2
