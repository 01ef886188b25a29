"""The nodes that have left the start, as the Compare tab lists and draws them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from leidenscope.errors import counted
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance

from ..state.result import MeasuredResult
from ..state.start import Succession

# Two of the things that a side of Compare can show. Workspaces store these names, so they must not change.
START, CURRENT = "Start", "Current result"
SHOWING_THE_MOVES = {"tab": "Compare", "compared_left": START, "compared_right": CURRENT, "enlarged": ""}
_NEW = "(new)"


def start_colors(result: MeasuredResult, succession: Succession) -> NodeColors:
    """Return the start's colours and names, which are those of the communities that continue it."""
    titles = succession.titles(result.coloring, result.community_names())
    return NodeColors.from_coloring(succession.coloring_beside(result.coloring), titles, "Start", _NEW)


def departures_table(result: MeasuredResult, succession: Succession) -> pd.DataFrame:
    """Return the columns name, from and to for the nodes that moved, and then for those that are new."""
    sides = (start_colors(result, succession), result.node_colors())
    nodes = np.concatenate([succession.moved, succession.new])
    origins, destinations = (np.array(side.names, object)[side.classes[nodes]] for side in sides)
    names = result.dataset.plot_data.node_info.names[nodes]
    table = pd.DataFrame({"name": names, "from": origins, "to": destinations}, nodes)
    is_new = table.index.isin(succession.new)
    return pd.concat(
        [part.sort_values(["from", "to"], kind="stable") for part in (table[~is_new], table[is_new])]
    )


def describe_departures(succession: Succession) -> str:
    """Return words such as "12 nodes moved, and 3 are new"."""
    moved, n_new = f"{counted(len(succession.moved), 'node')} moved", len(succession.new)
    return f"{moved}, and {counted(n_new, 'is new', 'are new')}" if n_new else moved


def with_departures_highlighted(appearance: Appearance, succession: Succession) -> Appearance:
    """Return the appearance in which the nodes that moved or are new stand out, unless others already do."""
    stands_out = np.zeros(len(succession.start.labels), bool)
    stands_out[succession.moved] = stands_out[succession.new] = True
    if appearance.selected is not None or not stands_out.any():
        return appearance
    sentence = f"Highlighted: since the start, {describe_departures(succession)}."
    # The names of communities would be written right on the few nodes that stand out.
    return replace(appearance, selected=stands_out, about_selected=sentence, community_names=False)
