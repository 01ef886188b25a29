"""`solve_exact`: the best partition there is, or a bound on how far from it we are."""

import math
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..conversion import as_network
from ..detection import detect
from ..errors import InputError
from ..feasibility import possible_counts
from ..monitor import Cancel, Progress
from ..network import Network
from ..partition import Partition, Step
from ..settings import Settings, Signed, check_choice, checked_number
from .clock import Clock
from .objective import PRECISION, Instance, instance_of

Model = Literal["auto", "assignment", "pair"]

MOST_NODES = 1200
MOST_LINKS = 1_000_000  # node pairs × communities, in the assignment model
MOST_TRIANGLES = 1_000_000  # beyond which the pair model stops at its relaxation
_FEW_COMMUNITIES = 3


@dataclass(frozen=True)
class ExactResult:
    """What `solve_exact` found and proved.

    Attributes:
        partition: The best one found; always within the limits.
        upper_bound: No partition within the limits has a higher modularity.
        optimal: Whether the bound meets the partition's modularity, to within 1e-8.
        model: "assignment" or "pair".
    """

    partition: Partition
    upper_bound: float
    optimal: bool
    model: str

    @property
    def gap(self) -> float:
        """How much higher the best modularity could be, as a share of the partition's."""
        found = self.partition.modularity
        return 0.0 if self.optimal else (self.upper_bound - found) / abs(found) if found else math.inf


def solve_exact(
    network: Network | Any,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    max_communities: int | None = None,
    resolution: float = 1.0,
    time_limit: float = 60,
    gap: float = 0.0,
    model: Model = "auto",
    seed: int = 0,
    signed: Signed = "asymmetric",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> ExactResult:
    """Maximise modularity within the limits by integer programming, starting from `detect`.

    Proofs are within reach up to some dozens of nodes, and useful bounds up to some hundreds.

    Args:
        network: A `Network`, or anything that `as_network` takes.
        min_size: As in `detect`, like `max_size`, `max_communities`, `resolution`, `seed` and `signed`.
        time_limit: Seconds after which to return what has been found and proved.
        gap: Stop once the bound is within this share of the partition's modularity.
        model: The paper's "assignment" model, which suits two or three communities; the "pair"
            model, which is far tighter for more; or "auto".
        progress: Called with the share of the time limit used.
        cancel: Setting this event ends the search as the time limit does.

    Raises:
        InfeasibleError: No partition meets the limits.
        InputError: An option is not usable, or the model would be too large.

    >>> import leidenscope as ls
    >>> result = ls.solve_exact(ls.load_example("karate"), min_size=15, max_size=30)
    >>> result.optimal, round(result.upper_bound, 6)
    (True, 0.371795)
    """
    network = as_network(network)
    check_choice("model", model, "auto", "assignment", "pair")
    gap = checked_number("gap", gap, 0)
    clock = Clock(checked_number("time_limit", time_limit, 0), progress, cancel)
    settings = Settings(
        min_size, max_size, resolution, seed=seed, max_communities=max_communities, signed=signed
    )
    counts = possible_counts(settings, network.n_nodes, None)
    chosen = _choose_model(model, network.n_nodes, counts.most)

    partition = detect(network, **replace(settings, effort="quick").as_dict())
    with suppress(CancelledError):
        partition = detect(network, **settings.as_dict(), cancel=clock)
    bound = partition.modularity
    if network.n_edges and counts.most > 1 and counts.fewest < network.n_nodes:
        largest = min(settings.max_size or network.n_nodes, network.n_nodes)
        limits = (max(int(settings.min_size), 1), int(largest), *counts)
        instance = instance_of(network, settings, limits)
        partition, bound = _prove(instance, partition, chosen, model != "assignment", gap, clock)
    if progress is not None:
        progress(1.0)
    optimal = bool(bound - partition.modularity <= PRECISION)
    return ExactResult(partition, float(max(bound, partition.modularity)), optimal, chosen)


def _choose_model(model: Model, n_nodes: int, most: int) -> str:
    if n_nodes > MOST_NODES:
        raise InputError(
            f"The exact models have a variable for each pair of nodes. The limit is {MOST_NODES:,} "
            f"nodes, and this network has {n_nodes:,}."
        )
    links = n_nodes * (n_nodes - 1) // 2 * most
    if model == "assignment" and links > MOST_LINKS:
        raise InputError(
            f"The assignment model would link {links:,} node pairs and communities, and the limit is "
            f"{MOST_LINKS:,}. Use the pair model, or allow fewer communities."
        )
    if model == "auto":
        return "assignment" if most <= _FEW_COMMUNITIES and links <= MOST_LINKS else "pair"
    return model


def _prove(
    instance: Instance, partition: Partition, model: str, relax_first: bool, gap: float, clock: Clock
) -> tuple[Partition, float]:
    from . import programs, relaxation

    known, found = partition.labels, partition.modularity
    ceiling = _neighbourhood_bound(instance)

    def close_enough() -> bool:
        return instance.modularity(ceiling) - found <= max(gap * abs(found), PRECISION)

    # The relaxation also serves the assignment model, whose own bound is weak until its search ends.
    best = None
    time_to_keep = clock.remaining / 2 if model == "assignment" else 0.0
    for bound in relaxation.relax(instance, clock) if relax_first and not close_enough() else ():
        best = bound if best is None or bound.value < best.value else best
        ceiling = min(ceiling, math.floor(bound.value))
        if close_enough() or clock.remaining < time_to_keep:
            break

    program = None
    if not close_enough() and not clock.is_set():
        if model == "assignment":
            program = programs.assignment_program(instance, known, clock)
        else:
            open_pairs = (programs.settled_pairs(instance, known, best) >= 0)[instance.pair_numbers()]
            if np.square(open_pairs.sum(axis=1)).sum() / 2 <= MOST_TRIANGLES:
                program = programs.pair_program(instance, known, best, clock)
    if program is not None:
        outcome = programs.search(program, instance, known, gap, partition.settings["seed"], clock)
        ceiling = min(ceiling, outcome.bound)
        if outcome.labels is not None:
            steps = (*partition._steps, Step("exact", 0.0, outcome.labels))
            rival = Partition(partition.network, outcome.labels, partition._settings, steps)
            partition = rival if rival.modularity > found else partition
    return partition, instance.modularity(ceiling)


def _neighbourhood_bound(instance: Instance) -> float:
    """What could be gained if every node chose its companions by itself."""
    gains = instance.gains[instance.pair_numbers()].astype(float)
    np.fill_diagonal(gains, -np.inf)
    best_first = -np.sort(-gains, axis=1)[:, : instance.largest - 1]
    needed = instance.smallest - 1
    return float(best_first[:, :needed].sum() + np.maximum(best_first[:, needed:], 0).sum()) / 2
