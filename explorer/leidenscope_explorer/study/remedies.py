"""What the page offers when the settings have no result."""

import math
from collections.abc import Mapping
from typing import Any

from . import ranges
from .numbers import number
from .state import State

Offer = tuple[str, Mapping[str, Any]]  # a button's label, and the settings that it applies


def remedies(state: State) -> list[Offer]:
    """Ranges that work, the way back, and undoing what is under Advanced, which may be out of sight."""
    offers: list[Offer] = [
        (f"Use {number(low)} to {number(high)}", {"min_size": low, "max_size": high})
        for low, high in (state.problem.suggestions if state.problem else ())
    ]
    offers += _way_back(state)
    if state.settings()["pieces"] == "forbid":
        offers.append(("Allow pieces where needed", {"pieces": "avoid"}))
    if state.max_communities or state.n_communities:
        offers.append(("Allow any number", {"max_communities": None, "n_communities": None}))
    if not offers and state.node_sizes is not None:
        offers.append(("Count nodes", _counting_nodes(state)))
    if state.missing_sizes == "refuse" and _has_missing_sizes(state):
        offers.insert(0, ("Count them as 0", {"missing_sizes": "zero"}))
    return offers


def _has_missing_sizes(state: State) -> bool:
    nodes = state.document.network.nodes
    return isinstance(state.node_sizes, str) and state.node_sizes in nodes and nodes[state.node_sizes].hasnans


def _way_back(state: State) -> list[Offer]:
    """To all the settings of the result on show, as any of them may be at fault."""
    result, settings = state.result, state.settings()
    if result is None or state.asks_for(result):
        return []
    changed = {name: value for name, value in result.settings.items() if value != settings[name]}
    if changed.keys() & {"min_size", "max_size"}:
        label = f"Back to {number(result.settings['min_size'])} to {number(result.settings['max_size'])}"
    else:
        label = "Back to the last result" if changed else "Undo the adjustment"
    return [(label, {**result.settings, **result.adjustments._replace(atlas=state.atlas)._asdict()})]


def _counting_nodes(state: State) -> dict[str, Any]:
    counted = ranges.converted(state.document.network, state.settings(), None)
    if counted["max_size"] == 1:  # too little for a sum, so these numbers were meant as counts
        counted |= {"min_size": math.floor(state.min_size), "max_size": max(math.ceil(state.max_size), 1)}
    return counted
