"""Adding rules to those in use: one bound from the form, or all that a file holds."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import leidenscope as ls
from leidenscope.alignment import named_labels
from leidenscope.errors import counted
from leidenscope.messages import Message
from leidenscope.rule_kinds import bounded_values, placement_of
from leidenscope.settings import plain_value

from ..numbers import format_number, read_number
from ..state.dataset import Dataset
from ..state.groups import HIGHEST_NUMBER
from ..state.origin import Upload
from ..state.page_state import State
from ..state.rule_words import RuleBook
from ..state.search_options import RULE_LISTS, count_rules
from .starts import options_for_start

_MAX_CATEGORIES = 300  # in a drop-down


class Measure(NamedTuple):
    """What a bound can limit: the sum of a column, or the number of nodes of one of its categories."""

    column: str
    is_sum: bool

    @property
    def label(self) -> str:
        return f"Sum of {self.column}" if self.is_sum else f"Count by {self.column}"


def measures(dataset: Dataset) -> list[Measure]:
    """Return all that can be bounded on this network."""
    return [
        *(Measure(name, False) for name in dataset.reference_columns if not dataset.is_quantitative(name)),
        *(Measure(name, True) for name in dataset.size_columns),
    ]


def categories(dataset: Dataset, column: str) -> list[str]:
    """Return the values of a column in alphabetical order, or the most frequent ones of very many."""
    labels, names = named_labels(column, dataset.network.nodes, "The categories", allow_none=True)
    frequent = np.argsort(-np.bincount(labels + 1, minlength=len(names) + 1)[1:], kind="stable")
    # A bound counts "Lead" and "lead" alike, so the more frequent spelling stands for both.
    spellings = {names[label].casefold(): names[label] for label in frequent[:_MAX_CATEGORIES][::-1]}
    return [spellings[key] for key in sorted(spellings)]


def describe_total(dataset: Dataset, column: str, category: str | None, n_communities: int | None) -> str:
    """Return a hint at sensible limits, such as "15 in all, or 1 for each of 15 communities."."""
    total = float(np.nansum(bounded_values(dataset.network, column, category)))
    if not n_communities:
        return f"{format_number(total)} in all."
    each = format_number(float(f"{total / n_communities:.3g}"))
    communities = counted(n_communities, "community", "communities")
    return f"{format_number(total)} in all, or {each} for each of {communities}."


def read_bound(column: str, category: str | None, least: str, most: str) -> tuple[Any, ...]:
    """Return a bound with the limits as they were typed. An empty text is no limit.

    Raises:
        InputError: A limit is no number, there is none, or the least is above the most.
    """
    limits = []
    for label, text in (("At least", least), ("At most", most)):
        try:
            lowest = -HIGHEST_NUMBER if category is None else 0
            is_count = category is not None
            limits.append(read_number(text, is_count, lowest, HIGHEST_NUMBER, True) if text.strip() else None)
        except ls.InputError as error:
            raise ls.InputError(f"{label}: {error}", code="invalid-option") from error
    low, high = limits
    if low is None and high is None:
        raise ls.InputError("Type a least amount, a most, or both.", code="invalid-option")
    if low is not None and high is not None and low > high:
        raise ls.InputError(
            f"The least, {format_number(low)}, is above the most, {format_number(high)}.",
            code="invalid-option",
        )
    return column, category, low, high


def sheets_of_rules(dataset: Dataset) -> list[str]:
    """Return the names of the sheets that hold rules in the workbook from which the network was read."""
    notes = (note for note in dataset.network.notes if isinstance(note, Message))
    return [str(note.values["sheet"]) for note in notes if note.code == "rules-sheet"]


def read_rule_file(file: Upload, dataset: Dataset, start: Any, **reading: Any) -> dict[str, Any]:
    """Return the options in a file of rules. If it names no start, its rules may refer to the one in use."""
    try:
        options = ls.read_rules(file.open(), dataset.network, **reading)
    except ls.InputError:
        if start is None:
            raise
        options = ls.read_rules(file.open(), dataset.network, start=start, **reading)
        options.pop("start", None)
    return options


def with_added(state: State, added: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options after adding these to the rules in use.

    A rule that is there already is not repeated. A new bound on the same thing replaces the old one, and so
    does a new place for a locked node.

    Raises:
        InputError: The rules need a start, and there is none.
    """
    dataset, settings = state.data.dataset, state.settings()
    network = dataset.network
    options = options_for_start(state, added["start"]) if "start" in added else {}
    if "max_moves" in added:
        options["max_moves"] = added["max_moves"]
    for name in (name for name in RULE_LISTS if name in added):
        entries = [
            *(plain_value(name, settings | options, network) or ()),
            *(plain_value(name, added, network) or ()),
        ]
        latest = {_subject(name, entry, network.nodes.index): entry for entry in entries}
        options[name] = tuple(latest.values()) or None
    wanted = settings | options
    is_unplaced = (placement_of(entry, network.nodes.index)[1] is None for entry in wanted["fixed"] or ())
    if wanted["start"] is None and (wanted["max_moves"] is not None or any(is_unplaced)):
        raise ls.InputError(
            "These rules need a start. Choose one under “Start from”, and load the file again.",
            code="rules-without-start",
        )
    RuleBook(dataset, wanted)  # which checks the rules against the start
    return options


def _subject(option: str, entry: Any, ids: pd.Index) -> Hashable:
    """Return what a rule is about. Of two rules of one option that are about the same, the later counts."""
    if option == "bounds":
        column, category, _, _ = entry
        return column, category and category.casefold()
    subject: Hashable = placement_of(entry, ids)[0] if option == "fixed" else frozenset(entry)
    return subject


def describe_added(before: Mapping[str, Any], changes: Mapping[str, Any]) -> str:
    """Say what loading a file has changed."""
    after = {**before, **changes}
    n_added = count_rules(after) - count_rules(before)
    n_new = sum(len(set(after[name] or ()) - set(before[name] or ())) for name in RULE_LISTS)
    done = [f"added {counted(n_added, 'rule')}"] if n_added > 0 else []
    if n_new > n_added:
        done.append(f"changed {counted(n_new - n_added, 'rule')}")
    for name, words in (("start", "set the start"), ("max_moves", "set “Move at most”")):
        if after[name] != before[name]:
            done.append(words)
    return f"The file {' and '.join(done)}." if done else "The file has no rule that is not in use already."
