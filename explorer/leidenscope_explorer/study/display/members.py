"""Tables and sentences about nodes: who is in a community, what sets it apart, and who moved."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from leidenscope.overlaps import one_to_one, overlaps
from leidenscope.partition import Labels
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.text_search import normalise_for_search

from ..numbers import format_number
from ..state.dataset import Dataset
from ..state.result import MeasuredResult

COLUMN_PREFIX = "column:"  # keeps the keys of the user's columns apart from the page's own
_MAX_COLUMNS = 30
_MAX_LISTED = 3  # differences or linked communities in the summary of a community
_MIN_EFFECT_SIZE = 0.4  # Cohen's d for numbers, and his h for shares
_NO_MATCH = -2  # equals no label, not even the -1 of unassigned nodes


def node_columns(dataset: Dataset) -> pd.DataFrame:
    """Return the user's node columns to show, without the label and the coordinates, indexed by position."""
    nodes = dataset.network.nodes.drop(columns=["label", "x", "y", "z"], errors="ignore")
    return nodes.iloc[:, :_MAX_COLUMNS].reset_index(drop=True)


def node_table(dataset: Dataset, result: MeasuredResult, nodes: NDArray[np.intp]) -> pd.DataFrame:
    """Return a row for each of these nodes, with its community, its roles and the user's columns.

    The index is the nodes' positions. The keys of the user's columns start with `COLUMN_PREFIX`.
    """
    node_colors, node_info = result.node_colors(), dataset.plot_data.node_info
    communities = result.partition.labels[nodes]
    basics = {
        "color": node_colors.colors[communities],
        "name": node_info.names[nodes],
        "id": node_info.ids[nodes],
        "community": np.array(node_colors.names, object)[communities],
        "inside": result.centrality[nodes],
    }
    tables = (result.coloring.roles, node_columns(dataset).add_prefix(COLUMN_PREFIX))
    return pd.concat(
        [pd.DataFrame(basics, nodes), *(table.iloc[nodes].set_axis(nodes) for table in tables)], axis=1
    )


def members_of(result: MeasuredResult, community: int) -> NDArray[np.intp]:
    """Return the positions of a community's nodes, with those first that have most weight inside it."""
    return np.asarray(result.ranking[result.partition.labels[result.ranking] == community])


def rows_containing(table: pd.DataFrame, text: str) -> pd.DataFrame:
    """Return the rows of a `node_table` with this text in the name, the id or one of the user's columns.

    Case and accents are ignored.
    """
    if not text:
        return table
    keys = [key for key in table if key in ("name", "id") or str(key).startswith(COLUMN_PREFIX)]
    wanted = normalise_for_search(pd.Series([text]))[0]
    matches = [normalise_for_search(table[key]).str.contains(wanted, regex=False, na=False) for key in keys]
    return table[np.any([column.to_numpy(bool) for column in matches], axis=0)]


def describe_differences(dataset: Dataset, is_member: NDArray[np.bool_]) -> list[str]:
    """Describe the node columns in which the members differ most from all other nodes.

    Each gets a phrase such as "age averages 60, against 30". Small differences are left out.
    """
    differences = []  # each an effect size and its phrase
    for name, values in node_columns(dataset).items():
        is_quantitative = dataset.is_quantitative(str(name))
        if is_quantitative:
            known = np.isfinite(values.to_numpy(float, na_value=np.nan))
        else:
            known = values.notna().to_numpy()
        inside, outside = values[is_member & known], values[~is_member & known]
        if len(inside) < 2 or outside.empty:
            continue
        if is_quantitative:
            cohens_d = abs(inside.mean() - outside.mean()) / (float(values[known].std()) or np.inf)
            means = f"{format_number(inside.mean())}, against {format_number(outside.mean())}"
            differences.append((cohens_d, f"{name} averages {means}"))
        else:
            counts = inside.astype(str).value_counts()
            shares = counts[counts > 1] / len(inside)
            others = outside.astype(str).value_counts(normalize=True).reindex(shares.index, fill_value=0)
            cohens_h = pd.Series(2 * (np.arcsin(np.sqrt(shares)) - np.arcsin(np.sqrt(others))))
            if len(cohens_h):
                value = str(cohens_h.idxmax())
                both = f"{shares[value]:.0%}, against {others[value]:.0%}"
                differences.append((cohens_h.max(), f"{name} is {value} for {both}"))
    largest = sorted(differences, reverse=True)[:_MAX_LISTED]
    return [phrase for effect_size, phrase in largest if effect_size >= _MIN_EFFECT_SIZE]


