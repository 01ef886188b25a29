"""What the page does with the options of `detect`, all of which follows from their declarations."""

from collections.abc import Mapping
from typing import Any

import leidenscope as ls
from leidenscope.settings import OPTIONS

from ..numbers import format_number

# The options that the user sets. The page chooses the effort itself: first quick, and then thorough.
SEARCH = tuple(name for name in OPTIONS if name != "effort")
# The options that are always in sight, and that every title states.
MAIN_OPTIONS = ("min_size", "max_size", "resolution")


def settings_of(setup: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments for `detect` that are in a setup.

    The page keeps communities in one piece unless told otherwise, which the paper's penalty method cannot
    do. Choosing that method therefore allows pieces.
    """
    settings = {name: setup[name] for name in SEARCH}
    if setup["method"] == "penalty":
        settings["pieces"] = "allow"
    return settings


def network_independent_options() -> list[str]:
    """Return the names of the options whose values name no nodes or columns, and so suit any network."""
    return [name for name in SEARCH if not OPTIONS[name].is_about_nodes]


def plain_leiden_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of the search without limits, with which the page compares a result."""
    return {"min_size": 0, **{name: settings[name] for name in SEARCH if OPTIONS[name].plain_leiden}}


def exact_solver_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments for `solve_exact` that pose the same problem as these settings.

    Raises:
        InputError: An option is in use that the exact solver does not handle.
    """
    # The options that define what is measured are named before those that limit it.
    for name in sorted(SEARCH, key=lambda name: not OPTIONS[name].plain_leiden):
        option = OPTIONS[name]
        if option.exact == "refuses" and settings[name] != option.default:
            what = option.noun or f"“{option.label}”"
            raise ls.InputError(f"The exact solver does not handle {what}. Change Advanced → {option.label}.")
    return {name: settings[name] for name in SEARCH if OPTIONS[name].exact == "takes"}


def title_parts(settings: Mapping[str, Any]) -> list[str]:
    """Return the phrases that tell these settings from others, such as "17 to 74" and "seed 3"."""
    parts = [
        f"{format_number(settings['min_size'])} to {format_number(settings['max_size'])}",
        f"resolution {settings['resolution']:g}",
    ]
    unnamed = {*MAIN_OPTIONS}
    if settings["method"] == "penalty":  # which always allows pieces
        unnamed.add("pieces")
    if settings["node_sizes"] is None:  # no size can be missing then
        unnamed.add("missing_sizes")
    parts += [OPTIONS[name].in_title(settings[name]) for name in SEARCH if name not in unnamed]
    return [part for part in parts if part]
