"""Reads a table that has one rule in each row. `read_rules` describes the table."""

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from ..alignment import node_column
from ..errors import InputError, examples_of, quoted
from ..network import Network
from ..rule_kinds import FEWEST, bounded_values
from .node_names import NodeFinder
from .tables.columns import simplify_name
from .tables.grid import BLANKS
from .tables.lines import without_blank_end
from .tables.matching import unescape_formula
from .tables.numbers import looks_numeric, parse_numbers
from .tables.rule_words import KINDS_OF_RULE, kind_of_rule, misspelt_kind, roles_of_columns

_NO_LIMIT = BLANKS | {"none", "any", "no limit", "n/a", "na"}
# The ways to say both limits in one cell.
_LIMITS_IN_WORDS = (
    r"(?:at least|min(?:imum)?|>=|≥)\s*(?P<least>.+)",
    r"(?:at most|up to|max(?:imum)?|<=|≤)\s*(?P<most>.+)",
    r"exactly\s*(?P<least>(?P<most>.+))",
    r"(?P<least>.*\d)\s*(?:to|\.\.|[-\u2013])\s*(?P<most>.+)",
)


class _Row(NamedTuple):
    """One rule as it was typed.

    Attributes:
        number: The number of its row, from 1.
        word: The cell that names its kind.
        cells: Its other cells, with blanks in place of comments.
        roles: For each of those cells, what the heading of its column says that it holds, or None.
    """

    number: int
    word: str
    cells: list[str]
    roles: list[str | None]

    @property
    def kind(self) -> str | None:
        return kind_of_rule(self.word)

    def under(self, role: str) -> str:
        """Return the cell in the column of this role, which is blank if there is no such column."""
        return self.cells[self.roles.index(role)] if role in self.roles else ""

    def filled(self, *but: str) -> list[str]:
        """Return the cells that are not blank, except for those in the columns of these roles."""
        pairs = zip(self.cells, self.roles, strict=True)
        return [cell for cell, role in pairs if cell and role not in but]


@contextmanager
def _in_row(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.message.after(f"Row {number:,}: ")) from error


def _invalid(statement: str) -> InputError:
    return InputError(statement, code="invalid-rule")


def options_in_rows(
    rows: Sequence[list[str]], separator: str, network: Network, start: Any, skipped: list[str] | None
) -> dict[str, Any]:
    """Return the options that a table gives.

    `start` takes the place of any start that the table has, and `skipped` is as in `NodeFinder`.
    """
    finder = NodeFinder(network)
    rules = _rule_rows(rows, finder)
    options: dict[str, Any] = {}
    if start is None and (start := _start_in([row for row in rules if row.kind == "start"], finder, network)):
        options["start"] = start
    finder = NodeFinder(network, start, skipped)
    for row in rules:
        with _in_row(row.number):
            match row.kind:
                case "together" | "apart":
                    options.setdefault(row.kind, []).append(nodes_of_rule(row.kind, row.filled(), finder))
                case "locked":
                    options.setdefault("locked", []).extend(locked_lists(row.filled(), finder))
                case "fixed":
                    options.setdefault("fixed", []).extend(_placements(row, finder))
                case "bound":
                    options.setdefault("bounds", []).append(_bound(row, finder, network, separator))
                case "max moves":
                    limit = _move_limit(row)
                    if options.setdefault("max_moves", limit) != limit:
                        raise _invalid("An earlier row gives another limit on moves. Keep one of the two.")
    return options


def nodes_of_rule(kind: str, cells: Sequence[str], finder: NodeFinder) -> list[Hashable]:
    """Return the nodes that are to be together or apart, of which there must be two or more."""
    n_skipped = len(finder.skipped or ())
    nodes = list(dict.fromkeys(node for cell in cells for node in finder.nodes_in(cell)))
    if len(nodes) < 2:
        if len(finder.skipped or ()) > n_skipped:  # the others have left, and the rule goes with them
            return []
        has = f"only {quoted(nodes[0])}" if nodes else "none"
        raise _invalid(f"Keeping nodes {kind} takes two or more, and this rule names {has}.")
    return nodes


def locked_lists(cells: Sequence[str], finder: NodeFinder) -> list[list[Hashable]]:
    """Return the members of one locked community, or of several if the cells name whole groups."""
    parts = [part for cell in cells for part in finder.parts_of(cell)]
    if not cells:
        raise _invalid("Name the community to lock, or its members.")
    if sum(len(part) > 1 for part in parts) > 1 or all(len(part) > 1 for part in parts):
        return parts
    return [[node for part in parts for node in part]]


