"""`NodeFinder`, which finds the nodes that a person means by what they type in a rule."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np

from ..alignment import named_labels
from ..errors import InputError, examples_of, quoted
from ..ids import id_text
from ..network import Network
from ..option_kinds import python_value
from .tables.columns import find_column, simplify_name
from .tables.matching import normalize_id, unescape_formula

# What may stand between several nodes in one cell. Names can hold the later ones, so those are tried last.
_BETWEEN_NODES = (r"\s*[;|]\s*", r"\s*[,;|]\s*", r"\s*[,;|]\s*(?:and\s+)?|\s+(?:and|[&+])\s+", r"[\s,;|]+")
_MAX_NODES_FOR_HINT = 20_000  # looking for a similar id among more would take seconds
_MAX_VALUES_LISTED = 12  # in a message

Lookup = dict[str, list[int]]  # the positions of the nodes that have each spelling


class NodeFinder:
    """Finds nodes by id or by label, and groups of nodes by a value that they share.

    A group is written `Role=Lead`, or is the name of a community of `start`.

    Attributes:
        skipped: A list that collects the names of nodes that the network lacks, or None to refuse them.
    """

    def __init__(self, network: Network, start: Any = None, skipped: list[str] | None = None) -> None:
        self.skipped = skipped
        self._nodes, self._start = network.internals.nodes, start

    def nodes_in(self, text: str) -> list[Hashable]:
        """Return the ids that a text stands for: one node, a group, or several of either.

        Raises:
            InputError: A part of it names no node, or could be one of several.
        """
        return [node for nodes in self.parts_of(text) for node in nodes]

    def parts_of(self, text: str) -> list[list[Hashable]]:
        """Return the ids for each node or group that a text lists."""
        if whole := self._node_or_group(text):
            return [whole]
        splits = [list(filter(None, re.split(between, text))) for between in _BETWEEN_NODES]
        for names in splits:
            if names and all(parts := list(map(self._node_or_group, names))):
                return parts
        # Some part is unknown. Spaces alone do not separate nodes then, as they may be inside its name.
        names = next((names for names in splits[:-1] if len(names) > 1), [text])
        parts = list(map(self._node_or_group, names))
        for name, part in zip(names, parts, strict=True):
            if not part:
                self.pass_over(name)
        return list(filter(None, parts))

    def pass_over(self, text: str) -> None:
        """Add a text that names no node to `skipped`, or refuse it if nodes are not to be skipped."""
        if self.skipped is None:
            raise InputError(
                f"The network has no node {quoted(text)}.{self._hint(text)}", code="no-such-node"
            )
        self.skipped.append(text)

    def node(self, text: str) -> list[Hashable]:
        """Return a list with the id of the node that has this id or label. It is empty if there is none."""
        for spell, lookup in self._lookups():
            if positions := lookup.get(spell(text)):
                found = [self._ids[position] for position in positions]
                if len(found) > 1:
                    raise InputError(
                        f"{quoted(text)} could be any of the nodes {examples_of(found)}. Write its id.",
                        code="ambiguous-node",
                    )
                return found
        return []

    def has_node(self, text: str) -> bool:
        return any(spell(text) in lookup for spell, lookup in self._lookups())

    def column(self, text: str) -> str | None:
        """Return the node column of this name, whatever its letter case, or None."""
        columns = list(self._nodes.columns)
        found = text if text in columns else find_column(columns, [simplify_name(text) or "-"])
        return None if found is None else str(found)

    def community(self, text: str) -> str:
        """Return the start's own spelling of a community's name. Any other name stays as it is."""
        names = self._start_labels[1]
        alike = [name for name in names if name.casefold() == text.casefold()]
        return alike[0] if len(alike) == 1 else text

    def is_community(self, text: str) -> bool:
        """Whether this is the name of a community of the start, and of no node."""
        return self.community(text) in self._start_labels[1] and not self.has_node(text)

    def _lookups(self) -> Iterable[tuple[Callable[[str], str], Lookup]]:
        """Yield the ways to find a node, the strictest first."""
        yield from ((spell, lookup) for lookup in self._exact for spell in (str, unescape_formula))
        yield from ((_loosely, lookup) for lookup in self._loose)

    @cached_property
    def _ids(self) -> list[Hashable]:
        return list(map(python_value, self._nodes.index))

    @cached_property
    def _spellings(self) -> list[list[str]]:
        columns = (find_column(self._nodes.columns, [name]) for name in ("label", "name"))
        listed = [self._ids, *(self._nodes[column].tolist() for column in columns if column is not None)]
        return [list(map(id_text, values)) for values in listed]

    @cached_property
    def _exact(self) -> list[Lookup]:
        return list(map(_positions_by_text, self._spellings))

    @cached_property
    def _loose(self) -> list[Lookup]:
        return [_positions_by_text(map(_loosely, texts)) for texts in self._spellings]

    @cached_property
    def _start_labels(self) -> tuple[Any, tuple[str, ...]]:
        if self._start is None:
            return np.zeros(0, np.int64), ()
        return named_labels(self._start, self._nodes, "The communities of start")

    def _node_or_group(self, text: str) -> list[Hashable]:
        if found := self.node(text):
            return found
        labels, names = self._start_labels
        if (name := self.community(text)) in names:
            return [self._ids[position] for position in np.flatnonzero(labels == names.index(name))]
        heading, equals, value = map(str.strip, text.partition("="))
        column = self.column(heading) if equals and "=" not in value else None
        if column is None:
            return []
        members = self._with_value(column, value)
        if not members and not re.search("[,;|]", value):
            values = dict.fromkeys(filter(None, map(id_text, self._nodes[column])))
            raise InputError(
                f"No node has {quoted(value)} in the column {quoted(column)}. Its values are: "
                f"{examples_of(values, _MAX_VALUES_LISTED) or 'none'}.",
                code="no-such-category",
            )
        return members

    def _with_value(self, column: Hashable, value: str) -> list[Hashable]:
        cells = zip(self._ids, self._nodes[column].tolist(), strict=True)
        return [node for node, cell in cells if id_text(cell).casefold() == value.casefold()]

    def _hint(self, text: str) -> str:
        """Return a sentence on what may have been meant, with a space before it, or nothing."""
        if len(self._ids) > _MAX_NODES_FOR_HINT:
            return ""
        for column in self._nodes.columns:
            if not text.isdecimal() and self._with_value(column, text):
                return f" For all nodes that have it in {quoted(column)}, write {quoted(f'{column}={text}')}."
        # Every number or code is similar to many others, so only a name gets a guess.
        if not re.search(r"\d", text):
            names = [name for lookup in self._exact for name in lookup]
            if close := get_close_matches(text, names, 1):
                return f" Did you mean {quoted(close[0])}?"
        return "" if _shape(text) == _shape(self._ids[0]) else f" Its ids look like {quoted(self._ids[0])}."


def _shape(node: object) -> str:
    """Return an id with 0 for each number in it, so that "E013" and "E001" have the same shape."""
    return re.sub(r"\d+", "0", str(node))


def _loosely(text: str) -> str:
    return " ".join(normalize_id(text).split())


def _positions_by_text(texts: Iterable[str]) -> Lookup:
    positions: Lookup = defaultdict(list)
    for position, text in enumerate(texts):
        if text:
            positions[text].append(position)
    return dict(positions)
