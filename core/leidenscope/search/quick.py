"""The quick search, which runs each stage once."""

from ..leiden.rng import Generator
from . import perturbations
from .budget import Budget
from .improvement import fix_out_of_range, try_perturbation
from .local_search import anneal_and_repair, polish_and_split, repair_without_annealing
from .packing import pack
from .penalty import first_useful_phi, penalty_schedule
from .problem import Candidate, Grouping, Problem, StageResult
from .regrouping import regroup

# In the order in which they are tried. One that does not apply is not counted against the budget.
_PERTURBATIONS = (
    perturbations.add_community,
    perturbations.remove_community,
    perturbations.restart,
    perturbations.merge_and_split,
)


def quick_search(problem: Problem, plain: Grouping, budget: Budget, generator: Generator) -> Candidate | None:
    """Bring `plain`, the result of plain Leiden, within the limits and improve it.

    The stages are penalty, regroup, anneal, repair, polish and improve. If `plain` already meets the limits,
    it is the result. Returns None if no packing of unequal node sizes was found.
    """
    grouping = plain
    history = [StageResult("leiden", grouping.labels)]
    if problem.allows(grouping):
        return problem.evaluate(grouping, tuple(history))

    phi = first_useful_phi(problem)
    for reached, stage in penalty_schedule(problem, grouping, phi, budget.penalty_steps, 1, generator):
        grouping = reached
        history.append(stage)
    grouping = regroup(problem, grouping, generator)
    history.append(StageResult("regroup", grouping.labels))
    best = anneal_and_repair(problem, grouping, budget.sweeps, 1.0, generator)
    if best is None:
        packed = pack(problem, generator)
        if packed is None:
            return None
        best = polish_and_split(problem, packed, budget.sweeps, (StageResult("repair", packed.labels),))
    only_repaired = repair_without_annealing(problem, grouping, best, generator)
    if only_repaired is not None:
        best = only_repaired
    best = best._replace(history=(*history, *best.history))

    tried = 0
    for perturbation in _PERTURBATIONS:
        if tried >= budget.perturbations:
            break
        result = try_perturbation(problem, best, perturbation, budget.sweeps, 1.0, generator)
        if result is not None:
            best, tried = result, tried + 1
    return fix_out_of_range(problem, best, budget.fixing_rounds, budget.sweeps, generator)
