"""The sheets that are made for people to read: the roster, the list of moves and the rules."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import pandas as pd

from ...rule_kinds import placement_of
from ...rules.resolving import Rule
from ..roster import Roster, broken_rules_of
from ..tables.matching import escape_formula, unescape_formula
from .export import Export, plain_rows

Row = tuple[Any, ...]

_RULE_COLUMNS = ("Rule", "Met", "Community", "Column", "Category", "Least", "Most", "Nodes")
_MAX_NODES_IN_ROW = 200  # further ones continue in the next row, as a sheet has only so many columns
_SUM_DIGITS = 12  # significant ones, which hides the rounding errors of adding up


class Sheet(NamedTuple):
    """The rows of a sheet. `headings` has the numbers of those to set in bold, each with a colour or None."""

    rows: list[Row]
    headings: Mapping[int, str | None] = MappingProxyType({})


def roster_sheet(export: Export) -> Sheet:
    """Return a row for each community with its head count and sums, and below it a row for each member."""
    roster = export.roster
    has_changes = bool(roster.origins or roster.new_nodes)

    def about(name: Any, node: Any, change: Any) -> Row:
        return (name, *([node] if roster.has_labels else []), *([change] if has_changes else []))

    titles = [column.title for column in roster.summed]
    rows: list[Row] = [("community", *about("member", "node", "change"), "head count", *titles)]
    headings: dict[int, str | None] = {0: None}
    for group in roster.groups:
        headings[len(rows)] = export.colors[group.label] if export.colors and group.label >= 0 else None
        rows.append((group.name, *about(None, None, None), len(group.members), *map(_tidy, group.sums)))
        for node in group.members:
            member = about(roster.node_names[node], roster.ids[node], roster.change_of(node) or None)
            shares = (_tidy(column.values[node]) or None for column in roster.summed)
            rows.append((group.name, *member, None, *shares))
    return Sheet(rows, headings)


def with_warning(sheet: Sheet, export: Export) -> Sheet:
    """Return the sheet with a line at its end for each limit or rule that the result breaks."""
    if not (broken := export.partition.broken_rules):
        return sheet
    rows = [*sheet.rows, (), ("This result breaks a limit or a rule.",), *((str(line),) for line in broken)]
    return Sheet(rows, {**sheet.headings, len(sheet.rows) + 1: None})


def _tidy(number: float) -> float:
    return int(number) if float(number).is_integer() else float(f"{number:.{_SUM_DIGITS}g}")


def moves_sheet(export: Export) -> Sheet:
    """Return the moves, and under headings of their own the new nodes and any that have left."""
    moves, new_nodes = export.roster.changes()
    rows, headings = plain_rows(moves), {0: None}
    if moves.empty:
        rows.append(("No node moves.",))
    if not new_nodes.empty:
        header, *listed = plain_rows(new_nodes)
        headings[len(rows) + 1] = None
        rows += [(), ("new node", *header[1:-2], None, "to"), *listed]
    if export.left:
        header, *listed = plain_rows(_left_table(export, moves))
        headings[len(rows) + 1] = None
        rows += [(), ("has left", *header[1:-1]), *listed]
    return Sheet(rows, headings)


def moves_rows(export: Export) -> list[Row]:
    """Return the moves, the new nodes and any that have left. The column `change` tells them apart."""
    moves, new_nodes = export.roster.changes()
    rows = plain_rows(moves.assign(change="move")) + plain_rows(new_nodes.assign(change="new"))[1:]
    return rows + plain_rows(_left_table(export, moves).assign(change="left"))[1:]


def _left_table(export: Export, moves: pd.DataFrame) -> pd.DataFrame:
    """Return the nodes that have left the network, in the columns of `moves`."""
    return pd.DataFrame(list(export.left), columns=["node", "from"], dtype=object).reindex(
        columns=moves.columns
    )


def rules_sheet(export: Export) -> Sheet:
    """Return the start and the rules as `read_rules` reads them, each with whether the result meets it."""
    partition = export.partition
    verdict = partition.broken_rules or ["This result meets the size range and every rule."]
    rows: list[Row] = [*((f"# {line}",) for line in verdict), _RULE_COLUMNS]
    header, broken = len(rows) - 1, set(broken_rules_of(partition))
    for kind, rule, cells, nodes in _rule_entries(export.roster):
        met = None if rule is None else "NO" if rule in broken else "yes"
        # The reader takes away an apostrophe that guards a formula, so one of the user's own needs another.
        cells = {name: _guarded(cell) for name, cell in cells.items()}
        first = (kind, met, *map(cells.get, _RULE_COLUMNS[2:-1]))
        for begin in range(0, max(len(nodes), 1), _MAX_NODES_IN_ROW):
            opening = ("and", *[None] * (len(first) - 1)) if begin else first
            rows.append((*opening, *nodes[begin : begin + _MAX_NODES_IN_ROW]))
    return Sheet(rows, {header: None})


def _guarded(cell: Any) -> Any:
    return escape_formula(cell) if isinstance(cell, str) and unescape_formula(cell) != cell else cell


def _rule_entries(roster: Roster) -> Iterator[tuple[str, Rule | None, dict[str, Any], list[str]]]:
    """Yield for each row its kind, its rule, its cells by column, and its nodes."""
    settings, rules = roster.partition.settings, roster.rules
    if settings["max_moves"] is not None:
        yield "max moves", Rule("max_moves"), {"Most": settings["max_moves"]}, []
    for entry, (column, category, *limits) in enumerate(settings["bounds"] or ()):
        least, most = ("any", "any") if limits == [None, None] else limits
        cells = {"Column": column, "Category": category, "Least": least, "Most": most}
        yield "bound", Rule("bounds", entry), cells, []
    for kind in ("together", "apart", "locked"):
        for entry, nodes in enumerate(settings[kind] or ()):
            if len(nodes) > 1 or kind == "locked":  # one node alone is together and apart anyway
                yield kind, Rule(kind, entry), {}, list(map(str, nodes))
    for entry, placement in enumerate(settings["fixed"] or ()):
        node, community = placement_of(placement, rules.ids)
        yield "fixed", Rule("fixed", entry), {"Community": community}, [str(node)]
    if isinstance(settings["start"], str):
        yield "start", None, {"Column": settings["start"]}, []
    elif settings["start"] is not None:
        members: dict[str, list[str]] = {}
        for node, community in zip(roster.ids, settings["start"], strict=True):
            if community is not None:
                members.setdefault(community, []).append(node)
        yield from (("start", None, {"Community": name}, nodes) for name, nodes in members.items())
