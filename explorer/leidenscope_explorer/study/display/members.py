"""Who is in a community, what sets it apart, and who moved between two partitions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from leidenscope.partition import overlaps
from leidenscope.plotting.colors import Labels
from leidenscope.plotting.folding import folded

from ..numbers import number
from ..state.dataset import Dataset
from ..state.result import MeasuredResult

_MOST_COLUMNS = 30
_MOST_SAID = 3
_NOTABLE = 0.4  # Cohen's d for numbers, and his h for shares
NODE_COLUMN = "column:"


def node_columns(dataset: Dataset) -> pd.DataFrame:
    """By position, without the label and the coordinates."""
    nodes = dataset.network.nodes.drop(columns=["label", "x", "y", "z"], errors="ignore")
    return nodes.iloc[:, :_MOST_COLUMNS].reset_index(drop=True)


def node_table(dataset: Dataset, result: MeasuredResult, nodes: NDArray[np.intp]) -> pd.DataFrame:
    """Indexed by position. The keys of the user's columns start with `NODE_COLUMN`."""
    node_colors, geometry = result.node_colors(), dataset.geometry
    communities = result.partition.labels[nodes]
    ours = {
        "color": node_colors.colors[communities],
        "name": geometry.places.names[nodes],
        "id": geometry.places.ids[nodes],
        "community": np.array(node_colors.names, object)[communities],
        "inside": result.centrality[nodes],
    }
    parts = (result.coloring.roles, node_columns(dataset).add_prefix(NODE_COLUMN))
    return pd.concat(
        [pd.DataFrame(ours, nodes), *(part.iloc[nodes].set_axis(nodes) for part in parts)], axis=1
    )


def members_of(result: MeasuredResult, community: int) -> NDArray[np.intp]:
    """The most central first: those with most weight inside the community."""
    return np.asarray(result.ranking[result.partition.labels[result.ranking] == community])


def containing(table: pd.DataFrame, text: str) -> pd.DataFrame:
    """The rows with this text in the name, the id or one of the user's columns."""
    if not text:
        return table
    keys = [key for key in table if key in ("name", "id") or str(key).startswith(NODE_COLUMN)]
    wanted = folded(pd.Series([text]))[0]
    found = [folded(table[key]).str.contains(wanted, regex=False, na=False) for key in keys]
    return table[np.any([each.to_numpy(bool) for each in found], axis=0)]


def distinctions(dataset: Dataset, inside: NDArray[np.bool_]) -> list[str]:
    """The node columns in which the members differ most from all other nodes."""
    found = []
    for name, values in node_columns(dataset).items():
        is_amount = dataset.is_amount(str(name))
        known = (
            np.isfinite(values.to_numpy(float, na_value=np.nan)) if is_amount else values.notna().to_numpy()
        )
        ours, others = values[inside & known], values[~inside & known]
        if len(ours) < 2 or others.empty:
            continue
        if is_amount:
            effect = abs(ours.mean() - others.mean()) / (float(values[known].std()) or np.inf)
            found.append((effect, f"{name} averages {number(ours.mean())}, against {number(others.mean())}"))
        else:
            counts = ours.astype(str).value_counts()
            here = counts[counts > 1] / len(ours)
            there = others.astype(str).value_counts(normalize=True).reindex(here.index, fill_value=0)
            effects = pd.Series(2 * (np.arcsin(np.sqrt(here)) - np.arcsin(np.sqrt(there))))
            if len(effects):
                value = str(effects.idxmax())
                shares = f"{here[value]:.0%}, against {there[value]:.0%}"
                found.append((effects.max(), f"{name} is {value} for {shares}"))
    return [sentence for effect, sentence in sorted(found, reverse=True)[:_MOST_SAID] if effect >= _NOTABLE]


def closest(dataset: Dataset, labels: Labels, community: int) -> list[tuple[int, float]]:
    """The communities that get most of this one's edge weight, each with its share."""
    rows = dataset.geometry.ties[np.flatnonzero(labels == community)]
    weights = np.bincount(labels[rows.indices] + 1, rows.data, community + 2)
    shares = weights[1:] / (weights.sum() or 1)
    shares[community] = 0
    return [
        (int(at), float(shares[at])) for at in np.argsort(-shares, kind="stable")[:_MOST_SAID] if shares[at]
    ]


def moved(left: Labels, right: Labels) -> NDArray[np.bool_]:
    """Communities are paired by their overlap, largest first. Nodes that no pair shares have moved."""
    partner, taken = np.full(int(left.max()) + 2, -2), set()
    for first, second in zip(*(side.tolist() for side in overlaps(left, right)[:2]), strict=True):
        if partner[first] == -2 and second not in taken:
            partner[first] = second
            taken.add(second)
    return np.asarray((partner[left] != right) & (left >= 0) & (right >= 0))


def in_minority(communities: Labels, groups: Labels) -> NDArray[np.bool_]:
    """The nodes outside the group that most of their community is in. A group may span several."""
    main = np.full(int(communities.max()) + 2, -2)
    owners, matches, _ = overlaps(communities, groups)
    main[owners[::-1]] = matches[::-1]
    return np.asarray((main[communities] != groups) & (communities >= 0) & (groups >= 0))


def moves_table(
    dataset: Dataset, sides: Sequence[tuple[Labels, Sequence[str]]], reference_side: int | None = None
) -> pd.DataFrame:
    """For two partitions' labels and names: who moved, the strongest first."""
    ranked = dataset.geometry.by_strength
    if reference_side is None:
        differs = moved(sides[0][0], sides[1][0])
    else:
        differs = in_minority(sides[1 - reference_side][0], sides[reference_side][0])
    nodes = ranked[differs[ranked]]
    ends = {
        end: np.array(names, object)[labels[nodes]]
        for end, (labels, names) in zip(("from", "to"), sides, strict=True)
    }
    return pd.DataFrame({"name": dataset.geometry.places.names[nodes], **ends}, nodes)
