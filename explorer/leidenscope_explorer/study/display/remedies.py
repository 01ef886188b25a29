"""The buttons that the page shows when the settings have no result, each with a way to get one."""

import math
from collections.abc import Mapping
from typing import Any

from leidenscope.settings import OPTIONS, STEERING

from ..numbers import format_number
from ..state.page_state import State
from ..state.ranges import convert_range
from ..state.search_options import is_steered

Remedy = tuple[str, Mapping[str, Any]]  # a button's label, and the settings that it applies


def remedies(state: State) -> list[Remedy]:
    """Return the ways out of the current refusal, in the order of their buttons.

    They are ranges and changes of the rules that work, the settings of the last result, and undoing options
    under Advanced. The user may have forgotten those, because they can be out of sight.
    """
    options, refusal = state.options, state.outcome.refusal
    buttons: list[Remedy] = [
        (f"Use {format_number(low)} to {format_number(high)}", {"min_size": low, "max_size": high})
        for low, high in (refusal.suggestions if refusal else ())
    ]
    if refusal is not None and refusal.settings == state.settings():
        buttons = [*refusal.answers, *buttons]
    has_working_change = bool(buttons)
    if (back := _back_to_last_result(state)) is not None:
        buttons.append(back)
    if state.settings()["pieces"] == "forbid":
        buttons.append(("Allow pieces where needed", {"pieces": "avoid"}))
    if options.max_communities or options.n_communities:
        buttons.append(("Allow any number", {"max_communities": None, "n_communities": None}))
    for name, option in OPTIONS.items():
        has_own_remedy = name in ("node_sizes", *STEERING)
        if option.is_about_nodes and not has_own_remedy and state.value(name) != option.default:
            buttons.append((f"Leave out “{option.label}”", {name: option.default}))
    if is_steered(state.settings()) and not has_working_change:
        label = "Drop all rules" if state.value("start") is None else "Drop the start and rules"
        buttons.append((label, dict.fromkeys(STEERING)))
    if not buttons and options.node_sizes is not None:
        buttons.append(("Count nodes", _settings_that_count_nodes(state)))
    if options.missing_sizes == "refuse" and _has_missing_sizes(state):
        buttons.insert(0, ("Count them as 0", {"missing_sizes": "zero"}))
    # A change that the refusal itself offers needs no second button.
    return [each for at, each in enumerate(buttons) if each[1] not in [other for _, other in buttons[:at]]]


def _has_missing_sizes(state: State) -> bool:
    nodes, column = state.data.dataset.network.nodes, state.options.node_sizes
    return isinstance(column, str) and column in nodes and nodes[column].hasnans


def _back_to_last_result(state: State) -> Remedy | None:
    """Return the remedy that restores every setting of the result on show, as any may be at fault."""
    result, settings = state.outcome.result, state.settings()
    if result is None or state.asks_for(result):
        return None
    changed = {name for name, value in result.settings.items() if value != settings[name]}
    if changed & {"min_size", "max_size"}:
        low, high = result.settings["min_size"], result.settings["max_size"]
        label = f"Back to {format_number(low)} to {format_number(high)}"
    elif changed:
        label = "Back to the last result"
    else:
        label = "Undo the adjustment"
    adjustments = result.adjustments._replace(atlas=state.adjusting.atlas)
    return label, {**result.settings, **adjustments._asdict()}


def _settings_that_count_nodes(state: State) -> dict[str, Any]:
    """Return the settings that make size mean the number of nodes again, with the range converted."""
    settings = convert_range(state.data.dataset.network, state.settings(), None)
    if settings["max_size"] == 1:  # too little for a sum, so these numbers were meant as counts
        settings["min_size"] = math.floor(state.options.min_size)
        settings["max_size"] = max(math.ceil(state.options.max_size), 1)
    return settings
