"""The list of all rules: a sentence for each, and what removing it changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from leidenscope.alignment import Positions
from leidenscope.errors import counted
from leidenscope.messages import Message
from leidenscope.rules.resolving import Rule
from leidenscope.settings import plain_value

from ..state.dataset import Dataset
from ..state.page_state import State
from ..state.result import SearchResult
from ..state.rule_words import RuleBook
from ..state.start import succession_of

CONFLICT, BROKEN = "Conflict", "Broken"
_NODES_IN_A_TOOLTIP = 200


class RuleRow(NamedTuple):
    """One line of the list.

    Attributes:
        text: The rule in plain words.
        option: The option that holds it.
        entries: The entries of that option that go when the line is removed.
        mark: `CONFLICT` if a refusal names it, `BROKEN` if the result on show breaks it, or else nothing.
        detail: All its nodes, if the text names only some.
        parts: For the nodes that are locked in one community, a line for each.
    """

    text: str
    option: str
    entries: tuple[Any, ...]
    mark: str = ""
    detail: str = ""
    parts: tuple["RuleRow", ...] = ()


def rule_marks(state: State) -> dict[Rule, str]:
    """Return the rules that conflict, or that the result breaks. Nothing outdated leaves a mark."""
    refusal, result = state.outcome.refusal, state.current
    marks: dict[Rule, str] = {}
    for sentence in result.partition.broken_rules if result is not None else ():
        if isinstance(sentence, Message):
            marks |= dict.fromkeys(sentence.values.get("rules", ()), BROKEN)
    if refusal is not None and refusal.settings == state.settings():
        marks |= dict.fromkeys(refusal.rules, CONFLICT)
    return marks


def rule_rows(
    dataset: Dataset, settings: Mapping[str, Any], result: SearchResult | None, marks: Mapping[Rule, str]
) -> list[RuleRow]:
    """Return a line for each rule, with the marked ones first. Communities are called as in `result`."""
    book = RuleBook(dataset, settings)
    community_names = [] if result is None else result.community_names()
    rows = []
    for rule in book.rules.listed():
        if rule.option == "fixed":
            continue
        if rule.option == "bounds":
            text, detail = _bound_in_words(book, rule), ""
        else:
            nodes = book.nodes_of(rule)
            text, detail = book.name_nodes(nodes), book.name_nodes(nodes, _NODES_IN_A_TOOLTIP)
            if rule.option != "locked":
                text = f"Keep {rule.option}: {text}"
            elif result is not None and _is_a_community(result, nodes):
                name = community_names[result.partition.labels[nodes[0]]]
                text = f"{name} is locked, with {counted(len(nodes), 'node')}"
            else:
                text = f"Locked as one community: {text}"
        rows.append(RuleRow(text, rule.option, (book.entry(rule),), marks.get(rule, ""), detail))
    rows += _rows_of_locked_nodes(book, _community_titles(result, settings), marks)
    return sorted(rows, key=lambda row: not row.mark)


def _bound_in_words(book: RuleBook, rule: Rule) -> str:
    bound, (_, category, _, _) = book.rules.bounds[rule.entry], book.entry(rule)
    if category is None:
        return f"In each community, {bound.title} adds up to {bound.describe_limits()}"
    return f"Each community has {bound.describe_limits()} of {bound.title}"


def _is_a_community(result: SearchResult, nodes: Positions) -> bool:
    labels = result.partition.labels
    label = labels[nodes[0]]
    return bool(label >= 0 and np.array_equal(np.flatnonzero(labels == label), np.sort(nodes)))


def _community_titles(result: SearchResult | None, settings: Mapping[str, Any]) -> dict[str, str]:
    """Return what the page calls each community that the rules have a name for. It may have been renamed."""
    if result is None or result.settings["start"] != settings["start"]:
        return {}
    if (succession := succession_of(result.partition)) is None:
        has_same_names = result.settings["fixed"] == settings["fixed"]
        return (
            dict(zip(result.partition.names, result.community_names(), strict=True)) if has_same_names else {}
        )
    titles = succession.titles(result.coloring, result.community_names())
    return dict(zip(succession.start.names, titles, strict=True))


def _rows_of_locked_nodes(
    book: RuleBook, titles: Mapping[str, str], marks: Mapping[Rule, str]
) -> Iterator[RuleRow]:
    by_community: dict[str, list[Rule]] = defaultdict(list)
    for entry in range(len(book.rules.fixed_nodes)):
        by_community[book.community_of(Rule("fixed", entry))].append(Rule("fixed", entry))
    for name, rules in by_community.items():
        rules.sort(key=lambda rule: rule not in marks)
        nodes = book.rules.fixed_nodes[[rule.entry for rule in rules]]
        parts = tuple(
            RuleRow(book.name_nodes(nodes[[at]]), "fixed", (book.entry(rule),), marks.get(rule, ""))
            for at, rule in enumerate(rules)
        )
        title = titles.get(name) or (f"Community {name}" if name.isdecimal() else name)
        yield RuleRow(
            f"Locked in {title}: {book.name_nodes(nodes)}",
            "fixed",
            tuple(map(book.entry, rules)),
            parts[0].mark,
            parts=parts if len(parts) > 1 else (),
        )


def without_entries(state: State, option: str, entries: Sequence[Any]) -> dict[str, Any]:
    """Return the option without these entries. They go by value, as the list may have changed meanwhile."""
    removed, current = set(entries), plain_value(option, state.settings(), state.data.dataset.network)
    return {option: tuple(entry for entry in current or () if entry not in removed) or None}
