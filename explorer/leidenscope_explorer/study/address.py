"""Settings in the page's address, so that a link to an example opens just as it was."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import leidenscope as ls

from .catalogue import EXAMPLES
from .lessons import lessons
from .origin import Origin
from .state import DISPLAY, SETTINGS, State

LINKED = (*SETTINGS, *DISPLAY, "lesson", "lesson_step")
_EXAMPLE_PREFIX = "example_"


def query_of(state: State) -> str:
    """Empty for the user's own networks, which a link could not bring along."""
    origin = state.document.origin
    if origin.kind != "example" or origin.options.keys() - EXAMPLES[origin.name].parameters.keys():
        return ""
    values = {
        "example": origin.name,
        **{_EXAMPLE_PREFIX + name: value for name, value in origin.options.items()},
    }
    defaults = {name: state.param[name].default for name in LINKED} | {
        "layout": state.document.geometry.layouts[0]
    }
    defaults |= {"min_size": None, "max_size": None}
    values |= {name: getattr(state, name) for name in LINKED if getattr(state, name) != defaults[name]}
    if state.reference_name != state.document.reference_name and state.reference_name in (
        "",
        *state.document.reference_columns,
    ):
        values["reference"] = state.reference_name or "none"
    return "?" + urlencode(values)


def read_query(query: Mapping[str, str]) -> tuple[Origin, dict[str, Any]] | None:
    """The example and the state that an address asks for. Only the catalogue's examples can be named."""
    if (name := query.get("example")) is None:
        return None
    if name not in EXAMPLES:
        raise ls.InputError(f"The link names an unknown example, {name[:40]!r}.")
    options = {}
    for key, parameter in EXAMPLES[name].parameters.items():
        if (text := query.get(_EXAMPLE_PREFIX + key)) is not None:
            options[key] = _value(text)
            if isinstance(options[key], str) or not parameter.least <= options[key] <= parameter.most:
                raise ls.InputError(
                    f"In the link, {key} must be from {parameter.least:g} to {parameter.most:g}."
                )
    changes = {
        key: query[key] if key == "node_sizes" else _value(query[key]) for key in LINKED if key in query
    }
    for key, value in changes.items():
        try:
            State(**{key: value})
        except ValueError as error:
            raise ls.InputError(f"The link has an unusable {key}, {query[key][:40]!r}.") from error
    if changes.get("lesson") not in lessons():
        changes.pop("lesson", None)
    return Origin("example", name, options), changes


def _value(text: str) -> Any:
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    return text
