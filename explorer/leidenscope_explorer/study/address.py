"""A page's setup in its address, for links, reloads, Back and Forward."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

import leidenscope as ls

from .catalogue import EXAMPLES
from .document import digest
from .lessons import IN_A_LESSON, lessons
from .origin import Origin
from .state import DISPLAY, LESSON, SETTINGS, State, defaults
from .work import Work

LINKED = (*SETTINGS, *DISPLAY, *LESSON)
_EXAMPLE_PREFIX = "example_"
_NO_REFERENCE = "none"
_SAVED_SIZES = "saved_sizes"  # one number a node, as a workspace may have them


class Link(NamedTuple):
    """Names either an example, which anybody can open, or the key of the visitor's own work."""

    origin: Origin | None
    key: str
    changes: dict[str, Any]
    reference: str | None
    has_saved_sizes: bool

    def changes_to(self, work: Work) -> dict[str, Any]:
        changes = dict(self.changes)
        names = {_reference_code(name, work): name for name in ("", *work.reference_names)}
        if self.reference in names:
            changes["reference_name"] = names[self.reference]
        if self.has_saved_sizes:
            changes["node_sizes"] = work.saved_sizes
        return changes


def query_of(state: State, work: Work) -> str:
    """It never holds the name of a user's file."""
    origin = state.document.origin
    values: dict[str, Any] = {"work": work.key}
    if origin.is_linkable and work.key == state.document.key:
        values = {"example": origin.name} | {
            _EXAMPLE_PREFIX + key: value for key, value in origin.options.items()
        }
    usual = defaults(*LINKED) | state.document.opening | {"min_size": None, "max_size": None}
    usual |= state.document.unadjusted._asdict()
    usual |= IN_A_LESSON if state.lesson else {}
    values |= {name: value for name, value in state.values(*LINKED).items() if value != usual[name]}
    if isinstance(state.node_sizes, tuple):
        del values["node_sizes"]
        values[_SAVED_SIZES] = 1
    if state.reference_name != usual["reference_name"]:
        values["reference"] = _reference_code(state.reference_name, work)
    if state.dark:
        values["theme"] = "dark"  # which Panel reads
    return "?" + urlencode(values)


def read_query(query: Mapping[str, str]) -> Link | None:
    if "example" not in query and "work" not in query:
        return None
    origin = _example(query) if "example" in query else None
    changes = {
        key: query[key] if key == "node_sizes" else _value(query[key]) for key in LINKED if key in query
    }
    for key, value in changes.items():
        try:
            State(**{key: value})
        except (ValueError, OverflowError) as error:
            raise ls.InputError(f"The link has an unusable value, {key}={query[key][:40]!r}.") from error
    if changes.get("lesson") not in lessons():
        changes.pop("lesson", None)
    if "lesson" in changes:
        changes = IN_A_LESSON | changes
    return Link(origin, query.get("work", ""), changes, query.get("reference"), _SAVED_SIZES in query)


def _reference_code(name: str, work: Work) -> str:
    return (name or _NO_REFERENCE) if name not in work.references else digest(name)


def _example(query: Mapping[str, str]) -> Origin:
    """Only the catalogue's examples can be named."""
    if (name := query["example"]) not in EXAMPLES:
        raise ls.InputError(f"The link names an unknown example, {name[:40]!r}.")
    options = {}
    for key, parameter in EXAMPLES[name].parameters.items():
        if (text := query.get(_EXAMPLE_PREFIX + key)) is not None:
            options[key] = _value(text)
            if isinstance(options[key], str) or not parameter.least <= options[key] <= parameter.most:
                raise ls.InputError(
                    f"In the link, {key} must be from {parameter.least:g} to {parameter.most:g}."
                )
    return Origin.of_example(name, options)


def _value(text: str) -> Any:
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    return text
