"""The quick search: each stage once."""

from ..leiden.rng import Generator
from . import variations
from .budget import Budget
from .counts import regroup
from .improvement import rescue, vary
from .packing import pack
from .penalty import penalty_schedule
from .problem import Candidate, Grouping, Problem, Stage
from .settling import finish, mend, settle


def quick(problem: Problem, plain: Grouping, budget: Budget, generator: Generator) -> Candidate | None:
    """Go on from plain Leiden's result. Only unequal node sizes can give None."""
    grouping = plain
    history = [Stage("leiden", grouping.labels)]
    if problem.allows(grouping):
        return problem.rate(grouping, tuple(history))

    phi = variations.first_useful_phi(problem)
    for reached, stage in penalty_schedule(problem, grouping, phi, budget.penalty_steps, 1, generator):
        grouping = reached
        history.append(stage)
    grouping = regroup(problem, grouping, generator)
    history.append(Stage("regroup", grouping.labels))
    best = settle(problem, grouping, budget.sweeps, 1.0, generator)
    if best is None:
        if (packed := pack(problem, generator)) is None:
            return None
        best = finish(problem, packed, budget.sweeps, (Stage("repair", packed.labels),))
    if (mended := mend(problem, grouping, best, generator)) is not None:
        best = mended
    best = best._replace(history=(*history, *best.history))

    tried = 0
    for variation in (variations.one_more, variations.one_fewer, variations.afresh, variations.reshuffled):
        if tried < budget.variations and (
            result := vary(problem, best, variation, budget.sweeps, 1.0, generator)
        ):
            best, tried = result, tried + 1
    return rescue(problem, best, budget.rescues, budget.sweeps, generator)
