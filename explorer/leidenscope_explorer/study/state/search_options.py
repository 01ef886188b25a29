"""What the page does with the options of `detect`, all of which follows from their declarations."""

from collections.abc import Mapping
from typing import Any

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.rule_kinds import FEWEST
from leidenscope.settings import OPTIONS, STEERING

from ..numbers import format_number

# The options that the user sets. The page chooses the effort itself: first quick, and then thorough.
SEARCH = tuple(name for name in OPTIONS if name != "effort")
# The options that are always in sight, and that every title states.
MAIN_OPTIONS = ("min_size", "max_size", "resolution")
# The options for steering in which each entry is one rule, in the order in which the page lists them.
RULE_LISTS = ("bounds", "locked", "together", "apart", "fixed")


def settings_of(setup: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments for `detect` that are in a setup.

    The page keeps communities in one piece unless told otherwise, which the paper's penalty method cannot
    do. Choosing that method therefore allows pieces.
    """
    settings = {name: setup[name] for name in SEARCH}
    if setup["method"] == "penalty":
        settings["pieces"] = "allow"
    return settings


def is_steered(settings: Mapping[str, Any]) -> bool:
    """Whether these settings have a start or any rule."""
    return any(settings[name] is not None for name in STEERING)


def has_rules(settings: Mapping[str, Any]) -> bool:
    """Whether these settings rule out any partition that is in range. A start by itself does not."""
    return settings["max_moves"] is not None or count_rules(settings) > 0


def count_rules(settings: Mapping[str, Any]) -> int:
    """Return the number of rules, without any limit on moves. Each locked node is one."""
    return sum(len(settings[name] or ()) for name in RULE_LISTS)


def network_independent_options() -> list[str]:
    """Return the names of the options whose values name no nodes or columns, and so suit any network."""
    return [name for name in SEARCH if not OPTIONS[name].is_about_nodes]


def plain_leiden_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of the search without limits, with which the page compares a result."""
    return {"min_size": 0, **{name: settings[name] for name in SEARCH if OPTIONS[name].plain_leiden}}


def exact_solver_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments for `solve_exact` that pose the same problem as these settings.

    The start and the rules are left out. They only rule out partitions, so the solver's bound still holds.

    Raises:
        InputError: Another option is in use that the exact solver does not handle.
    """
    # The options that define what is measured are named before those that limit it.
    for name in sorted(SEARCH, key=lambda name: not OPTIONS[name].plain_leiden):
        option = OPTIONS[name]
        if option.exact == "refuses" and name not in STEERING and settings[name] != option.default:
            what = option.noun or f"“{option.label}”"
            raise ls.InputError(f"The exact solver does not handle {what}. Change Advanced → {option.label}.")
    return {name: settings[name] for name in SEARCH if OPTIONS[name].exact == "takes"}


def title_parts(settings: Mapping[str, Any]) -> list[str]:
    """Return the phrases that tell these settings from others, such as "17 to 74" and "seed 3"."""
    parts = [
        f"{format_number(settings['min_size'])} to {format_number(settings['max_size'])}",
        f"resolution {settings['resolution']:g}",
    ]
    unnamed = {*MAIN_OPTIONS, *STEERING}
    if settings["method"] == "penalty":  # which always allows pieces
        unnamed.add("pieces")
    if settings["node_sizes"] is None:  # no size can be missing then
        unnamed.add("missing_sizes")
    parts += [OPTIONS[name].in_title(settings[name]) for name in SEARCH if name not in unnamed]
    return [part for part in parts if part] + steering_parts(settings)


def steering_parts(settings: Mapping[str, Any]) -> list[str]:
    """Return phrases such as "from Team", "at most 12 moves" and "3 rules", for as much as is in use."""
    start, max_moves, parts = settings["start"], settings["max_moves"], []
    if start is not None:
        parts.append(f"from {start}" if isinstance(start, str) else "from a start")
    if max_moves is not None:
        parts.append("fewest moves" if max_moves == FEWEST else f"at most {counted(max_moves, 'move')}")
    if n_rules := count_rules(settings):
        parts.append(counted(n_rules, "rule"))
    return parts
