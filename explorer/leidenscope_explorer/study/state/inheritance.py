"""What a version of a network takes over when the user carries over the work on another.

The earlier result becomes the start, under the names that it was shown with, and as few nodes as possible
move. The list of moves is then against that result.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

import leidenscope as ls
from leidenscope.alignment import named_labels
from leidenscope.errors import counted
from leidenscope.ids import id_text
from leidenscope.node_sizes import checked_sizes
from leidenscope.partition import UNASSIGNED
from leidenscope.plotting.colors import Coloring
from leidenscope.rule_kinds import FEWEST, placement_of
from leidenscope.settings import STEERING, Settings

from ..worker import Task
from .carried_rules import Entries, RuleMigration, community_title, fixed_under, start_by_node
from .dataset import Dataset, digest
from .matching import shares_most
from .migration import migrated_names, migrated_references, positions_in
from .names import CommunityNames
from .ranges import convert_range
from .result import SearchResult
from .search_options import SEARCH, network_independent_options, settings_of
from .snapshot import Snapshot, count_rules
from .versions import CarriedOver

# The subject and the atlas say what a file holds, and so belong to that file.
_CARRIED_ADJUSTMENTS = ("negative", "keep_strongest")


class Inheritance(NamedTuple):
    """All that is carried over, restated for the new version.

    Attributes:
        options: A value for every option of the search, with the start and the rules.
        others: Values for other fields of the state.
        reference_name: The reference that was chosen, which the new version may lack.
        references: The references that were loaded from files.
        names: The typed names and the picked colours.
        coloring: The start with the numbers and colours of the earlier result, if there was one.
        record: What to tell the user, and who has left.
    """

    options: dict[str, Any]
    others: dict[str, Any]
    reference_name: str
    references: dict[str, ls.Partition]
    names: CommunityNames
    coloring: Coloring | None
    record: CarriedOver


def inherit(
    earlier: Snapshot, title: str, dataset: Dataset, own: Mapping[str, Any], task: Task
) -> Inheritance:
    """Work out what `dataset` takes over from `earlier`, which is called `title`. This may take a search.

    `own` are the settings that the new version has so far. Its rules stay, and go before the carried ones.

    Raises:
        InputError: The two share too few nodes.
    """
    network, before = dataset.network, earlier.dataset.network
    positions = positions_in(network, before)
    if not shares_most(positions, network.n_nodes):
        raise ls.InputError(f"Nothing was carried over: {title} shares too few nodes with this network.")
    result = _last_result(earlier, task)
    if result is None:
        shown_in, renamed = start_by_node(before, earlier.setup["start"]), {}
    else:
        shown = _distinct_names(result)
        shown_in = list(np.array([*shown, None], object)[result.partition.labels])
        renamed = dict(zip(result.partition.names, shown, strict=True))
    communities = np.full(network.n_nodes, None, object)
    communities[positions[positions >= 0]] = np.array(shown_in, object)[positions >= 0]
    start = tuple(communities) if any(communities) else None

    options, notes = _plain_options(earlier, network)
    migration = RuleMigration(earlier.dataset, dataset, positions)
    rules = {name: migration.lists(name, earlier.setup[name]) for name in ("together", "apart")}
    rules["bounds"] = migration.bounds(earlier.setup["bounds"])
    limits = {name: options[name] for name in ("min_size", "max_size", "node_sizes")}
    # A node without a size is for the search to report, and must not stop the rest from being carried over.
    sizing = Settings(**limits, missing_sizes="zero", bounds=rules["bounds"])
    rules["locked"] = migration.locked(earlier.setup["locked"], shown_in, sizing)
    rules["fixed"] = migration.fixed(earlier.setup["fixed"], earlier.setup["start"], shown_in, renamed)
    own_fixed, own_notes = fixed_under(start, own["fixed"], dataset)
    notes += [*migration.notes, *own_notes]
    options |= _merged_rules(rules, {**own, "fixed": own_fixed}, network)
    options |= {"start": start, "max_moves": None if start is None else FEWEST}
    if options["method"] == "penalty":
        options["method"] = "full"
        notes.append("The paper's penalty method cannot follow a start, so the full method is used.")
    if before.weighted != network.weighted:
        then, now = ("with", "without") if before.weighted else ("without", "with")
        notes.append(f"That version was read {then} weights, and this one {now}.")
    if result is not None and result.partition.broken_rules:
        notes.append(
            "That result did not meet all its limits and rules. Nodes move where it takes to meet them."
        )

    gone = np.flatnonzero(positions < 0)
    ids = before.internals.nodes.index[gone]
    record = CarriedOver(
        title,
        left=tuple(
            (id_text(node), community_title(shown_in[at])) for node, at in zip(ids, gone, strict=True)
        ),
        start=digest(start),
        start_column=_start_column(earlier, own),
        summary=_summary(title, count_rules(rules), start is not None, result is not None),
        notes=tuple(notes),
    )
    return Inheritance(
        {name: options[name] for name in SEARCH},
        {"resolution_from": earlier.setup["resolution_from"], **_adjustments(earlier.dataset, dataset)},
        earlier.setup["reference_name"],
        migrated_references(earlier.references, positions, network),
        migrated_names(earlier.names, positions),
        None if result is None or start is None else _colored_as(result, start, network),
        record,
    )


def _last_result(earlier: Snapshot, task: Task) -> SearchResult | None:
    """Return the result that the work shows when it is opened. If it shows a refusal, return the last one."""
    settings, dataset = settings_of(earlier.setup), earlier.dataset
    result = earlier.result_for(settings, dataset.adjustments)
    if result is None:
        try:  # the user left before the search had ended
            coloring = earlier.names.coloring_for(dataset.search(settings, task, remember=False), None)
            result = SearchResult("thorough", settings, coloring)
        except ls.InputError:
            result = earlier.results[-1] if earlier.results else None
    return result and earlier.names.applied_to(result)


def _distinct_names(result: SearchResult) -> list[str]:
    """Return a different name for each community: the one that it is shown with, or else its number."""
    shown = result.shown_names
    names: dict[str, None] = {}
    for community, number in enumerate(result.coloring.slots.tolist()):
        name = id_text(shown.get(community)) or str(number)
        while name in names or name == str(UNASSIGNED):  # or the start would merge it, or leave it out
            name += f" ({number})"
        names[name] = None
    return list(names)


def _colored_as(result: SearchResult, start: tuple[str | None, ...], network: ls.Network) -> Coloring:
    """Return the start with the numbers and colours that its communities had in the earlier result."""
    labels, names = named_labels(start, network.internals.nodes, "The communities of start")
    partition = ls.Partition(network, labels, names=names)
    label_of = {name: label for label, name in enumerate(_distinct_names(result))}
    order = [label_of[name] for name in partition.names]
    return Coloring(partition, result.coloring.slots[order], result.coloring.palette_indices[order])


def _plain_options(earlier: Snapshot, network: ls.Network) -> tuple[dict[str, Any], list[str]]:
    """Return the range and the other options that do not steer, with a note if the range is converted."""
    setup, before = earlier.setup, earlier.dataset.network
    options = {name: setup[name] for name in network_independent_options() if name not in STEERING}
    options["node_sizes"] = sizes = setup["node_sizes"]
    if sizes is None:
        if setup["max_size"] == before.n_nodes:  # which is how the page says that there is no maximum
            options["max_size"] = network.n_nodes
        return options, []
    if isinstance(sizes, str):
        with suppress(ls.InputError):
            checked_sizes(network, sizes, "zero")
            return options, []
    what = f"usable column “{sizes}”" if isinstance(sizes, str) else "sizes for its nodes"
    return options | convert_range(before, setup, None), [
        f"The range counts nodes, as this file has no {what}."
    ]


def _adjustments(earlier: Dataset, dataset: Dataset) -> dict[str, Any]:
    """Return the earlier treatment of the edges, where it applies and the new version has none of its own."""
    own, chosen = dataset.adjustments.non_default(), earlier.adjustments.non_default()
    wanted = {name: chosen[name] for name in _CARRIED_ADJUSTMENTS if name in chosen and name not in own}
    try:
        adjustments = dataset.adjusted(dataset.adjustments._replace(**wanted)).adjustments
    except ls.InputError:
        return {}
    return {name: getattr(adjustments, name) for name in wanted}


def _merged_rules(
    carried: Mapping[str, Entries], own: Mapping[str, Any], network: ls.Network
) -> dict[str, Any]:
    """Return both sets of rules. A carried one gives way to an own one about the same thing."""

    def subjects(option: str, entry: Any) -> set[Any]:
        if option == "fixed":
            return {placement_of(entry, network.internals.nodes.index)[0]}
        if option == "bounds":
            return {entry[:2]}  # the column and the category
        return set(entry) if option == "locked" else {frozenset(entry)}

    merged = {}
    for option, entries in carried.items():
        kept = own[option] or ()
        taken = {subject for entry in kept for subject in subjects(option, entry)}
        merged[option] = (
            *(each for each in entries if taken.isdisjoint(subjects(option, each))),
            *kept,
        ) or None
    return merged


def _start_column(earlier: Snapshot, own: Mapping[str, Any]) -> str:
    """Return the node column that this version or an earlier one has started from, or an empty text."""
    starts = (own["start"], earlier.setup["start"], earlier.carried and earlier.carried.start_column)
    return next((start for start in starts if isinstance(start, str)), "")


def _summary(title: str, n_rules: int, has_start: bool, has_result: bool) -> str:
    what = (
        f"the settings, the names and {counted(n_rules, 'rule')}" if n_rules else "the settings and the names"
    )
    if not has_start:
        return f"Carried over {what} from {title}, which has no result."
    start = "Its result is the start" if has_result else "It has no result, so its own start is used"
    return f"Carried over {what} from {title}. {start}, and as few nodes as possible move."
