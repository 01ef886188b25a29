"""`solve_exact`: the best partition there is, or a bound on how much better than ours it can be."""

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
from ..settings import Resolution, Settings, Signed
from .clock import Clock
from .incumbent import Incumbent
from .instance import PRECISION, instance_of
from .portfolio import MAX_ASSIGNMENT_LINKS, count_assignment_links, run_models

Model = Literal["auto", "assignment", "pair", "community"]

MAX_NODES = 1200


@dataclass(frozen=True)
class ExactResult:
    """The best partition that `solve_exact` found, and what it proved about it.

    Attributes:
        partition: The best partition that was found. It is always within the limits.
        upper_bound: No partition within the limits has a higher modularity.
        optimal: Whether the bound meets the partition's modularity, to within 1e-8.
        model: The model that gave the bound: "community", "pair" or "assignment".
    """

    partition: Partition
    upper_bound: float
    optimal: bool
    model: str

    @property
    def gap(self) -> float:
        """How much higher the best modularity could be, as a share of the partition's.

        It is 0 if the partition is optimal, and infinite if it is not and has a modularity of 0.
        """
        if self.optimal:
            return 0.0
        found = self.partition.modularity
        return (self.upper_bound - found) / abs(found) if found else math.inf


def solve_exact(
    network: Network | Any,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    max_communities: int | None = None,
    resolution: Resolution = 1.0,
    time_limit: float = 60,
    gap: float = 0.0,
    model: Model = "auto",
    seed: int = 0,
    signed: Signed = "asymmetric",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> ExactResult:
    """Find the partition of highest modularity within the limits and prove it, or bound how good it can be.

    It starts from the result of `detect`, and uses integer programming to find a better partition or to show
    that there is none. Proofs are within reach up to about a hundred nodes, and several hundred if
    communities are small and clear. Beyond that, the result has an upper bound, which holds whenever the
    search is stopped.

    Args:
        network: A `Network`, or anything that `as_network` takes, with at most 1,200 nodes.
        min_size: The smallest community allowed, in nodes.
        max_size: The largest community allowed. None means that there is no limit.
        max_communities: Allow at most this many communities.
        resolution: The γ of modularity. Higher values favour smaller communities. "auto" fits it as
            `detect` does, and the proof is then for the value that was chosen.
        time_limit: The seconds after which to return what has been found and proved. The first quick search
            comes on top, and so does compiling on the first call after installing.
        gap: Stop once the bound is within this share of the partition's modularity.
        model: The integer program to use. "community" proves the most, "pair" also bounds larger networks,
            and "assignment" is that of Silva and others. "auto" shares the time among them.
        seed: Chooses the random sequence, of `detect` and of the solver.
        signed: The form of modularity on a network with negative weights. "asymmetric" counts them less than
            positive ones, and "symmetric" counts both alike.
        progress: A function that is called with the share of the time limit that is used, from 0 to 1.
        cancel: An event, such as a `threading.Event`. Setting it ends the search as the time limit does, with
            a result and not an error.

    Returns:
        The best partition that was found, an upper bound on the modularity of all partitions within the
        limits, and whether the two meet.

    Raises:
        InfeasibleError: No partition meets the limits. The message gives ranges that work.
        InputError: The network or an option cannot be used, or the model would be too large.

    Examples:
        >>> import leidenscope as ls
        >>> result = ls.solve_exact(ls.load_example("karate"), min_size=15, max_size=30)
        >>> result.optimal, round(result.upper_bound, 6)
        (True, 0.371795)

    References:
        - Silva, Aref, Traag and Fortunato. Heuristic and exact modularity optimization with size-constrained
          communities.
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

    # The quick search always finishes, so there is a result. The thorough one replaces it if time allows.
    with clock.paused():
        partition = detect(network, **replace(settings, effort="quick").as_dict())
    settings = replace(settings, resolution=partition.resolution)
    with suppress(CancelledError):
        partition = detect(network, **settings.as_dict(), cancel=clock)
    bound = partition.modularity
    chosen: str = "pair" if model == "auto" else model
    is_trivial = network.n_edges == 0 or counts.most <= 1 or counts.fewest >= network.n_nodes
    if not is_trivial:
        size_limit = min(settings.max_size or network.n_nodes, network.n_nodes)
        limits = (max(int(settings.min_size), 1), int(size_limit), *counts)
        incumbent = Incumbent(instance_of(network, settings, limits), partition, gap, chosen)
        run_models(incumbent, model, clock)
        partition, bound, chosen = incumbent.partition, incumbent.modularity_bound, incumbent.model
    if progress is not None:
        progress(1.0)
    optimal = bool(bound - partition.modularity <= PRECISION)
    return ExactResult(partition, float(max(bound, partition.modularity)), optimal, chosen)


def _check_size(model: Model, n_nodes: int, max_count: int) -> None:
    """Raise `InputError` if the model would be too large to build."""
    if n_nodes > MAX_NODES:
        raise InputError(
            f"The exact models have a variable for each pair of nodes. The limit is {MAX_NODES:,} "
            f"nodes, and this network has {n_nodes:,}.",
            code="limit-exceeded",
        )
    links = count_assignment_links(n_nodes, max_count)
    if model == "assignment" and links > MAX_ASSIGNMENT_LINKS:
        raise InputError(
            f"The assignment model would link {links:,} node pairs and communities, and the limit is "
            f"{MAX_ASSIGNMENT_LINKS:,}. Use the pair model, or allow fewer communities.",
            code="limit-exceeded",
        )