def _rule_rows(rows: Sequence[list[str]], finder: NodeFinder) -> list[_Row]:
    """Leave out titles, the header, blank rows and comments, and join the rows that continue another."""
    rules: list[_Row] = []
    roles: list[str | None] = []
    is_headed = False
    for number, cells in enumerate(rows, 1):
        if cells[:1] == ["#"] and "rule" in roles_of_columns(cells):  # a header, and no comment
            roles, is_headed = roles_of_columns(cells), True
            continue
        with _in_row(number):
            row = _without_comments(number, cells, roles, finder)
            if row is None:
                continue
            if row.kind == "and" and rules:
                rules[-1].cells.extend(row.filled())
                rules[-1].roles.extend([None] * len(row.filled()))
            elif row.kind in KINDS_OF_RULE:
                rules.append(row)
            elif _is_header(row, cells, finder) or not (rules or is_headed or _is_a_rule(row, finder)):
                roles = roles_of_columns(cells)
                is_headed = "rule" in roles and any(row.cells)
            else:
                raise _unknown_kind(row.word)
    if not rules and "rule" not in roles:
        raise InputError(
            f"There are no rules. Each row starts with its kind: {', '.join(KINDS_OF_RULE)}.", code="no-rules"
        )
    return rules


def _without_comments(
    number: int, cells: list[str], roles: list[str | None], finder: NodeFinder
) -> _Row | None:
    """Return a row from its first filled cell on, or None if it has nothing but comments."""
    width = max(len(cells), len(roles))
    cells, roles = cells + [""] * (width - len(cells)), roles + [None] * (width - len(roles))
    kept: list[str] = []
    for cell, role in zip(cells, roles, strict=True):
        if cell.startswith(("#", "//")) and role is None and not finder.has_node(cell):
            break
        if role == "comment" and any(kept[:-1]) and finder.has_node(cell) and finder.has_node(kept[-1]):
            raise _invalid(
                f"The node {quoted(cell)} is in the column of comments. Move that column further right."
            )
        kept.append("" if role == "comment" else cell)
    first = next((at for at, cell in enumerate(kept) if cell), None)
    if first is None or kept[first].startswith(("#", "//")):
        return None
    kept += [""] * (width - len(kept))
    if "rule" in roles and kind_of_rule(kept[roles.index("rule")]):
        first = roles.index("rule")
    return _Row(number, kept[first], kept[:first] + kept[first + 1 :], roles[:first] + roles[first + 1 :])


def _is_header(row: _Row, cells: list[str], finder: NodeFinder) -> bool:
    """Whether a row heads the column of kinds. A misspelt bound on a column called "Type" does not."""
    roles = roles_of_columns(cells)
    return "rule" in roles and (cells[roles.index("rule")] == row.word or not _is_a_rule(row, finder))


def _is_a_rule(row: _Row, finder: NodeFinder) -> bool:
    """Whether a row of no known kind was meant as a rule, so that it must not be skipped as a title."""
    if misspelt_kind(row.word) or any(map(finder.has_node, [row.word, *row.filled()])):
        return True
    return any(map(looks_numeric, row.filled())) and any(map(finder.column, [row.word, *row.filled()]))


def _unknown_kind(word: str) -> InputError:
    meant = misspelt_kind(word)
    help = f"Did you mean {meant!r}?" if meant else f"Start the row with one of: {', '.join(KINDS_OF_RULE)}."
    return _invalid(f"{quoted(word)} is no kind of rule. {help} A row that starts with # is a comment.")


def _start_in(rows: list[_Row], finder: NodeFinder, network: Network) -> str | dict[Hashable, str] | None:
    """Return the column that one row names, or else the communities that the rows list."""
    column: str | None = None
    members: dict[Hashable, str] = {}
    for row in rows:
        with _in_row(row.number):
            if not row.filled():
                raise _invalid("Name the node column to start from.")
            name, cells = _community_and_rest(row)
            if column is not None or (members and not cells):
                raise _invalid("An earlier row gives another start. Keep one of the two.")
            if not cells:
                column = _column(name, finder, network)
            # As with any start, nodes that have left the network are ignored.
            for node in (node for cell in cells for node in finder.node(cell)):
                if members.setdefault(node, name) != name:
                    raise _invalid(f"An earlier row starts {quoted(node)} in {quoted(members[node])}.")
    if rows and column is None and not members:
        with _in_row(rows[0].number):
            raise InputError("The start names none of the network's nodes.", code="no-ids-match")
    return column or members or None


def _community_and_rest(row: _Row) -> tuple[str, list[str]]:
    """Split a row into a community's name, which is in the column for it or else first, and other cells."""
    name, *rest = (
        [row.under("community"), *row.filled("community")] if row.under("community") else row.filled()
    )
    return unescape_formula(name), rest


def _placements(row: _Row, finder: NodeFinder) -> list[Any]:
    """Return the entries of `fixed`: an id for a node that stays, or a pair of an id and a community."""
    cells, name = row.filled(), None
    if cells and (row.under("community") or simplify_name(row.word).endswith("in")):
        name, cells = _community_and_rest(row)
    elif len(cells) > 1 and finder.is_community(cells[-1]):
        *cells, name = cells
    if not cells:
        raise _invalid("Name the nodes to fix. After 'fixed in', name the community and then the nodes.")
    try:
        nodes = [node for cell in cells for node in finder.nodes_in(cell)]
    except InputError as error:
        if name is None and len(cells) > 1 and error.message.code == "no-such-node":
            statement = f"{error} To name a community, write 'fixed in', the community and then the nodes."
            raise InputError(statement, code="no-such-node") from error
        raise
    return nodes if name is None else [(node, finder.community(name)) for node in nodes]


