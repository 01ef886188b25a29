"""`load_example`, and the bundled and generated networks that it gives."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..atlases.catalogue import ATLASES, open_brain_asset
from ..errors import InputError, examples_of
from ..messages import Message
from ..network import Network
from ..option_kinds import check_choice, checked_integer, checked_number
from .build import build_network
from .conversion import as_network
from .listing import BuildOptions, Listing

_MAX_GENERATED_EDGES = 20_000_000
_CORRELATION_SCALE = 1000  # The bundled correlations are stored as whole thousandths.
# A ring of more cliques than this is drawn in two circles, which leaves room to draw each clique larger.
_MAX_CLIQUES_IN_ONE_CIRCLE = 20
# A clique's radius, as a share of half the distance between its centre and the next on one circle.
_RADIUS_IN_ONE_CIRCLE, _RADIUS_IN_TWO_CIRCLES = 0.6, 1.15
_GAP_BETWEEN_CIRCLES = 2.6  # In radii of a clique.
_MIN_PROBABILITY = 1e-15  # A lower one could give a gap between edges that overflows an integer.


def load_example(name: str, **parameters: Any) -> Network:
    """Return a bundled or generated network to try things on. Nothing is downloaded.

    | name | the network | node column of known groups |
    |---|---|---|
    | "brain" | Mean resting-state connectivity of 400 cortical parcels | `yeo7` |
    | "subject" | One person's signed resting-state correlations of 300 parcels | `yeo7` |
    | "karate" | Zachary's karate club of 34 members, without weights | `club` |
    | "les_miserables" | How often 77 characters of the novel appear together | none |
    | "ring_of_cliques" | Equal cliques in a ring, each joined to the next by one edge | `clique` |
    | "planted_partition" | Random edges, within equal groups and between them | `group` |

    The last two are generated, and only they have parameters:

    | example | parameter | default | meaning |
    |---|---|---|---|
    | "ring_of_cliques" | `cliques` | 50 | The number of cliques, at least 2 |
    | "ring_of_cliques" | `clique_size` | 5 | The number of nodes in each, at least 2 |
    | "planted_partition" | `n_nodes` | 128 | The number of nodes, at least 2 for each group |
    | "planted_partition" | `groups` | 2 | The number of groups, at least 2 |
    | "planted_partition" | `degree` | 8 | The number of edges that a node has on average |
    | "planted_partition" | `mixing` | 0.1 | The share of the edges that run between groups, from 0 to 1 |
    | "planted_partition" | `seed` | 0 | Chooses the random sequence |

    Args:
        name: One of the names in the first table.
        **parameters: Any of that example's parameters in the second table.

    Returns:
        The network. The same name and parameters always give the same one.

    Raises:
        InputError: The name or a parameter is unknown, a value is out of range, or the network would have
            more than 20 million edges.

    Examples:
        >>> import leidenscope as ls
        >>> ls.load_example("karate")
        <Network of 34 nodes and 78 unweighted edges>
        >>> ls.load_example("ring_of_cliques", cliques=10)
        <Network of 50 nodes and 110 unweighted edges>

    References:
        - Zachary (1977). An information flow model for conflict and fission in small groups. Journal of
          Anthropological Research 33, 452–473.
        - Knuth (1993). The Stanford GraphBase: a platform for combinatorial computing.
        - Fortunato and Barthélemy (2007). Resolution limit in community detection. Proceedings of the
          National Academy of Sciences 104, 36–41.
        - Yeo and others (2011). Journal of Neurophysiology 106, 1125–1165.
        - Schaefer and others (2018). Cerebral Cortex 28, 3095–3114.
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
    with open_brain_asset("nodes.csv") as nodes, open_brain_asset("edges.csv") as edges:
        table, ends = pd.read_csv(nodes, index_col="id", dtype={"id": str}), pd.read_csv(edges)
    note = (
        "Mean resting-state connectivity of 400 cortical parcels, from the Human Connectome Project. "
        "Each parcel's Yeo network is the one that it overlaps most."
    )
    return _unweighted_network(table, ends.to_numpy() - 1, note)  # The file counts nodes from 1.


def _subject() -> Network:
    with open_brain_asset("subject.npy") as stream:
        correlations = np.load(stream) / _CORRELATION_SCALE
    nodes = ATLASES["schaefer300"].table.rename(index=str)
    note = "One person's resting-state correlations of 300 Schaefer parcels (Human Connectome Project)."
    ends = np.triu_indices(len(nodes), 1)
    listing = Listing(
        nodes, ends[0], ends[1], correlations, notes=[Message(note, code="about-example")], in_order=True
    )
    return build_network(listing, BuildOptions(negative="keep"))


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
    points = _ring_layout(cliques, clique, (member + 0.5) / size)
    nodes = pd.DataFrame({"clique": clique, "x": points.real, "y": points.imag})
    return _unweighted_network(nodes, np.array(nx.ring_of_cliques(cliques, size).edges))


