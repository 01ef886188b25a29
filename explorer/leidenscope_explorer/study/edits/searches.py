"""The searches that edits need. They are slow, and run on another thread."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

import leidenscope as ls
from leidenscope.rule_kinds import FEWEST
from leidenscope.settings import Effort, settings_for, sizes_of_nodes

from ..state.result import MeasuredResult, SearchResult
from ..worker import Task
from .naming import evaluated, fixed_by_name, names_by_node, rule_names, rules_in

_MAX_EDGES_FOR_THOROUGH = 5_000  # The user waits for these searches, with nothing to see meanwhile.


class Repair(NamedTuple):
    """A result that meets the rules again.

    Attributes:
        partition: Its communities, scored with the settings of the broken result.
        predecessors: For each community that continues one of the broken result, that one. None if the
            repair had to set out from the start again.
    """

    partition: ls.Partition
    predecessors: dict[int, int] | None


def repair(broken: SearchResult, task: Task) -> Repair:
    """Meet the range and all rules with the fewest moves from this result.

    Those moves come on top of any from the page's own start. If that makes more than its limit allows, the
    search sets out from that start. The edits are rules, so it keeps them too.

    Raises:
        InfeasibleError: No partition meets the rules, or none was found.
    """
    network, settings, rules = broken.partition.network, broken.settings, rules_in(broken)
    names = rule_names(broken, rules)
    from_here = {
        "start": names_by_node(broken.partition.labels, names),
        "max_moves": FEWEST,
        "fixed": fixed_by_name(rules, rules.names),
    }
    effort = _effort_for(network)
    found = ls.detect(network, **{**settings, **from_here}, effort=effort, threads=1, cancel=task)
    partition = evaluated(network, found.labels, found.names, settings)
    if partition.in_range:
        label_of = {name: label for label, name in enumerate(names)}
        continued = {label: label_of[name] for label, name in enumerate(found.names) if name in label_of}
        return Repair(partition, continued)
    found = ls.detect(network, **settings, effort=effort, threads=1, cancel=task)
    return Repair(evaluated(network, found.labels, found.names, settings), None)


def part_to_split_off(result: MeasuredResult, community: int, task: Task) -> list[int]:
    """Divide a community in two along its weakest ties, and return the nodes of the smaller part.

    The parts are those with the highest modularity within the community. Both are in the size range if that
    can be done, and nodes that are kept together stay so.

    Raises:
        InputError: The community has one node, or all its nodes are kept together.
    """
    network, settings = result.partition.network, result.settings
    members = np.flatnonzero(result.partition.labels == community)
    if len(members) < 2:
        raise ls.InputError("A community of one node cannot be split.")
    ties = result.dataset.plot_data.positive_adjacency[members][:, members]
    if ties.count_nonzero() == 0:  # Any division is as good as another, but a search needs edges.
        from scipy.sparse import diags_array

        ties = diags_array([1.0, 1.0], offsets=(-1, 1), shape=ties.shape).tocsr()
    inside = ls.as_network(ties)
    together = [np.flatnonzero(np.isin(members, nodes)).tolist() for nodes in rules_in(result).together]
    sizes = sizes_of_nodes(network, settings_for(network, **settings))
    in_range: dict[str, Any] = {name: settings[name] for name in ("min_size", "max_size")}
    in_range["node_sizes"] = None if sizes is None else sizes[members]
    for limits in (in_range, {}):
        with suppress(ls.InfeasibleError):
            parts = ls.detect(
                inside,
                n_communities=2,
                together=[nodes for nodes in together if len(nodes) > 1],
                effort=_effort_for(inside),
                threads=1,
                cancel=task,
                **limits,
            )
            return list(members[parts.labels == 1].tolist())
    raise ls.InputError("All its nodes are kept together, so it cannot be split. Remove that rule first.")


def _effort_for(network: ls.Network) -> Effort:
    return "thorough" if network.n_edges <= _MAX_EDGES_FOR_THOROUGH else "quick"