def _move_limit(row: _Row) -> int | str:
    text = " ".join(row.filled())
    if simplify_name(text) in (FEWEST, "asfewaspossible"):
        return FEWEST
    if not re.fullmatch(r"\d+([.,]0)?", text, re.ASCII):
        raise _invalid(f"The limit on moves must be a whole number or {FEWEST!r}, not {quoted(text)}.")
    return int(float(text.replace(",", ".")))


def _column(text: str, finder: NodeFinder, network: Network) -> str:
    """Return the name of a node column, or raise the error that lists the columns."""
    return finder.column(text) or str(node_column(network.internals.nodes, text).name)


def _bound(row: _Row, finder: NodeFinder, network: Network, separator: str) -> tuple[Any, ...]:
    if row.under("least") or row.under("most"):
        subject, limits = row.filled("least", "most"), [row.under("least"), row.under("most")]
    else:
        subject, limits = _subject_and_limits(without_blank_end(list(row.cells)))
    if subject == [row.under("category"), row.under("column")]:
        subject.reverse()
    return checked_bound(subject, limits, finder, network, separator)


def _subject_and_limits(cells: list[str]) -> tuple[list[str], list[str]]:
    """Split the cells of a bound, under no helpful header, into what is bounded and its two limits."""
    while cells and not cells[0]:
        cells = cells[1:]
    if len(cells) < 2:
        return cells, ["", ""]
    if limits := limits_in_words(cells[-1]):
        return list(filter(None, cells[:-1])), limits
    has_room_for_both = len(cells) > 3 or (len(cells) == 3 and cells[1] != "" and _is_limit(cells[1]))
    if has_room_for_both:
        return list(filter(None, cells[:-2])), cells[-2:]
    if looks_numeric(number := cells[-1]):
        raise _invalid(
            f"{quoted(number)} could be the least or the most. Write 'at least {number}', 'at most {number}' "
            f"or 'exactly {number}'."
        )
    return list(filter(None, cells)), ["", ""]


def limits_in_words(text: str) -> list[str] | None:
    """Return the least and the most of a text such as "at most 900" or "1 to 2", or None if it is neither."""
    for pattern in _LIMITS_IN_WORDS:
        if found := re.fullmatch(pattern, text, re.IGNORECASE):
            limits = [found.groupdict().get(side, "").strip() for side in ("least", "most")]
            if all(map(_is_limit, limits)):
                return limits
    return None


def _is_limit(cell: str) -> bool:
    return looks_numeric(cell) or cell.casefold() in _NO_LIMIT


def checked_bound(
    subject: Sequence[str], limits: Sequence[str], finder: NodeFinder, network: Network, separator: str = ","
) -> tuple[str, str | None, float | None, float | None]:
    """Return the plain value of a bound on a column, or on a column and a category, from its text."""
    if len(subject) == 1 and finder.column(subject[0]) is None:
        subject = [part.strip() for part in re.split("[=:]", subject[0], maxsplit=1)]
    if len(subject) not in (1, 2):
        raise _invalid(
            "A bound has a node column, a category if it counts one, and then the least and the most. Before "
            f"its limits, this one has {examples_of(subject) or 'nothing'}."
        )
    column = _column(unescape_formula(subject[0]), finder, network)
    category = unescape_formula(subject[1]) if len(subject) == 2 else None
    least, most = _numbers(limits, separator)
    if not any(limits):
        raise _invalid(f"The bound on {quoted(column)} has no limit. Give the least, the most or both.")
    if least is not None and most is not None and least > most:
        raise _invalid(f"The least, {limits[0]}, is above the most, {limits[1]}.")
    try:
        bounded_values(network, column, category)
    except InputError as error:
        if error.message.code != "not-a-number":
            raise
        advice = f"To count the nodes that have one value, write {quoted(f'{column}=VALUE')}."
        raise InputError(f"{error.message.statement} {advice}", code="not-a-number") from error
    return column, category, least, most


def _numbers(limits: Sequence[str], separator: str) -> list[float | None]:
    """Return the limits as numbers, with None for no limit."""
    cells = ["" if cell.casefold() in _NO_LIMIT else cell for cell in limits]
    try:
        numbers = parse_numbers(np.array(cells, object), None, separator, lambda _: "as a limit").tolist()
    except InputError as error:
        statement = f"{error.message.statement} Write thousands without a mark, or a fraction with a last 0."
        raise InputError(statement, code=error.message.code) from error
    for cell, number in zip(cells, numbers, strict=True):
        if cell and not np.isfinite(number):
            raise _invalid(f"A limit must be a number or blank, not {quoted(cell)}.")
    return [number if cell else None for cell, number in zip(cells, numbers, strict=True)]
