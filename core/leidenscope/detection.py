"""`detect`: from a network and options to a partition."""

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from .io.conversion import as_network
from .messages import Message
from .monitor import Cancel, Monitor, Progress
from .network import Network
from .option_kinds import AUTO, checked_integer
from .partition import Partition
from .settings import (
    OPTIONS,
    Effort,
    Method,
    MissingSizes,
    Pieces,
    Quality,
    Resolution,
    Settings,
    Signed,
    SmallComponents,
    settings_for,
)

# The share of the work that fitting the resolution takes, for each effort of the search that follows.
_SHARE_OF_FITTING = {"quick": 0.9, "thorough": 0.3}
NO_EVIDENCE = (
    "The resolution stays at 1: at none that was tried do these communities explain the network better than "
    "its degrees alone."
)


def detect(
    network: Network | Any,
    *,
    min_size: float = 1,
    max_size: float | None = None,
    resolution: Resolution = 1.0,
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
    start: Any = None,
    max_moves: int | Literal["fewest"] | None = None,
    fixed: Iterable[Hashable] | Mapping[Any, Hashable] | None = None,
    locked: Iterable[Iterable[Hashable]] | None = None,
    together: Iterable[Iterable[Hashable]] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    bounds: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Partition:
    """Find communities whose sizes all lie from `min_size` to `max_size`, with the Leiden algorithm.

    Among the partitions whose communities are all in that range, it looks for the one with the highest
    modularity:

    ```text
    Q = Σ_c [ m_c / m − γ (K_c / 2m)² ]
    ```

    The sum is over communities. `m` is the total edge weight, `m_c` the weight inside community c, `K_c` the
    sum of its nodes' strengths (their degrees, without weights), and γ the resolution.

    The search starts with the ordinary Leiden algorithm. It then adds a growing penalty on communities that
    are out of range, repairs any that remain, and improves the result by moves that stay in range. It is a
    heuristic: the result meets the limits, and `solve_exact` can say how far it is from the best. The same
    network, options and seed give the same result, with any number of threads.

    Args:
        network: A `Network`, or anything that `as_network` takes, such as a networkx graph.
        min_size: The smallest community allowed, in nodes unless `node_sizes` is given.
        max_size: The largest community allowed. None means that there is no limit.
        resolution: The γ above. Higher values favour smaller communities. "auto" chooses the value whose
            communities within the range explain the network best. The result's `resolution` is that value.
        effort: How long to search. "quick" is a fast first answer. "thorough" starts from the quick result
            and improves it by evolving a population of partitions.
        seed: Chooses the random sequence. Another seed may give another partition.
        threads: How many threads a thorough search uses. None means one for each core.
        max_communities: Allow at most this many communities.
        n_communities: Demand exactly this many communities.
        quality: What to maximise: "modularity", or "cpm" for the constant Potts model. The density threshold
            of that model is `resolution` times the network's mean weight for a pair of nodes.
        node_sizes: The name of a node column, or one number for each node. The range then bounds the sum of
            these numbers in a community, and not its number of nodes.
        small_components: What to do with connected components that are smaller than `min_size`. "place"
            puts their nodes in communities, and "unassigned" gives them the label -1.
        method: "full" is the whole search. "penalty" runs only the heuristic of Silva and others, which
            may end out of range.
        pieces: Whether a community may be disconnected. "allow" lets it be in several pieces. "avoid" keeps
            each community in one piece where the search can, and otherwise cuts off as few nodes as it can.
            "forbid" raises an error where "avoid" would cut off nodes.
        signed: The form of modularity on a network with negative weights. "asymmetric" (Rubinov and Sporns)
            counts them less than positive ones, and "symmetric" (Gómez, Jensen and Arenas) counts both alike.
        missing_sizes: What to do with a node that has no value in `node_sizes`. "refuse" raises an error, and
            "zero" counts it as 0.
        start: The communities to continue from: a `Partition`, a dict or a Series by node id, a list of
            communities, one label for each node, or the name of a node column. Nodes that it lacks are new
            and may go anywhere, and nodes that have left are ignored. Each of its communities continues in at
            most one of the result, and passes on its name. If it meets all limits and rules, the result's
            quality is no lower.
        max_moves: How many nodes may leave their community of `start`. "fewest" moves as few as the search
            can, and then looks for the best partition with that many moves.
        fixed: The ids of nodes that stay in their community of `start`. A dict such as `{"Ann": "Sales"}`
            names the community for each, which may be another one or a new one.
        locked: Lists of ids. Each list is a whole community, which no node joins or leaves.
        together: Lists of ids. The nodes of each list share a community.
        apart: Lists of ids. No two nodes of a list share a community.
        bounds: The least and the most for each community's sum of a node column, as in
            `{"cost": (None, 900)}`, or for its number of nodes of a category, as in
            `{"role": {"Lead": (1, 1)}}`. None is no limit, and a node without a value counts as 0.
        progress: A function that is called with the share of the work that is done, from 0 to 1.
        cancel: An event, such as a `threading.Event`, that stops the search once it is set.

    Returns:
        The best partition that was found. Its `labels` give each node's community, and 0 is the largest.

    Raises:
        InfeasibleError: No partition meets the limits and rules, or none was found. The message names the
            rules that conflict, and gives ranges or other changes that work.
        InputError: The network or an option cannot be used.
        concurrent.futures.CancelledError: `cancel` was set.

    Examples:
        >>> import leidenscope as ls
        >>> partition = ls.detect(ls.load_example("karate"), min_size=8, max_size=9)
        >>> partition.sizes.tolist()
        [9, 9, 8, 8]

        On a long ring of cliques, resolution 1 puts neighbouring cliques together. A fitted one does not:

        >>> ring = ls.load_example("ring_of_cliques")
        >>> len(ls.detect(ring, resolution="auto").sizes)
        50

        Continue from the two clubs, keep two of their members together, and move as few as possible:

        >>> karate = ls.load_example("karate")
        >>> steered = ls.detect(karate, start="club", together=[[8, 33]], max_moves="fewest")
        >>> steered.moves.to_dict("records")
        [{'node': 8, 'from': 'Mr. Hi', 'to': 'Officer'}]

    References:
        - Silva, Aref, Traag and Fortunato. Heuristic and exact modularity optimization with size-constrained
          communities.
        - Traag, Waltman and van Eck (2019). From Louvain to Leiden: guaranteeing well-connected communities.
          Scientific Reports 9, 5233.
        - Newman and Girvan (2004). Finding and evaluating community structure in networks. Physical Review E
          69, 026113.
        - Traag, Van Dooren and Nesterov (2011). Narrow scope for resolution-limit-free community detection.
          Physical Review E 84, 016114.
        - Rubinov and Sporns (2011). Weight-conserving characterization of complex functional brain networks.
          NeuroImage 56, 2068–2079.
        - Gómez, Jensen and Arenas (2009). Analysis of community structure in networks of correlated data.
          Physical Review E 80, 016114.
    """
    options = {name: value for name, value in locals().items() if name in OPTIONS}
    network = as_network(network)
    return detect_with(
        network, settings_for(network, **options), thread_count(threads), Monitor(progress, cancel)
    )


def detect_with(
    network: Network, settings: Settings, threads: int, monitor: Monitor, explains: bool = True
) -> Partition:
    """Do what `detect` does, with settings that `settings_for` has made. `explains` goes to `search`."""
    # Numba takes half a second to import, which commands that only read a file can save.
    from .search.pipeline import search

    fitting_notes: tuple[str, ...] = ()
    searching = monitor
    if settings.resolution == AUTO:
        share = _SHARE_OF_FITTING[settings.effort]
        settings, fitting_notes = _with_fitted_resolution(network, settings, threads, monitor.part(share))
        searching = monitor.part(1 - share)
    steps, notes = search(network, settings, threads, searching, explains)
    if searching is not monitor:
        monitor.finish()
    return Partition(network, steps[-1].labels, settings, steps, notes=(*notes, *fitting_notes))


def _with_fitted_resolution(
    network: Network, settings: Settings, threads: int, monitor: Monitor
) -> tuple[Settings, tuple[str, ...]]:
    """Return the settings with the resolution that fits them, and a note if the network supports none."""
    from .search.fitting import fit_resolution

    fit = fit_resolution(network, settings, threads, monitor)
    notes = () if fit.is_supported else (Message(NO_EVIDENCE, code="no-evidence"),)
    return replace(settings, resolution=fit.resolution), notes


def thread_count(threads: int | None) -> int:
    """Return the checked number of threads, or for None the number of cores that this process may use."""
    if threads is not None:
        return checked_integer("threads", threads, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
