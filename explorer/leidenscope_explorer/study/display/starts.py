"""What a search can start from, which options change with the start, and how good the start itself is."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

import leidenscope as ls
from leidenscope.alignment import named_labels
from leidenscope.errors import counted
from leidenscope.ids import id_text
from leidenscope.messages import Message
from leidenscope.partition import Labels
from leidenscope.plotting.colors import Coloring
from leidenscope.rule_kinds import FEWEST, placement_of
from leidenscope.rules.resolving import NEW, Rule
from leidenscope.settings import plain_value

from ..numbers import format_score
from ..state.dataset import Dataset
from ..state.page_state import State
from ..state.result import SearchResult
from ..state.rule_words import RuleBook
from ..state.snapshot import Snapshot


class StartChoice(NamedTuple):
    """One entry of the drop-down “Start from”. "own" is a start in use that no other entry stands for."""

    kind: Literal["nothing", "result", "pin", "column", "reference", "own"]
    name: str = ""

    @property
    def label(self) -> str:
        labels = {
            "nothing": "Nothing",
            "result": "The result on show",
            "pin": f"Pinned: {self.name}",
            "own": "An earlier result",
        }
        return labels.get(self.kind, self.name)


class NewStart(NamedTuple):
    """The options that set a start, and the numbers and colours that it passes on if it has any."""

    options: dict[str, Any]
    coloring: Coloring | None = None


def start_choices(state: State, snapshot: Snapshot) -> tuple[list[StartChoice], StartChoice]:
    """Return all that the user can start from, and which of those is the start now."""
    start = state.value("start")
    columns = state.data.dataset.reference_columns
    choices = [
        StartChoice("nothing"),
        StartChoice("result"),
        *(StartChoice("column", name) for name in columns),
        *(StartChoice("reference", name) for name in snapshot.references),
        *(StartChoice("pin", title) for title in snapshot.pins),
    ]
    if start is None:
        return choices, StartChoice("nothing")
    current = StartChoice("column", start) if isinstance(start, str) else _source_of(start, snapshot)
    return choices if current in choices else [*choices, current], current


def _source_of(start: tuple[Any, ...], snapshot: Snapshot) -> StartChoice:
    """Return the pin or the loaded reference that has the same communities as this start."""
    grouping = pd.factorize(np.array(start, object))[0]
    candidates = [
        *((StartChoice("reference", name), each) for name, each in snapshot.references.items()),
        *((StartChoice("pin", title), pin.partition) for title, pin in snapshot.pins.items()),
    ]
    same = (choice for choice, each in candidates if np.array_equal(_in_order_met(each.labels), grouping))
    return next(same, StartChoice("own"))


def _in_order_met(labels: Labels) -> Labels:
    return pd.factorize(np.where(labels < 0, np.nan, labels))[0].astype(np.int64)


def start_from(choice: StartChoice, state: State, snapshot: Snapshot) -> NewStart:
    """Return what choosing this entry changes.

    Raises:
        InputError: It is the result on show, and there is none.
    """
    if choice.kind == "nothing":
        return NewStart(_without_start(state))
    if choice.kind == "own":
        return NewStart({})
    if choice.kind in ("column", "reference"):
        start = choice.name if choice.kind == "column" else snapshot.references[choice.name]
        return NewStart(options_for_start(state, start))
    result = state.outcome.result if choice.kind == "result" else snapshot.pins[choice.name]
    if result is None:
        raise ls.InputError("There is no result to start from yet.", code="no-result")
    return _start_from_result(state, result)


def _start_from_result(state: State, result: SearchResult) -> NewStart:
    partition, coloring, names = result.partition, result.coloring, _names_to_pass_on(result)
    renamed = {}
    if all(result.settings[name] == state.value(name) for name in ("start", "fixed")):
        renamed = dict(zip(partition.names, names, strict=True))
    start = ls.Partition(state.data.dataset.network, partition.labels, names=names)
    # The start ranks its communities by head count, and the result perhaps by a summed size.
    label_of = {name: label for label, name in enumerate(names)}
    order = [label_of[name] for name in start.names]
    passed_on = Coloring(start, coloring.slots[order], coloring.palette_indices[order])
    return NewStart(options_for_start(state, start, renamed), passed_on)


def _names_to_pass_on(result: SearchResult) -> list[str]:
    """Return a different name for each community: the one that it is shown with, or else its number."""
    shown = result.shown_names
    names: dict[str, None] = {}
    for community, number in enumerate(result.coloring.slots.tolist()):
        name = id_text(shown.get(community, ""))
        if not name or name.removeprefix("-").isdecimal():
            name = str(number)
        while name in names:  # two communities of one name would be one
            name += f" ({number})"
        names[name] = None
    return list(names)


def options_for_start(state: State, start: Any, renamed: Mapping[str, str] | None = None) -> dict[str, Any]:
    """Return the options that make this the start, and move as few nodes from it as possible.

    Locked nodes stay locked. `renamed` has the new names of communities in which some are locked. A node that
    the new start lacks stays in the community that it had.
    """
    network = state.data.dataset.network
    options = {"start": plain_value("start", {"start": start}, network), "max_moves": FEWEST}
    if state.value("fixed") is None:
        return options
    book, renamed = RuleBook(state.data.dataset, state.settings()), renamed or {}
    labels, _ = named_labels(options["start"], network.nodes, "The communities of the start")
    fixed = []
    for at, entry in enumerate(book.settings.fixed):
        node, place = placement_of(entry, network.nodes.index)
        if place is None and labels[book.rules.fixed_nodes[at]] == NEW:
            place = book.community_of(Rule("fixed", at))
        fixed.append(node if place is None else (node, renamed.get(place, place)))
    distinct = tuple(dict.fromkeys(fixed))
    return options if distinct == book.settings.fixed else options | {"fixed": distinct}


def _without_start(state: State) -> dict[str, Any]:
    """Return the options that remove the start, the limit on moves, and locks in the start's communities."""
    start, nodes, fixed = state.value("start"), state.data.dataset.network.nodes, state.value("fixed") or ()
    names: tuple[str, ...] = ()
    if fixed and (isinstance(start, tuple) or start in nodes):
        _, names = named_labels(start, nodes, "The communities of the start", allow_none=True)
    need_start = {None, *names}
    others = tuple(entry for entry in fixed if placement_of(entry, nodes.index)[1] not in need_start)
    return {"start": None, "max_moves": None, "fixed": others or None}


def describe_start(dataset: Dataset, settings: Mapping[str, Any]) -> list[str]:
    """Return sentences on how the start scores under these settings, and on what it breaks."""
    start = ls.evaluate(dataset.network, settings["start"], **{**settings, "method": "full"})
    book = RuleBook(dataset, settings)
    quality = "CPM quality" if settings["quality"] == "cpm" else "modularity"
    communities = counted(len(start.sizes), "community", "communities")
    sentences = [f"The start has {communities}, with {quality} {format_score(start.quality)}."]
    if n_new := int(np.count_nonzero(start.labels == NEW)):
        sentences.append(f"It lacks {counted(n_new, 'node')}, which may go anywhere.")
    broken = [each for each in start.broken_rules if isinstance(each, Message) and each.code != "not-placed"]
    sentences += [book.in_page_words(each, each.values.get("rules", ())) for each in broken]
    return sentences if broken else [*sentences, "It meets the range and all rules."]
