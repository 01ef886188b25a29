"""Turning the state into the colours, sizes and layout of the network's picture, for page and export alike.

A measure here is something that nodes can be sized or coloured by. Its key is one of `ROLES`, or "column:"
followed by the name of a node column.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import FEW_LABELS, Appearance
from leidenscope.plotting.scene import Scene

from ..numbers import RELIABLE_DIGITS, format_number
from ..state.page_state import State
from ..state.result import MeasuredResult
from .members import COLUMN_PREFIX, node_columns
from .moves import with_moves_highlighted

ROLES = {"strength": "Strength", "participation": "Participation", "within_module_z": "Within-community z"}
LABEL_COUNTS = {"none": 0, "few": FEW_LABELS, "many": 60}
_MIN_DIAMETER, _MAX_DIAMETER = 0.55, 2.0  # times that of a dot when all have the same size


def measure_titles(state: State, numeric_only: bool) -> dict[str, str]:
    """Return the titles of the measures by key. `numeric_only` leaves those that can give a node's size."""
    dataset = state.data.dataset
    columns = [
        name for name in node_columns(dataset) if not numeric_only or str(name) in dataset.size_columns
    ]
    return ROLES | {f"{COLUMN_PREFIX}{name}": str(name) for name in columns}


def node_colors_of(state: State) -> tuple[NodeColors, NodeColors]:
    """Return the colours to draw, and the colours of the partition by which layouts group the nodes.

    The two differ when nodes are coloured by stability or by a measure. Layouts then follow the result.
    """
    result, color_by = state.outcome.result, state.display.color_by
    if result is None:
        colors = NodeColors.blank(state.data.dataset.network.n_nodes)
    elif state.browser.trace_step is not None:
        at_step = result.coloring.counterpart(result.partition.at_step(state.browser.trace_step))
        colors = NodeColors.numbered(at_step, "Community")
    elif color_by == "plain":
        colors = NodeColors.numbered(result.plain, "Plain")
    elif color_by == "reference" and result.reference is not None:
        colors = NodeColors.from_coloring(result.reference, result.reference.partition.names, "Reference")
    else:
        communities = result.node_colors()
        if color_by == "stability":
            return _colors_by_stability(state, result, communities), communities
        if color_by != "result" and (title := measure_titles(state, numeric_only=False).get(color_by)):
            return _colors_by_measure(state, color_by, title, communities).with_communities_of(
                communities
            ), communities
        colors = communities
    return colors, colors


def _colors_by_stability(state: State, result: MeasuredResult, communities: NodeColors) -> NodeColors:
    """Return the colours for each node's stability, or blank ones until it is known for this result."""
    if state.outcome.stability is None or state.outcome.stability[0] is not result.coloring:
        return NodeColors.blank(len(communities.classes))
    _, stability = state.outcome.stability
    # The scale is reversed, so that the uncertain nodes are the bright ones.
    colors = NodeColors.from_scale(
        1 - stability.of_nodes, "Stability", lambda share: f"{1 - share:.2f}", communities.provenance
    )
    return replace(colors.with_communities_of(communities), title=stability.describe())


def _colors_by_measure(state: State, measure: str, title: str, communities: NodeColors) -> NodeColors:
    """Return a colour scale for a quantity, or a colour for each value of a column that holds groups."""
    dataset, column = state.data.dataset, measure.removeprefix(COLUMN_PREFIX)
    if measure not in ROLES and not dataset.is_quantitative(column):
        try:
            groups = dataset.groups_in(column)
        except ls.InputError:  # the column is empty
            return NodeColors.blank(len(communities.classes))
        return NodeColors.from_coloring(Coloring.for_partition(groups), groups.names, title, "No value")
    values = _measure_values(state, measure)
    assert values is not None
    shares, low, high = _normalized(values)

    def legend_label(share: float) -> str:
        return format_number(round(low + share * (high - low), RELIABLE_DIGITS))

    return NodeColors.from_scale(shares, title, legend_label, communities.provenance)


def _measure_values(state: State, measure: str) -> NDArray[np.float64] | None:
    """Return a measure's value for each node, or None if it needs a result and there is none yet."""
    dataset, result = state.data.dataset, state.outcome.result
    if measure == "strength":
        return dataset.plot_data.strengths
    if measure in ROLES:
        return None if result is None else result.coloring.roles[measure].to_numpy()
    column: pd.Series = dataset.network.nodes[measure.removeprefix(COLUMN_PREFIX)]
    return np.asarray(column.to_numpy(float, na_value=np.nan))


def _normalized(values: NDArray[np.float64]) -> tuple[NDArray[np.float64], float, float]:
    """Return the values scaled from 0 to 1, with NaN for missing ones, and the lowest and highest value."""
    known = np.isfinite(values)
    low, high = (float(values[known].min()), float(values[known].max())) if known.any() else (0.0, 0.0)
    return np.where(known, (values - low) / (high - low or 1), np.nan), low, high


def appearance_of(state: State) -> Appearance:
    """Return the sizes of the dots, the edges, labels and names to draw, and what is highlighted."""
    display = state.display
    sizes, title = _dot_sizes(state)
    is_by_column = display.size_by.startswith(COLUMN_PREFIX)
    size_column = display.size_by.removeprefix(COLUMN_PREFIX) if is_by_column else None
    n_labels, selected = LABEL_COUNTS[display.labels], state.selected_nodes()
    appearance = Appearance(
        sizes,
        title,
        display.edges,
        n_labels,
        selected,
        state.details.found_node,
        size_column,
        display.community_names == "show",
    )
    return with_moves_highlighted(appearance, state)


def _dot_sizes(state: State) -> tuple[NDArray[np.float64] | None, str]:
    """Return each dot's relative diameter, or None if all are the same, and a title for the legend."""
    measure = state.display.size_by
    title = ROLES.get(measure) or measure_titles(state, numeric_only=True).get(measure, "")
    values = _measure_values(state, measure) if title else None
    if values is None:
        return None, title
    shares, low, high = _normalized(values)
    title += f", from {format_number(round(low, RELIABLE_DIGITS))} to {format_number(high)}"
    if low == high:
        return None, title
    # A dot's area follows its value, and all dots together cover no more than dots of the same size would.
    areas = _MIN_DIAMETER**2 + np.nan_to_num(shares) * (_MAX_DIAMETER**2 - _MIN_DIAMETER**2)
    diameters = np.sqrt(areas)
    return diameters / max(float(np.sqrt(np.square(diameters).mean())), 1), title


def scene_of(state: State, grouping: NodeColors) -> Scene | None:
    """Return the scene of the chosen layout, or None while the force layout is being computed."""
    plot_data, display = state.data.dataset.plot_data, state.display
    if display.layout == "rotating":
        return plot_data.node_info.rotated_scene(state.details.rotation, display.hemisphere)
    return plot_data.scene(
        display.layout, display.hemisphere, grouping.classes, state.outcome.force_positions, grouping.coloring
    )
