"""The table of the Communities tab."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from leidenscope.io.result_tables import best_matches
from leidenscope.partition import Labels
from leidenscope.plotting.node_colors import community_names
from leidenscope.rules.checking import is_outside, sums_by_community
from leidenscope.rules.resolving import Bound, Rules, rules_of

from ..state.result import MeasuredResult

BREACH = "breach of "  # before a column's key, it makes the key of the column that says what its cells break


def community_table(result: MeasuredResult) -> pd.DataFrame:
    """Return the table of the Communities tab, with a row for each community.

    The column "internal" is the share of its nodes' edge weight that stays inside it. With a reference,
    "match" is the group that it overlaps most. "default_name" stands in for a missing name. Where size is a
    sum, "nodes" is the head count. Each bound has a column, as `bound_columns` says, and "locked" is there if
    any community is.
    """
    partition = result.partition
    labels, count = partition.labels, len(partition.sizes)
    members = {community: text for community, text in enumerate(result.central_members()) if text}
    weight = np.bincount(labels + 1, result.dataset.plot_data.positive_adjacency.sum(axis=1), count + 1)[1:]
    inside = np.bincount(labels + 1, result.centrality, count + 1)[1:]
    table = pd.DataFrame(
        {
            "color": result.coloring.colors,
            "is_picked": np.isin(np.arange(count), list(result.coloring.picked)),
            "number": result.coloring.slots,
            "name": [result.names.get(community, "") for community in range(count)],
            "default_name": community_names(result.coloring, "Community", members | result.default_names),
            "size": partition.sizes,
            "internal": np.divide(inside, weight, out=np.zeros(count), where=weight > 0),
            "connected": np.where(np.isin(np.arange(count), partition.disconnected), "no", "yes"),
        }
    )
    settings = partition.internals.settings
    if settings is not None:
        # A bound on the sizes themselves allows for rounding as the library's own check does.
        size_range = Bound(
            "Size", table["size"].to_numpy(float), settings.min_size, settings.max_size or np.inf, 0
        )
        table[BREACH + "size"] = _breaches(size_range.values, size_range, "The range is")
        if settings.node_sizes is not None:
            table["nodes"] = np.bincount(labels + 1)[1:]
        if settings.is_steered:
            table = table.assign(**_columns_for_rules(labels, rules_of(partition.network, settings)))
    if result.reference is not None:
        matches = zip(*best_matches(partition, result.reference.partition).values(), strict=True)
        table["match"] = ["" if group is None else f"{group} ({share:.0%})" for group, share in matches]
    return table


def bound_columns(result: MeasuredResult) -> dict[str, str]:
    """Return the title of each bounded sum, by the key of its column in the table."""
    settings = result.partition.internals.settings
    return {
        _bound_key(entry): column if category is None else f"{column}: {category}"
        for entry, (column, category, _, _) in enumerate((settings and settings.bounds) or ())
    }


def _bound_key(entry: int) -> str:
    return f"bound {entry}"


def _columns_for_rules(labels: Labels, rules: Rules) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for entry, bound in enumerate(rules.bounds):
        sums = columns[_bound_key(entry)] = sums_by_community(labels, bound)
        columns[BREACH + _bound_key(entry)] = _breaches(sums, bound, "The bound is")
    if rules.locked:
        n_members = np.bincount(labels + 1)[1:]
        columns["locked"], columns[BREACH + "locked"] = [""] * len(n_members), [""] * len(n_members)
        for nodes in rules.locked:
            homes = np.bincount(labels[nodes] + 1, minlength=2)[1:]
            home = int(homes.argmax())
            is_whole = homes[home] == len(nodes) == n_members[home]
            columns["locked"][home] = "yes" if is_whole else "broken"
            columns[BREACH + "locked"][home] = "" if is_whole else "It was locked with other members."
    return columns


def _breaches(sums: NDArray[np.float64], bound: Bound, opening: str) -> list[str]:
    """Return for each sum the limits that it breaks, or an empty text if it keeps them."""
    return [f"{opening} {bound.describe_limits()}." if is_out else "" for is_out in is_outside(sums, bound)]
