"""`solve_exact`: the best partition there is, or a bound on how far from it we are."""

import math
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from ..detection import detect
from ..errors import InputError
from ..feasibility import possible_counts
from ..io.conversion import as_network
from ..monitor import Cancel, Progress
from ..network import Network
from ..option_kinds import check_choice, checked_number
from ..partition import Partition
from ..settings import Settings, Signed
from .clock import Clock
from .objective import PRECISION, instance_of
from .schedule import MOST_LINKS, links_of, prove
from .standing import Standing

Model = Literal["auto", "assignment", "pair", "community"]

MOST_NODES = 1200


@dataclass(frozen=True)
class ExactResult:
    """What `solve_exact` found and proved.

    Attributes:
        partition: The best one found; always within the limits.
        upper_bound: No partition within the limits has a higher modularity.
        optimal: Whether the bound meets the partition's modularity, to within 1e-8.
        model: The one that gave the bound: "community", "pair" or "assignment".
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

    Proofs are within reach up to about a hundred nodes, and several hundred if communities are
    small and clear. Beyond that there is a bound.

    Args:
        network: A `Network`, or anything that `as_network` takes.
        min_size: As in `detect`, like `max_size`, `max_communities`, `resolution`, `seed` and `signed`.
        time_limit: Seconds after which to return what has been found and proved. Compiling, on the
            first call after installing, comes on top.
        gap: Stop once the bound is within this share of the partition's modularity.
        model: "community", which proves the most; "pair", which also bounds larger networks; the
            paper's "assignment" model; or "auto", which shares the time among them.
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
    check_choice("model", model, *get_args(Model))
    gap = checked_number("gap", gap, 0)
    clock = Clock(checked_number("time_limit", time_limit, 0), progress, cancel)
    settings = Settings(
        min_size, max_size, resolution, seed=seed, max_communities=max_communities, signed=signed
    )
    counts = possible_counts(settings, network.n_nodes, None)
    _check_size(model, network.n_nodes, counts.most)

    with clock.paused():
        partition = detect(network, **replace(settings, effort="quick").as_dict())
    with suppress(CancelledError):
        partition = detect(network, **settings.as_dict(), cancel=clock)
    bound = partition.modularity
    chosen: str = "pair" if model == "auto" else model
    if network.n_edges and counts.most > 1 and counts.fewest < network.n_nodes:
        largest = min(settings.max_size or network.n_nodes, network.n_nodes)
        limits = (max(int(settings.min_size), 1), int(largest), *counts)
        standing = Standing(instance_of(network, settings, limits), partition, gap, chosen)
        prove(standing, model, clock)
        partition, bound, chosen = standing.partition, standing.upper_bound, standing.model
    if progress is not None:
        progress(1.0)
    optimal = bool(bound - partition.modularity <= PRECISION)
    return ExactResult(partition, float(max(bound, partition.modularity)), optimal, chosen)


def _check_size(model: Model, n_nodes: int, most: int) -> None:
    if n_nodes > MOST_NODES:
        raise InputError(
            f"The exact models have a variable for each pair of nodes. The limit is {MOST_NODES:,} "
            f"nodes, and this network has {n_nodes:,}.",
            code="limit-exceeded",
        )
    links = links_of(n_nodes, most)
    if model == "assignment" and links > MOST_LINKS:
        raise InputError(
            f"The assignment model would link {links:,} node pairs and communities, and the limit is "
            f"{MOST_LINKS:,}. Use the pair model, or allow fewer communities.",
            code="limit-exceeded",
        )
