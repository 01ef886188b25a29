"""Networks to try things on."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..atlases.catalogue import ATLASES, brain_asset
from ..errors import InputError, examples_of
from ..messages import Message
from ..network import Network
from ..option_kinds import check_choice, checked_integer, checked_number
from .building import Listing, Rules, build_network
from .conversion import as_network

_MOST_GENERATED_EDGES = 20_000_000


def load_example(name: str, **parameters: Any) -> Network:
    """Return a bundled or generated network.

    | name | parameters | reference column |
    |---|---|---|
    | "brain" | | yeo7 |
    | "subject" | | yeo7 |
    | "karate" | | club |
    | "les_miserables" | | |
    | "ring_of_cliques" | cliques=50, clique_size=5 | clique |
    | "planted_partition" | n_nodes=128, groups=2, degree=8, mixing=0.1, seed=0 | group |

    >>> load_example("ring_of_cliques", cliques=10)
    <Network of 50 nodes and 110 unweighted edges>
    """
    check_choice("The example", name, *_EXAMPLES)
    known = inspect.signature(_EXAMPLES[name]).parameters
    if unknown := parameters.keys() - known.keys():
        raise InputError(
            f"The example {name!r} has no parameter {examples_of(unknown)}. "
            f"It has: {', '.join(known) or 'none'}.",
            code="invalid-option",
        )
    return _EXAMPLES[name](**parameters)


def _brain() -> Network:
    with brain_asset("nodes.csv") as nodes, brain_asset("edges.csv") as edges:
        table, ends = pd.read_csv(nodes, index_col="id", dtype={"id": str}), pd.read_csv(edges)
    note = (
        "Mean resting-state connectivity of 400 cortical parcels, from the Human Connectome Project. "
        "Each parcel's Yeo network is the one that it overlaps most."
    )
    return _network(table, ends.to_numpy() - 1, note)


def _subject() -> Network:
    with brain_asset("subject.npy") as stream:
        correlations = np.load(stream) / 1000
    nodes = ATLASES["schaefer300"].table.rename(index=str)
    note = "One person's resting-state correlations of 300 Schaefer parcels (Human Connectome Project)."
    ends = np.triu_indices(len(nodes), 1)
    listing = Listing(
        nodes, ends[0], ends[1], correlations, notes=[Message(note, code="about-example")], in_order=True
    )
    return build_network(listing, Rules(negative="keep"))


def _karate() -> Network:
    import networkx as nx

    return as_network(nx.karate_club_graph(), weight=None)


def _les_miserables() -> Network:
    import networkx as nx

    return as_network(nx.les_miserables_graph())


def _ring_of_cliques(cliques: int = 50, clique_size: int = 5) -> Network:
    import networkx as nx

    cliques, size = checked_integer("cliques", cliques, 2), checked_integer("clique_size", clique_size, 2)
    _check_edge_count(cliques * size * (size - 1) / 2)
    clique, member = np.divmod(np.arange(cliques * size), size)
    around, within = 2 * np.pi * clique / cliques, 2 * np.pi * (member + 0.5) / size
    # Every other clique steps outwards, which leaves room to draw them larger.
    radius = np.sin(np.pi / max(cliques, 3)) * (1.15 if cliques > 20 else 0.6)
    distance = 1 + (clique % 2) * 2.6 * radius * (cliques > 20)
    points = distance * np.exp(1j * around) + radius * np.exp(1j * (around + within))
    nodes = pd.DataFrame({"clique": clique, "x": points.real, "y": points.imag})
    return _network(nodes, np.array(nx.ring_of_cliques(cliques, size).edges))


def _planted_partition(
    n_nodes: int = 128, groups: int = 2, degree: float = 8, mixing: float = 0.1, seed: int = 0
) -> Network:
    """Equal groups in which a node has `degree` edges on average, a share `mixing` of them outside."""
    groups = checked_integer("groups", groups, 2)
    n_nodes = checked_integer("n_nodes", n_nodes, 2 * groups)
    degree, mixing = checked_number("degree", degree, 0), checked_number("mixing", mixing, 0, 1)
    _check_edge_count(n_nodes * max(degree, 1) / 2)
    # NumPy keeps this older generator's sequence the same in every version.
    random = np.random.RandomState(checked_integer("seed", seed, 0) % 2**32)
    group = np.arange(n_nodes) * groups // n_nodes
    group_end = np.cumsum(np.bincount(group))[group]
    nodes = np.arange(n_nodes)
    ends = []
    # A node's later partners inside its group, and those outside it, are each one run of ids.
    for share, first, stop in ((1 - mixing, nodes + 1, group_end), (mixing, group_end, n_nodes)):
        offsets = np.cumsum(stop - first)
        pairs, wanted = int(offsets[-1]), share * degree * n_nodes / 2
        if wanted > pairs:
            raise InputError(
                f"Groups of this size have no room for a degree of {degree:g}. Lower it, or add nodes.",
                code="invalid-option",
            )
        if wanted > 0:  # the gaps between chosen pairs are geometric
            chosen = (
                np.cumsum(random.geometric(max(wanted / pairs, 1e-15), int(wanted + 10 * wanted**0.5 + 20)))
                - 1
            )
            chosen = chosen[chosen < pairs]
            source = np.searchsorted(offsets, chosen, side="right")
            ends.append(np.column_stack((source, (stop - offsets)[source] + chosen)))
    return _network(pd.DataFrame({"group": group}), np.vstack([np.zeros((0, 2), int), *ends]))


def _check_edge_count(count: float) -> None:
    if count > _MOST_GENERATED_EDGES:
        raise InputError(
            f"That would be {count:,.0f} edges, and the limit is {_MOST_GENERATED_EDGES:,}.",
            code="limit-exceeded",
        )


def _network(nodes: pd.DataFrame, ends: np.ndarray, *notes: str) -> Network:
    return build_network(
        Listing(nodes, ends[:, 0], ends[:, 1], notes=[Message(note, code="about-example") for note in notes]),
        Rules(),
    )


_EXAMPLES: dict[str, Callable[..., Network]] = {
    "brain": _brain,
    "subject": _subject,
    "karate": _karate,
    "les_miserables": _les_miserables,
    "ring_of_cliques": _ring_of_cliques,
    "planted_partition": _planted_partition,
}
