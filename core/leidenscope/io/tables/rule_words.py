"""The words of a table of rules: those that start a rule, and those that head a column."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from .columns import simplify_name

# Each kind of row, with the other words that people use for it.
_SPELLINGS = {
    "together": "keep together, kept together, same, same team, same community, must link",
    "apart": "keep apart, kept apart, separate, not together, cannot link",
    "fixed": "fix, stay, stays, fixed in, fix in, locked node, locked nodes, lock node, lock nodes",
    "locked": "lock, locked community, lock community, locked team, lock team",
    "bound": "bounds, limit, sum, count",
    "start": "start from",
    "max moves": "moves, move at most, maximum moves",
    "and": "",  # continues the nodes of the row above
}
_KINDS = {
    simplify_name(word): kind
    for kind, others in _SPELLINGS.items()
    for word in (kind, *filter(None, others.split(",")))
}
_HEADINGS = {
    "rule": "rule rules kind type constraint kindofrule ruletype",
    "community": "community team group",
    "column": "column",
    "category": "category",
    "least": "least atleast min minimum lower",
    "most": "most atmost max maximum upper",
    "comment": "comment comments note notes remark remarks reason why description met no nr date",
}
_ROLES = {word: role for role, words in _HEADINGS.items() for word in words.split()}
_NUMBERING = ("", "id", "number", "row", "index")  # left of the kinds, such a column numbers the rules
_SHEET_NAMES = ("rules", "rule", "constraints")
_TYPO_SIMILARITY = 0.8  # which "togther" reaches, and an ordinary title does not

KINDS_OF_RULE = tuple(kind for kind in _SPELLINGS if kind != "and")


def kind_of_rule(cell: str) -> str | None:
    """Return the kind of rule that a cell names, such as "apart" for "Keep apart", or None."""
    return _KINDS.get(simplify_name(cell))


def misspelt_kind(cell: str) -> str | None:
    """Return the kind of rule that a cell nearly names, or None."""
    close = get_close_matches(simplify_name(cell), _KINDS, 1, _TYPO_SIMILARITY)
    return _KINDS[close[0]] if close else None


def roles_of_columns(header: Sequence[str]) -> list[str | None]:
    """Return what each column holds, going by its heading: a key of `_HEADINGS`, or None for any other."""
    roles = ["comment" if heading == "#" else _ROLES.get(simplify_name(heading)) for heading in header]
    for at in range(roles.index("rule") if "rule" in roles else 0):
        if simplify_name(header[at]) in _NUMBERING:
            roles[at] = "comment"
    return roles


def is_named_for_rules(sheet: str) -> bool:
    return simplify_name(sheet) in _SHEET_NAMES


def count_rules(rows: Iterable[Sequence[str]]) -> int:
    """Count the rows that start with a kind of rule, after any blank cells or a number."""
    firsts = (next((cell for cell in row if cell and not cell.isdecimal()), "") for row in rows)
    return sum(kind_of_rule(cell) is not None for cell in firsts)
