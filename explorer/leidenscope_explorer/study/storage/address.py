"""A page's settings in its address, for links, reloads, Back and Forward.

The address holds every field that differs from what the network opens with. A list or a partition may be too
long for it, or may name people. The address then has only `saved_<option>` with a digest of the value, and
the value itself comes from the visitor's own work.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

import leidenscope as ls
from leidenscope.option_kinds import AUTO, NodeIds, Number
from leidenscope.rule_kinds import Bounds, placement_of
from leidenscope.settings import OPTIONS

from ..state.dataset import digest
from ..state.examples import EXAMPLES
from ..state.groups import DISPLAY, LESSON, SETTINGS, defaults
from ..state.lessons import IN_A_LESSON, lessons
from ..state.origin import NetworkOrigin
from ..state.page_state import State
from ..state.search_options import SEARCH
from ..state.snapshot import Snapshot

LINKED = (*SETTINGS, *DISPLAY, *LESSON)  # the fields of the state that an address holds
_EXAMPLE_PREFIX, _SAVED_PREFIX = "example_", "saved_"
_NO_REFERENCE = "none"
_LONGEST_LIST = 500  # characters, up to which a list of an example's nodes is written out
# Node sizes that are in no column come only with a workspace. Their released spelling has no digest.
_SAVED_SIZES = "saved_sizes"


class ParsedAddress(NamedTuple):
    """An address, once it has been read.

    Attributes:
        origin: The example that it names, which anybody can open. None if it names a visitor's own work.
        key: The key of that work in the visitor's store.
        changes: The values that it gives for fields of the state.
        reference: The reference's name, or a digest of it if it is the name of a file.
        saved: For each option whose value it leaves out, that value's digest. None stands for any value.
    """

    origin: NetworkOrigin | None
    key: str
    changes: dict[str, Any]
    reference: str | None
    saved: dict[str, str | None]

    def changes_to(self, snapshot: Snapshot) -> dict[str, Any]:
        """Return all the values that the link asks for, with those that only this work can supply.

        If there is no start, what needs one is left out. `describe_missing` says so.
        """
        changes = dict(self.changes)
        if changes.get("resolution_from") == "fit":  # the last fitted value most likely still holds
            changes["resolution"] = snapshot.setup["resolution"]
        names = {_reference_code(name, snapshot): name for name in ("", *snapshot.reference_names)}
        if self.reference in names:
            changes["reference_name"] = names[self.reference]
        for name, wanted in self.saved.items():
            for value in snapshot.saved_values(name):
                if wanted in (None, digest(value)):
                    changes.setdefault(name, value)
        if "start" not in changes:
            changes.pop("max_moves", None)
            ids = snapshot.dataset.network.nodes.index
            if any(placement_of(entry, ids)[1] is None for entry in changes.get("fixed") or ()):
                del changes["fixed"]
        return changes

    def describe_missing(self, changes: Mapping[str, Any]) -> str:
        """Return sentences on what the link asks for that `changes_to` could not give, or an empty text."""
        not_kept, need_start = (
            " and ".join(
                f"“{OPTIONS[name].label}”" for name in names if name in OPTIONS and name not in changes
            )
            for names in (self.saved, self.changes)
        )
        sentences = []
        if not_kept:
            sentences.append(
                f"The link sets {not_kept} to values that are not kept here, so this result is without them."
            )
        if need_start:
            sentences.append(f"As there is no start, the link's {need_start} cannot apply.")
        if not_kept:
            sentences.append("Ask the link's sender for the workspace.")
        return " ".join(sentences)


def query_of(state: State, snapshot: Snapshot) -> str:
    """Return the query part of the page's address. It never holds the name of a user's file."""
    dataset = state.data.dataset
    values: dict[str, Any] = {"work": snapshot.key}
    if dataset.origin.is_linkable and snapshot.key == dataset.key:
        parameters = {_EXAMPLE_PREFIX + key: value for key, value in dataset.origin.options.items()}
        values = {"example": dataset.origin.name, **parameters}
    implied = defaults(*LINKED) | dataset.initial_setup
    if not state.outcome.awaits_scale:  # until then no range is chosen, and a reload goes on waiting for one
        implied |= {"min_size": None, "max_size": None}
    implied |= dataset.default_adjustments._asdict()
    if state.teaching.lesson:
        implied |= IN_A_LESSON
    left_out = options_left_out(state)
    for name, value in state.values(*LINKED).items():
        if value != implied[name] and name not in left_out:
            values[name] = OPTIONS[name].kind.to_text(value) if name in OPTIONS else value
    if values.pop("resolution_from", None) == "fit":
        # Without the number, a fit that arrives after a change adds no step to the browser's history.
        values["resolution"] = AUTO
    for name in left_out:
        if name == "node_sizes":
            values[_SAVED_SIZES] = 1
        else:
            values[_SAVED_PREFIX + name] = digest(state.value(name))
    if state.data.reference_name != implied["reference_name"]:
        values["reference"] = _reference_code(state.data.reference_name, snapshot)
    if state.browser.dark:
        values["theme"] = "dark"  # which Panel reads
    return "?" + urlencode(values)


def options_left_out(state: State) -> list[str]:
    """Return the names of the options that are in use, but whose values the address does not spell out."""

    def fits(name: str, value: Any) -> bool:
        if not isinstance(value, tuple):
            return True
        kind, is_public = OPTIONS[name].kind, state.data.dataset.origin.is_linkable
        if name == "fixed" and any(isinstance(entry, tuple) for entry in value):
            return False  # the names of communities may be the user's own
        return is_public and isinstance(kind, NodeIds | Bounds) and len(kind.to_text(value)) <= _LONGEST_LIST

    return [name for name, value in state.values(*SEARCH).items() if not fits(name, value)]


def read_query(query: Mapping[str, str]) -> ParsedAddress | None:
    """Read the query part of an address. Return None if it names no network.

    Raises:
        InputError: It names an unknown example, or has a value that cannot be used.
    """
    if "example" not in query and "work" not in query:
        return None
    origin = _example(query) if "example" in query else None
    changes, trial = {}, State()
    for name in (name for name in LINKED if name in query):
        text = query[name]
        if (name, text) == ("resolution", AUTO):
            changes["resolution_from"] = "fit"
            continue
        try:
            changes[name] = OPTIONS[name].kind.from_text(name, text) if name in OPTIONS else _value(text)
            trial.update(**{name: changes[name]})
        except (ValueError, OverflowError) as error:
            raise ls.InputError(f"The link has an unusable value, {name}={text[:40]!r}.") from error
    if changes.get("lesson") not in lessons():
        changes.pop("lesson", None)
    if "lesson" in changes:
        changes = IN_A_LESSON | changes
    saved: dict[str, str | None] = {
        name: query[_SAVED_PREFIX + name] for name in SEARCH if _SAVED_PREFIX + name in query
    }
    if _SAVED_SIZES in query:
        saved["node_sizes"] = None
    return ParsedAddress(origin, query.get("work", ""), changes, query.get("reference"), saved)


def _reference_code(name: str, snapshot: Snapshot) -> str:
    return (name or _NO_REFERENCE) if name not in snapshot.references else digest(name)


def _example(query: Mapping[str, str]) -> NetworkOrigin:
    """Only the catalogue's examples can be named."""
    if (name := query["example"]) not in EXAMPLES:
        raise ls.InputError(f"The link names an unknown example, {name[:40]!r}.")
    options = {}
    for key, parameter in EXAMPLES[name].parameters.items():
        if (text := query.get(_EXAMPLE_PREFIX + key)) is not None:
            options[key] = _value(text)
            if isinstance(options[key], str) or not parameter.minimum <= options[key] <= parameter.maximum:
                raise ls.InputError(
                    f"In the link, {key} must be from {parameter.minimum:g} to {parameter.maximum:g}."
                )
    return NetworkOrigin.of_example(name, options)


def _value(text: str) -> Any:
    """Return the number that a text spells, or else the text."""
    try:
        return Number().from_text("", text)
    except ls.InputError:
        return text
