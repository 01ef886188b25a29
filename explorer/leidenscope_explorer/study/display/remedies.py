"""What the page offers when the settings have no result."""

import math
from collections.abc import Mapping
from typing import Any

from leidenscope.settings import OPTIONS

from ..numbers import number
from ..state import ranges
from ..state.page_state import State

Remedy = tuple[str, Mapping[str, Any]]  # a button's label, and the settings that it applies


def remedies(state: State) -> list[Remedy]:
    """Ranges that work, the way back, and undoing what is under Advanced, which may be out of sight."""
    found: list[Remedy] = [
        (f"Use {number(low)} to {number(high)}", {"min_size": low, "max_size": high})
        for low, high in (state.outcome.refusal.suggestions if state.outcome.refusal else ())
    ]
    found += _way_back(state)
    if state.settings()["pieces"] == "forbid":
        found.append(("Allow pieces where needed", {"pieces": "avoid"}))
    if state.options.max_communities or state.options.n_communities:
        found.append(("Allow any number", {"max_communities": None, "n_communities": None}))
    for name, option in OPTIONS.items():
        if option.is_about_nodes and name != "node_sizes" and state.value(name) != option.default:
            found.append((f"Leave out “{option.label}”", {name: option.default}))
    if not found and state.options.node_sizes is not None:
        found.append(("Count nodes", _counting_nodes(state)))
    if state.options.missing_sizes == "refuse" and _has_missing_sizes(state):
        found.insert(0, ("Count them as 0", {"missing_sizes": "zero"}))
    return found


def _has_missing_sizes(state: State) -> bool:
    nodes = state.data.dataset.network.nodes
    return (
        isinstance(state.options.node_sizes, str)
        and state.options.node_sizes in nodes
        and nodes[state.options.node_sizes].hasnans
    )


def _way_back(state: State) -> list[Remedy]:
    """To all the settings of the result on show, as any of them may be at fault."""
    result, settings = state.outcome.result, state.settings()
    if result is None or state.asks_for(result):
        return []
    changed = {name: value for name, value in result.settings.items() if value != settings[name]}
    if changed.keys() & {"min_size", "max_size"}:
        label = f"Back to {number(result.settings['min_size'])} to {number(result.settings['max_size'])}"
    else:
        label = "Back to the last result" if changed else "Undo the adjustment"
    return [
        (label, {**result.settings, **result.adjustments._replace(atlas=state.adjusting.atlas)._asdict()})
    ]


def _counting_nodes(state: State) -> dict[str, Any]:
    counted = ranges.converted(state.data.dataset.network, state.settings(), None)
    if counted["max_size"] == 1:  # too little for a sum, so these numbers were meant as counts
        counted |= {
            "min_size": math.floor(state.options.min_size),
            "max_size": max(math.ceil(state.options.max_size), 1),
        }
    return counted
