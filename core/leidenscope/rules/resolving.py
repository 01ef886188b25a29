"""The rules of some settings, with the nodes given by position and no longer by id."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import accumulate, chain, pairwise
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..alignment import Positions, named_labels, positions_of_ids
from ..errors import InputError, counted, examples_of, quoted
from ..feasibility import SIZE_TOLERANCE, format_size
from ..ids import LARGEST_EXACT_FLOAT
from ..network import Network
from ..rule_kinds import FEWEST, bounded_values, placement_of
from ..settings import Settings

NEW = -1  # in place of the community of a node that the start lacks


class Bound(NamedTuple):
    """Limits on each community's sum of `values`. A missing limit is infinite.

    Attributes:
        title: What is summed: a column's name, or "role: Lead" for a category.
        values: What each node adds.
        least: The lowest sum allowed.
        most: The highest sum allowed.
        n_missing: How many nodes have no value, and add 0.
    """

    title: str
    values: NDArray[np.float64]
    least: float
    most: float
    n_missing: int

    @property
    def tolerance(self) -> float:
        """By how much a sum may miss a limit through rounding. Whole numbers add up exactly."""
        return 0.0 if self.is_whole else SIZE_TOLERANCE * float(np.abs(self.values).sum())

    @property
    def is_whole(self) -> bool:
        """Whether all values are whole numbers, of which a float holds every sum."""
        return not (self.values % 1).any() and float(np.abs(self.values).sum()) < LARGEST_EXACT_FLOAT

    def describe_limits(self) -> str:
        """Return words such as "1 to 2" or "at most 900"."""
        least, most = format_size(self.least), format_size(self.most)
        if self.least == self.most:
            return f"exactly {least}"
        if self.most == math.inf:
            return f"at least {least}" if self.least > -math.inf else "any amount"
        return f"at most {most}" if self.least == -math.inf else f"{least} to {most}"


class Rule(NamedTuple):
    """One rule: the name of its option, and the place of its entry in that option's value."""

    option: str
    entry: int = 0


class Rules(NamedTuple):
    """All rules of one search. Lists are in the order of their options' entries.

    Attributes:
        ids: The network's node ids.
        names: The names of the start's communities, and then of any further ones that `fixed` names.
        start: Each node's community in the start, as a position in `names`, or `NEW`.
        max_moves: How many nodes may leave that community.
        fixed_nodes: The nodes that are fixed.
        fixed_in: The community of each of those, as a position in `names`.
        locked: The nodes of each locked community.
        together: The lists of nodes that share a community.
        apart: The lists of nodes of which no two share one.
        bounds: The bounds on sums.
    """

    ids: pd.Index
    names: tuple[str, ...]
    start: NDArray[np.int64]
    max_moves: int | Literal["fewest"] | None
    fixed_nodes: Positions
    fixed_in: NDArray[np.int64]
    locked: tuple[Positions, ...]
    together: tuple[Positions, ...]
    apart: tuple[Positions, ...]
    bounds: tuple[Bound, ...]

    def listed(self) -> list[Rule]:
        """Return every rule that can rule out a partition."""
        counts = {
            "max_moves": int(isinstance(self.max_moves, int)),
            "bounds": len(self.bounds),
            "locked": len(self.locked),
            "together": len(self.together),
            "apart": len(self.apart),
            "fixed": len(self.fixed_nodes),
        }
        return [Rule(option, entry) for option, count in counts.items() for entry in range(count)]

    def only(self, kept: Iterable[Rule]) -> "Rules":
        """Return the same start with only these of the rules."""
        entries: dict[str, list[int]] = defaultdict(list)
        for option, entry in sorted(kept):
            entries[option].append(entry)
        return self._replace(
            max_moves=self.max_moves if entries["max_moves"] else None,
            fixed_nodes=self.fixed_nodes[entries["fixed"]],
            fixed_in=self.fixed_in[entries["fixed"]],
            locked=tuple(self.locked[entry] for entry in entries["locked"]),
            together=tuple(self.together[entry] for entry in entries["together"]),
            apart=tuple(self.apart[entry] for entry in entries["apart"]),
            bounds=tuple(self.bounds[entry] for entry in entries["bounds"]),
        )

    def describe(self, rule: Rule) -> str:
        """Return a rule in a few words, such as "'Ann' and 'Bo' apart"."""
        option, entry = rule
        if option == "max_moves":
            return (
                "the fewest moves"
                if self.max_moves == FEWEST
                else f"at most {counted(int(self.max_moves or 0), 'move')}"
            )
        if option == "bounds":
            bound = self.bounds[entry]
            return f"{bound.describe_limits()} of {quoted(bound.title)} in each community"
        if option == "fixed":
            community = quoted(self.names[self.fixed_in[entry]])
            return f"{self.name_nodes(self.fixed_nodes[[entry]])} fixed in {community}"
        if option == "locked":
            name = self.name_of_locked(entry)
            return (
                f"{quoted(name)} locked"
                if name
                else f"the locked community of {self.name_nodes(self.locked[entry])}"
            )
        return f"{self.name_nodes((self.together if option == 'together' else self.apart)[entry])} {option}"

    def name_of_locked(self, entry: int) -> str:
        """Return the name of the start's community that a locked one mostly is, or nothing if it has none."""
        nodes = self.locked[entry]
        ((origin, n_shared),) = Counter(self.start[nodes].tolist()).most_common(1)
        is_mostly = origin != NEW and 2 * n_shared > max(len(nodes), int((self.start == origin).sum()))
        return self.names[origin] if is_mostly and not self.names[origin].isdecimal() else ""

    def name_nodes(self, nodes: Positions) -> str:
        """Return words such as "'Ann' and 'Bo'", or "'Ann', 'Bo' and 7 more"."""
        first = [quoted(node) for node in self.ids[nodes[:3]]]
        if len(nodes) > len(first):
            first[-1] = f"{len(nodes) - len(first) + 1:,} more"
        return " and ".join(filter(None, [", ".join(first[:-1]), first[-1]]))