def most_linked_communities(dataset: Dataset, labels: Labels, community: int) -> list[tuple[int, float]]:
    """Return the other communities that get most of this one's edge weight, each with its share of it."""
    rows = dataset.plot_data.positive_adjacency[np.flatnonzero(labels == community)]
    weights = np.bincount(labels[rows.indices] + 1, rows.data, minlength=community + 2)
    shares = weights[1:] / (weights.sum() or 1)  # the first weight is that of the unassigned nodes
    shares[community] = 0
    largest = np.argsort(-shares, kind="stable")[:_MAX_LISTED]
    return [(int(other), float(shares[other])) for other in largest if shares[other]]


def moved_nodes(left: Labels, right: Labels) -> NDArray[np.bool_]:
    """Return a mask of the nodes that changed community between two partitions.

    Communities are paired one to one, the largest overlap first. A node has moved unless its two communities
    are such a pair. A node that is unassigned on either side has not.
    """
    partner = np.full(int(left.max()) + 2, _NO_MATCH)  # with a spare last place for the label -1
    in_left, in_right, _ = overlaps(left, right)
    pairs = one_to_one(in_left, in_right)
    partner[in_left[pairs]] = in_right[pairs]
    return np.asarray((partner[left] != right) & (left >= 0) & (right >= 0))


def in_minority(communities: Labels, groups: Labels) -> NDArray[np.bool_]:
    """Return a mask of the nodes that are outside their community's main group in a reference.

    Several communities may have the same main group, so teams within a department do not count.
    """
    main_group = np.full(int(communities.max()) + 2, _NO_MATCH)  # with a spare last place for the label -1
    in_communities, in_groups, _ = overlaps(communities, groups)
    main_group[in_communities[::-1]] = in_groups[::-1]  # reversed, so that the largest is written last
    return np.asarray((main_group[communities] != groups) & (communities >= 0) & (groups >= 0))


def moves_table(
    dataset: Dataset, sides: Sequence[NodeColors], reference_side: int | None = None
) -> pd.DataFrame:
    """Return a row for each node that moved between two partitions, the strongest node first.

    If one of the two `sides` is a reference, `reference_side` is its index, and the rows are for the nodes
    that `in_minority` finds.
    """
    labels_of_sides = [side.classes for side in sides]
    if reference_side is None:
        differs = moved_nodes(*labels_of_sides)
    else:
        differs = in_minority(labels_of_sides[1 - reference_side], labels_of_sides[reference_side])
    by_strength = dataset.plot_data.by_strength
    nodes = by_strength[differs[by_strength]]
    left, right = (np.array(side.names, object)[side.classes[nodes]] for side in sides)
    # Two different communities can have one name, such as "Default 1". Their numbers then tell them apart.
    is_ambiguous = left == right
    for names, side in zip((left, right), sides, strict=True):
        if side.coloring is not None and reference_side is None:
            numbers = side.coloring.slots[side.classes[nodes[is_ambiguous]]]
            names[is_ambiguous] = [
                f"{number} · {name}" for number, name in zip(numbers, names[is_ambiguous], strict=True)
            ]
    return pd.DataFrame({"name": dataset.plot_data.node_info.names[nodes], "from": left, "to": right}, nodes)
