"""Which rules a partition breaks. This check is apart from the search's own, and has the last word."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import counted, quoted
from ..feasibility import asked_counts, format_size
from ..messages import Message
from ..settings import Settings
from .resolving import Bound, Rule, Rules
from .succession import moved_nodes, successors_in

Labels = NDArray[np.int64]

_TYPO_SIMILARITY = 0.75  # which "Slaes" has with "Sales"


def broken_limits(
    labels: Labels, sizes: NDArray[Any], distances: NDArray[np.float64], settings: Settings
) -> Iterator[Message]:
    """Yield a sentence if communities are out of range, and one if their number is.

    `distances` says how far each of the `sizes` is from the range.
    """
    if n_outside := np.count_nonzero(distances):
        yield Message(
            f"Out of range: {n_outside:,} of {len(sizes):,} communities. Sizes run from "
            f"{format_size(sizes.min())} to {format_size(sizes.max())}.",
            code="out-of-range",
        )
    fewest, most = asked_counts(settings, len(labels))
    if not fewest <= len(sizes) <= most:
        asked = counted(most, "community", "communities")
        yield Message(
            f"Not met: {'exactly' if fewest == most else 'at most'} {asked}, as the number is "
            f"{len(sizes):,}.",
            code="wrong-number",
        )


def broken_rules(labels: Labels, rules: Rules, successors: Labels) -> Iterator[Message]:
    """Yield a sentence for each bound that the labels break, and one for each other option that they do.

    Each has the code "broken-rule". Its value `rules` lists the rules that it is about.
    """
    n_moved = len(moved_nodes(labels, rules, successors))
    if isinstance(rules.max_moves, int) and n_moved > rules.max_moves:
        yield _message(rules, [Rule("max_moves")], f", as {counted(n_moved, 'node has', 'nodes have')} moved")
    for entry, bound in enumerate(rules.bounds):
        sums = sums_by_community(labels, bound)
        if n_outside := np.count_nonzero(is_outside(sums, bound)):
            span = f"{format_size(sums.min())} to {format_size(sums.max())}"
            detail = f", in {n_outside:,} of {len(sums):,}. They have {span}"
            yield _message(rules, [Rule("bounds", entry)], detail)

    n_members = np.bincount(labels + 1) if rules.locked else labels[:0]
    is_kept = {
        "locked": [
            _share_a_community(labels[nodes]) and n_members[labels[nodes[0]] + 1] == len(nodes)
            for nodes in rules.locked
        ],
        "together": [_share_a_community(labels[nodes]) for nodes in rules.together],
        "apart": [_are_apart(labels[nodes]) for nodes in rules.apart],
        "fixed": (successors[rules.fixed_in] == labels[rules.fixed_nodes]).tolist(),
    }
    for option, kept in is_kept.items():
        if broken := [Rule(option, entry) for entry, holds in enumerate(kept) if not holds]:
            more = f", and {counted(len(broken) - 1, 'more such rule')}" if len(broken) > 1 else ""
            yield _message(rules, broken, more)


def sums_by_community(labels: Labels, bound: Bound) -> NDArray[np.float64]:
    """Return each community's sum of the bounded values."""
    return np.bincount(labels + 1, bound.values)[1:].astype(np.float64)


def is_outside(sums: NDArray[np.float64], bound: Bound) -> NDArray[np.bool_]:
    """Mark the sums that break the bound. The search allows half as much rounding, to be safe."""
    return (sums < bound.least - 2 * bound.tolerance) | (sums > bound.most + 2 * bound.tolerance)


def notes_on_rules(labels: Labels, rules: Rules, successors: Labels) -> Iterator[Message]:
    """Yield what a reader should know about rules that are met."""
    for bound in rules.bounds:
        if bound.n_missing:
            yield Message(
                f"Counted as 0: {counted(bound.n_missing, 'node')} with no value in {quoted(bound.title)}.",
                code="missing-sizes",
            )
    yield from _notes_on_likely_typos(rules)
    if rules.max_moves is not None or len(rules.fixed_nodes) == 0:
        return
    by_members_alone = successors_in(labels, rules.only([]))
    n_moved, n_needed = (len(moved_nodes(labels, rules, each)) for each in (successors, by_members_alone))
    if n_moved > n_needed:
        yield Message(
            "A community takes its name from the nodes that are fixed in it, even where most of its members "
            f"come from another. That makes {counted(n_moved - n_needed, 'more move')}. A limit "
            "on moves keeps "
            "the others in place.",
            code="named-by-fixed",
        )


def _notes_on_likely_typos(rules: Rules) -> Iterator[Message]:
    """Yield a note for each new community of fixed nodes whose name is nearly that of one of the start."""

    def letters(name: str) -> str:  # "Team 16" is no misspelling of "Team 15"
        return "".join(filter(str.isalpha, name))

    n_known = int(rules.start.max()) + 1
    known = {letters(name).casefold(): name for name in rules.names[:n_known]}
    for name in rules.names[n_known:]:
        for close in get_close_matches(letters(name).casefold(), known, 1, _TYPO_SIMILARITY):
            if letters(known[close]) != letters(name):
                yield Message(
                    f"The start has no community {quoted(name)}, so it is a new one. Did you mean "
                    f"{quoted(known[close])}?",
                    code="unknown-community",
                )


def _share_a_community(labels: Labels) -> bool:
    distinct = set(labels.tolist())
    return len(distinct) == 1 and min(distinct) >= 0


def _are_apart(labels: Labels) -> bool:
    assigned = [label for label in labels.tolist() if label >= 0]
    return len(set(assigned)) == len(assigned)


def _message(rules: Rules, broken: Sequence[Rule], detail: str) -> Message:
    return Message(f"Not met: {rules.describe(broken[0])}{detail}.", code="broken-rule", rules=tuple(broken))
