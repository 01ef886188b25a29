"""What the picture of the network shows, for the page and for exported figures alike."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import FEW_LABELS, Appearance
from leidenscope.plotting.scene import Scene

from ..numbers import number
from ..state.page_state import State
from ..state.result import STABILITY_SEEDS
from .members import NODE_COLUMN, node_columns

ROLES = {"strength": "Strength", "participation": "Participation", "within_module_z": "Within-community z"}
LABEL_COUNTS = {"none": 0, "few": FEW_LABELS, "many": 60}
_SMALLEST, _LARGEST = 0.55, 2.0  # times the usual diameter


def measures(state: State, amounts_only: bool) -> dict[str, str]:
    """What nodes can be sized or coloured by: titles by key."""
    dataset = state.data.dataset
    columns = [
        name for name in node_columns(dataset) if not amounts_only or str(name) in dataset.size_columns
    ]
    return ROLES | {f"{NODE_COLUMN}{name}": str(name) for name in columns}


def _values(state: State, measure: str) -> NDArray[np.float64] | None:
    if measure == "strength":
        return state.data.dataset.geometry.strengths
    if measure in ROLES:
        return (
            None if state.outcome.result is None else state.outcome.result.coloring.roles[measure].to_numpy()
        )
    column: pd.Series = state.data.dataset.network.nodes[measure.removeprefix(NODE_COLUMN)]
    return np.asarray(column.to_numpy(float, na_value=np.nan))


def _shares(values: NDArray[np.float64]) -> tuple[NDArray[np.float64], float, float]:
    """From 0 at the lowest to 1 at the highest, with those two. NaN where a value is missing."""
    known = np.isfinite(values)
    low, high = (float(values[known].min()), float(values[known].max())) if known.any() else (0.0, 0.0)
    return np.where(known, (values - low) / (high - low or 1), np.nan), low, high


def _painting_by(state: State, measure: str, title: str, found: NodeColors) -> NodeColors:
    name = measure.removeprefix(NODE_COLUMN)
    if measure not in ROLES and not state.data.dataset.is_amount(name):
        try:
            groups = state.data.dataset.groups_in(name)
        except ls.InputError:  # it is empty
            return NodeColors.blank(len(found.classes))
        return NodeColors.of(Coloring.like(groups), groups.names, title, "No value")
    values = _values(state, measure)
    assert values is not None
    shares, low, high = _shares(values)
    return NodeColors.of_scale(
        shares, title, lambda share: number(round(low + share * (high - low), 12)), found.record
    )


def node_colors_of(state: State) -> tuple[NodeColors, NodeColors]:
    """The colours on show, and the partition that grouped layouts follow."""
    result = state.outcome.result
    if result is None:
        return (NodeColors.blank(state.data.dataset.network.n_nodes),) * 2
    found = result.node_colors()
    if state.browser.trace_step is not None:
        earlier = Coloring.like(result.partition.at_step(state.browser.trace_step), result.coloring)
        return (NodeColors.numbered(earlier, "Community"),) * 2
    if state.display.color_by == "plain":
        return (NodeColors.numbered(result.plain, "Plain"),) * 2
    if state.display.color_by == "reference" and result.reference is not None:
        return (NodeColors.of(result.reference, result.reference.partition.names, "Reference"),) * 2
    if state.display.color_by == "stability":
        if state.outcome.stability is None or state.outcome.stability[0] is not result.coloring:
            return NodeColors.blank(len(found.classes)), found
        title = f"Stability over {STABILITY_SEEDS} other seeds"
        # Reversed, so that the uncertain nodes are the bright ones.
        node_colors = NodeColors.of_scale(
            1 - state.outcome.stability[1], title, lambda share: f"{1 - share:.2f}", found.record
        )
        return node_colors.within(found), found
    if state.display.color_by != "result" and (
        title := measures(state, amounts_only=False).get(state.display.color_by, "")
    ):
        return _painting_by(state, state.display.color_by, title, found).within(found), found
    return found, found


def appearance_of(state: State) -> Appearance:
    sizes, title = (
        None,
        ROLES.get(state.display.size_by) or measures(state, amounts_only=True).get(state.display.size_by, ""),
    )
    if title and (values := _values(state, state.display.size_by)) is not None:
        shares, low, high = _shares(values)
        title += f", from {number(round(low, 12))} to {number(high)}"
        if low < high:  # the area follows the value
            sizes = np.sqrt(_SMALLEST**2 + np.nan_to_num(shares) * (_LARGEST**2 - _SMALLEST**2))
            sizes /= max(float(np.sqrt(np.square(sizes).mean())), 1)  # together no larger than usual
    column = (
        state.display.size_by.removeprefix(NODE_COLUMN)
        if state.display.size_by.startswith(NODE_COLUMN)
        else None
    )
    labels, selected = LABEL_COUNTS[state.display.labels], state.selected_nodes()
    return Appearance(sizes, title, state.display.edges, labels, selected, state.details.found_node, column)


def scene_of(state: State, grouping: NodeColors) -> Scene | None:
    geometry = state.data.dataset.geometry
    if state.display.layout == "rotating":
        return geometry.places.rotated(state.details.rotation, state.display.hemisphere)
    return geometry.scene(
        state.display.layout, state.display.hemisphere, grouping.classes, state.outcome.force_positions
    )
