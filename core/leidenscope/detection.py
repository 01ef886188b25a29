"""`detect`: from a network and options to a partition."""

import os
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .conversion import as_network
from .monitor import Cancel, Monitor, Progress
from .network import Network
from .partition import Partition
from .settings import (
    OPTIONS,
    Effort,
    Method,
    MissingSizes,
    Pieces,
    Quality,
    Settings,
    Signed,
    SmallComponents,
    checked_integer,
    sizes_of_nodes,
)


def detect(
    network: Network | Any,
    *,
    min_size: float = 1,
    max_size: float | None = None,
    resolution: float = 1.0,
    effort: Effort = "thorough",
    seed: int = 0,
    threads: int | None = None,
    max_communities: int | None = None,
    n_communities: int | None = None,
    quality: Quality = "modularity",
    node_sizes: str | ArrayLike | None = None,
    small_components: SmallComponents = "place",
    method: Method = "full",
    pieces: Pieces = "allow",
    signed: Signed = "asymmetric",
    missing_sizes: MissingSizes = "refuse",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Partition:
    """Find communities whose sizes all lie from `min_size` to `max_size`.

    The result depends on the network, the options and the seed, and not on `threads`.

    Args:
        network: A `Network`, or anything that `as_network` takes.
        min_size: The smallest community allowed.
        max_size: The largest allowed; None for no limit.
        resolution: Higher values favour smaller communities.
        effort: "quick" keeps up with a slider; "thorough" starts there and searches further.
        seed: Chooses the random sequence.
        threads: How many to use for a thorough search; None for all cores.
        max_communities: Allow at most this many.
        n_communities: Demand exactly this many.
        quality: "modularity", or "cpm" for the constant Potts model, whose density threshold is
            `resolution` times the network's mean weight per pair of nodes.
        node_sizes: A node column, or one number a node. The range then bounds their sum.
        small_components: "place" puts every node in a community; "unassigned" gives the label -1
            to components smaller than `min_size`.
        method: "penalty" runs only the paper's heuristic, which may end out of range.
        pieces: "allow" lets a community be in several pieces. "avoid" keeps each in one piece where
            the search can, and otherwise cuts off as few nodes as it can. "forbid" raises instead.
        signed: With negative weights, "asymmetric" modularity (Rubinov and Sporns) counts them less
            than positive ones, and "symmetric" (Gómez, Jensen and Arenas) the same.
        missing_sizes: "zero" counts a node without a value in `node_sizes` as 0.
        progress: Called with the share done, from 0 to 1.
        cancel: Once this event is set, the call raises `concurrent.futures.CancelledError`.

    Raises:
        InfeasibleError: No partition meets the limits. The message gives ranges that work.
        InputError: The network or an option is not usable.

    >>> import leidenscope as ls
    >>> ls.detect(ls.load_example("karate"), min_size=8, max_size=9).sizes.tolist()
    [9, 9, 8, 8]
    """
    options = {name: value for name, value in locals().items() if name in OPTIONS}
    network = as_network(network)
    settings = settings_for(network, **options)
    # Numba takes half a second to import, which commands that only read a file can save.
    from .search.pipeline import search

    steps, notes = search(network, settings, thread_count(threads), Monitor(progress, cancel))
    return Partition(network, steps[-1].labels, settings, steps, notes=notes)


def settings_for(network: Network, node_sizes: Any = None, **options: Any) -> Settings:
    """Checked settings that hold their own copy of any node sizes."""
    settings = Settings(node_sizes=node_sizes, **options)
    if node_sizes is None or isinstance(node_sizes, str):
        return settings
    return replace(settings, node_sizes=tuple(np.asarray(sizes_of_nodes(network, settings)).tolist()))


def thread_count(threads: int | None) -> int:
    if threads is not None:
        return checked_integer("threads", threads, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
