"""The table of the Communities tab."""

import numpy as np
import pandas as pd

from leidenscope.io.result_tables import best_matches
from leidenscope.plotting.node_colors import community_names

from ..state.result import MeasuredResult


def community_table(result: MeasuredResult) -> pd.DataFrame:
    """Return the table of the Communities tab, with a row for each community.

    The column "internal" is the share of its nodes' edge weight that stays inside it. With a reference,
    "match" is the group that it overlaps most. "default_name" stands in for a missing name.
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
            "default_name": community_names(
                result.coloring, "Community", {**members, **result.example_names}
            ),
            "size": partition.sizes,
            "internal": np.divide(inside, weight, out=np.zeros(count), where=weight > 0),
            "connected": np.where(np.isin(np.arange(count), partition.disconnected), "no", "yes"),
        }
    )
    if result.reference is not None:
        matches = zip(*best_matches(partition, result.reference.partition).values(), strict=True)
        table["match"] = ["" if group is None else f"{group} ({share:.0%})" for group, share in matches]
    return table