def _ring_layout(n_cliques: int, clique: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """Return each node's point as a complex number. `turn` is its place around its clique, from 0 to 1."""
    half_spacing = np.sin(np.pi / max(n_cliques, 3))
    if n_cliques > _MAX_CLIQUES_IN_ONE_CIRCLE:
        radius = half_spacing * _RADIUS_IN_TWO_CIRCLES
        distance = np.where(clique % 2, 1 + _GAP_BETWEEN_CIRCLES * radius, 1.0)
    else:
        radius, distance = half_spacing * _RADIUS_IN_ONE_CIRCLE, np.ones(len(clique))
    angle = 2 * np.pi * clique / n_cliques
    points: np.ndarray = distance * np.exp(1j * angle) + radius * np.exp(1j * (angle + 2 * np.pi * turn))
    return points


def _planted_partition(
    n_nodes: int = 128, groups: int = 2, degree: float = 8, mixing: float = 0.1, seed: int = 0
) -> Network:
    """Generate equal groups. A node has `degree` edges on average, a share `mixing` of them outside."""
    groups = checked_integer("groups", groups, 2)
    n_nodes = checked_integer("n_nodes", n_nodes, 2 * groups)
    degree, mixing = checked_number("degree", degree, 0), checked_number("mixing", mixing, 0, 1)
    _check_edge_count(n_nodes * max(degree, 1) / 2)
    # NumPy keeps this older generator's sequence the same in every version.
    random = np.random.RandomState(checked_integer("seed", seed, 0) % 2**32)
    group = np.arange(n_nodes) * groups // n_nodes
    group_end = np.cumsum(np.bincount(group))[group]
    nodes = np.arange(n_nodes)
    ends = [np.zeros((0, 2), int)]
    # A node's later partners inside its group, and those outside it, are each one run of ids, from `first` up
    # to `stop`. Laying the runs of all nodes end to end gives every possible pair a number.
    for share, first, stop in ((1 - mixing, nodes + 1, group_end), (mixing, group_end, n_nodes)):
        run_ends = np.cumsum(stop - first)
        n_pairs, expected_edges = int(run_ends[-1]), share * degree * n_nodes / 2
        if expected_edges > n_pairs:
            raise InputError(
                f"Groups of this size have no room for a degree of {degree:g}. Lower it, or add nodes.",
                code="invalid-option",
            )
        if expected_edges > 0:
            pairs = _random_subset(n_pairs, expected_edges, random)
            sources = np.searchsorted(run_ends, pairs, side="right")
            ends.append(np.column_stack((sources, (stop - run_ends)[sources] + pairs)))
    return _unweighted_network(pd.DataFrame({"group": group}), np.vstack(ends))


def _random_subset(count: int, expected_size: float, random: np.random.RandomState) -> np.ndarray:
    """Choose each of the numbers below `count` with the same probability, without visiting them all.

    The gaps between the chosen numbers have a geometric distribution, so it is enough to draw those.
    """
    # Ten standard deviations more than expected, and a few for small sizes, are sure to pass the last number.
    n_gaps = int(expected_size + 10 * expected_size**0.5 + 20)
    numbers = np.cumsum(random.geometric(max(expected_size / count, _MIN_PROBABILITY), n_gaps)) - 1
    return numbers[numbers < count]


def _check_edge_count(count: float) -> None:
    if count > _MAX_GENERATED_EDGES:
        raise InputError(
            f"That would be {count:,.0f} edges, and the limit is {_MAX_GENERATED_EDGES:,}.",
            code="limit-exceeded",
        )


def _unweighted_network(nodes: pd.DataFrame, ends: np.ndarray, *notes: str) -> Network:
    """Build an unweighted network from a row of two node positions for each edge."""
    return build_network(
        Listing(nodes, ends[:, 0], ends[:, 1], notes=[Message(note, code="about-example") for note in notes]),
        BuildOptions(),
    )


_EXAMPLES: dict[str, Callable[..., Network]] = {
    "brain": _brain,
    "subject": _subject,
    "karate": _karate,
    "les_miserables": _les_miserables,
    "ring_of_cliques": _ring_of_cliques,
    "planted_partition": _planted_partition,
}