def rules_of(network: Network, settings: Settings) -> Rules:
    """Return the rules that these settings put on a network.

    Raises:
        InputError: A rule names a node or a column that the network lacks, or fixes a node nowhere.
    """
    nodes = network.internals.nodes
    start = np.full(network.n_nodes, NEW, np.int64)
    names: tuple[str, ...] = ()
    if settings.start is not None:
        start, names = named_labels(settings.start, nodes, "The communities of start")
    fixed_nodes, fixed_in, names = _fixed_nodes(nodes, settings, start, names)
    bounds = []
    for column, category, least, most in settings.bounds or ():
        values = bounded_values(network, column, category)
        is_missing = np.isnan(values)
        bounds.append(
            Bound(
                column if category is None else f"{column}: {category}",
                np.where(is_missing, 0.0, values),
                -math.inf if least is None else least,
                math.inf if most is None else most,
                int(is_missing.sum()),
            )
        )
    locked, together, apart = (_lists_of(nodes, settings, name) for name in ("locked", "together", "apart"))
    return Rules(
        nodes.index,
        names,
        start,
        settings.max_moves,
        fixed_nodes,
        fixed_in,
        locked,
        together,
        apart,
        tuple(bounds),
    )


def _lists_of(nodes: pd.DataFrame, settings: Settings, option: str) -> tuple[Positions, ...]:
    lists = getattr(settings, option) or ()
    positions = positions_of_ids(list(chain.from_iterable(lists)), nodes, option)
    return tuple(positions[begin:end] for begin, end in pairwise(accumulate(map(len, lists), initial=0)))


def _fixed_nodes(
    nodes: pd.DataFrame, settings: Settings, start: NDArray[np.int64], names: tuple[str, ...]
) -> tuple[Positions, NDArray[np.int64], tuple[str, ...]]:
    """Return the fixed nodes, their communities, and `names` with any further names that those have."""
    placements = [placement_of(entry, nodes.index) for entry in settings.fixed or ()]
    positions = positions_of_ids([node for node, _ in placements], nodes, "fixed")
    communities, label_of = start[positions], {name: label for label, name in enumerate(names)}
    for entry, (_, name) in enumerate(placements):
        if name is not None:
            communities[entry] = label_of.setdefault(name, len(label_of))
    if len(nowhere := positions[communities == NEW]):
        lacking = "there is no start" if settings.start is None else "the start has none for them"
        raise InputError(
            f"Fixed nodes stay in their community of the start, but {lacking}: "
            f"{examples_of(nodes.index[nowhere])}.",
            code="fixed-without-start",
            advice="Give them one with {option:start}, or {leave_out:fixed}.",
        )
    return positions, communities, tuple(label_of)
