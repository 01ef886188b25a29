"""What the picture of the network shows, for the page and for exported figures alike."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls

from ..drawing.colors import Colored
from ..drawing.painting import Painting
from ..drawing.picture import FEW_LABELS, Look
from ..drawing.scene import Scene
from .members import NODE_COLUMN, node_columns
from .numbers import number
from .result import STABILITY_SEEDS
from .state import State

ROLES = {"strength": "Strength", "participation": "Participation", "within_module_z": "Within-community z"}
LABEL_COUNTS = {"none": 0, "few": FEW_LABELS, "many": 60}
_SMALLEST, _LARGEST = 0.55, 2.0  # times the usual diameter


def measures(state: State, amounts_only: bool) -> dict[str, str]:
    """What nodes can be sized or coloured by: titles by key."""
    document = state.document
    columns = [
        name for name in node_columns(document) if not amounts_only or str(name) in document.size_columns
    ]
    return ROLES | {f"{NODE_COLUMN}{name}": str(name) for name in columns}


def _values(state: State, measure: str) -> NDArray[np.float64] | None:
    if measure == "strength":
        return state.document.geometry.strengths
    if measure in ROLES:
        return None if state.result is None else state.result.found.roles[measure].to_numpy()
    column: pd.Series = state.document.network.nodes[measure.removeprefix(NODE_COLUMN)]
    return np.asarray(column.to_numpy(float, na_value=np.nan))


def _shares(values: NDArray[np.float64]) -> tuple[NDArray[np.float64], float, float]:
    """From 0 at the lowest to 1 at the highest, with those two. NaN where a value is missing."""
    known = np.isfinite(values)
    low, high = (float(values[known].min()), float(values[known].max())) if known.any() else (0.0, 0.0)
    return np.where(known, (values - low) / (high - low or 1), np.nan), low, high


def _painting_by(state: State, measure: str, title: str, found: Painting) -> Painting:
    name = measure.removeprefix(NODE_COLUMN)
    if measure not in ROLES and not state.document.is_amount(name):
        try:
            groups = state.document.groups_in(name)
        except ls.InputError:  # it is empty
            return Painting.blank(len(found.classes))
        return Painting.of(Colored.like(groups), groups.names, title, "No value")
    values = _values(state, measure)
    assert values is not None
    shares, low, high = _shares(values)
    return Painting.of_scale(
        shares, title, lambda share: number(round(low + share * (high - low), 12)), found.record
    )


def paintings_of(state: State) -> tuple[Painting, Painting]:
    """The colours on show, and the partition that grouped layouts follow."""
    result = state.result
    if result is None:
        return (Painting.blank(state.document.network.n_nodes),) * 2
    found = result.painting()
    if state.step is not None:
        earlier = Colored.like(result.partition.at_step(state.step), result.found)
        return (Painting.numbered(earlier, "Community"),) * 2
    if state.color_by == "plain":
        return (Painting.numbered(result.plain, "Plain"),) * 2
    if state.color_by == "reference" and result.reference is not None:
        return (Painting.of(result.reference, result.reference.partition.names, "Reference"),) * 2
    if state.color_by == "stability":
        if state.stability is None or state.stability[0] is not result.found:
            return Painting.blank(len(found.classes)), found
        title = f"Stability over {STABILITY_SEEDS} other seeds"
        # Reversed, so that the uncertain nodes are the bright ones.
        painting = Painting.of_scale(
            1 - state.stability[1], title, lambda share: f"{1 - share:.2f}", found.record
        )
        return painting.within(found), found
    if state.color_by != "result" and (title := measures(state, amounts_only=False).get(state.color_by, "")):
        return _painting_by(state, state.color_by, title, found).within(found), found
    return found, found


def look_of(state: State) -> Look:
    sizes, title = None, ROLES.get(state.size_by) or measures(state, amounts_only=True).get(state.size_by, "")
    if title and (values := _values(state, state.size_by)) is not None:
        shares, low, high = _shares(values)
        title += f", from {number(round(low, 12))} to {number(high)}"
        if low < high:  # the area follows the value
            sizes = np.sqrt(_SMALLEST**2 + np.nan_to_num(shares) * (_LARGEST**2 - _SMALLEST**2))
            sizes /= max(float(np.sqrt(np.square(sizes).mean())), 1)  # together no larger than usual
    column = state.size_by.removeprefix(NODE_COLUMN) if state.size_by.startswith(NODE_COLUMN) else None
    labels, selected = LABEL_COUNTS[state.labels], state.selected_nodes()
    return Look(sizes, title, state.edges, labels, selected, state.found_node, column)


def scene_of(state: State, grouping: Painting) -> Scene | None:
    geometry = state.document.geometry
    if state.layout == "rotating":
        return geometry.places.rotated(state.rotation, state.hemisphere)
    return geometry.scene(state.layout, state.hemisphere, grouping.classes, state.force_positions)
