"""One edit by hand: a change of a result's communities, and of the rules with which searches keep it.

A node that is moved is locked in its new community, with the option `fixed`. That option only ties a name to
the node, so a search could send the node back to its friends and give their community the name. Central
members of the community that it joins and of the one that it leaves are therefore locked too, as *anchors*. A
search for the fewest moves needs no anchors, because there the members that stay hold the names. Merging and
splitting lock only anchors, which leaves a repair free to bring the communities into range.

Where an edit contradicts an earlier rule on nodes, the edit wins, and a remark says what became of the rule.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.option_kinds import python_value
from leidenscope.plotting.labels import shortened
from leidenscope.rule_kinds import FEWEST
from leidenscope.rules.resolving import NEW
from leidenscope.settings import settings_for, sizes_of_nodes

from ..state.result import MeasuredResult
from .naming import name_for_new_community, rule_names, rules_in

_MAX_NAMED_NODES = 3
_MAX_NAME_LENGTH = 40
# Anchors are added until their ties inside weigh this many times the ties that draw the others away.
_ANCHOR_WEIGHT, _MAX_ANCHORS = 3, 12


class Draft:
    """A result's communities and rules while they are being edited. Nodes are given by position.

    Each edit raises `InputError` if it cannot be made, with a message that says why.

    Attributes:
        labels: Each node's community. The result's communities keep their labels, and a new one comes last.
        names: The name of each of those in the rules.
        label: A few words for the edit, as Undo shows them.
        remarks: Sentences that say what was done.
    """

    def __init__(self, result: MeasuredResult) -> None:
        self._result, self._rules = result, rules_in(result)
        rules = self._rules
        self.labels = result.partition.labels.copy()
        self.names = rule_names(result, rules)
        self.label = ""
        self.remarks: list[str] = []
        # The entry of the option `fixed` for each locked node.
        self._fixed = dict(zip(rules.fixed_nodes.tolist(), result.settings["fixed"] or (), strict=True))
        self._locked, self._together, self._apart = (
            [nodes.tolist() for nodes in lists] for lists in (rules.locked, rules.together, rules.apart)
        )

    def options(self) -> dict[str, Any]:
        """Return the rules on nodes, as options of `detect`."""
        lists = {"locked": self._locked, "together": self._together, "apart": self._apart}
        return {"fixed": tuple(self._fixed.values()) or None} | {
            option: tuple(tuple(map(python_value, self._rules.ids[nodes])) for nodes in entries) or None
            for option, entries in lists.items()
        }

    # Edits of nodes.

    def move(self, nodes: Sequence[int], target: int | None) -> None:
        """Move nodes to a community, or with None to a new one. Those that are kept with them go along."""
        movers = self._with_companions(nodes)
        sources = sorted(set(self.labels[movers].tolist()) - {target, -1})
        if (self.labels[movers] == target).all():
            raise ls.InputError(f"That community has {self._name_nodes(nodes)} already.")
        if target is None and len(sources) == 1 and set(movers) == set(self._members(sources[0])):
            raise ls.InputError("These nodes are a community of their own already.")
        place = "a new community" if target is None else self._title(target)
        self.label = f"Move {self._name_nodes(nodes)} to {place}"
        self.remarks.append(f"Moved {self._name_nodes(nodes)} to {place}, and locked there.")
        if companions := movers[len(nodes) :]:
            self.remarks.append(f"Moved along, as they are kept together: {self._name_nodes(companions)}.")
        target = self._new_community(movers) if target is None else target
        locks = {community: self._take_locks(community) for community in (*sources, target)}
        self.labels[movers] = target
        self._fix(movers)
        for community, was_locked in locks.items():
            if was_locked and (members := self._members(community)):
                self._locked.append(members)
                self.remarks.append(f"{self._title(community)} stays locked, with its new members.")
        self._end_apart_among(self._held_in(target), giving_way=movers)
        if not self._is_held_by_start(target):
            self._anchor([target, *sources], besides=movers)

    def anchor_moves(self) -> None:
        """Give anchors to the moves that were made while the search for the fewest moves held the names."""
        rules = self._rules
        movers = rules.fixed_nodes[rules.start[rules.fixed_nodes] != rules.fixed_in]
        left = {rules.names[origin] for origin in rules.start[movers] if origin != NEW}
        sources = [community for community, name in enumerate(self.names) if name in left]
        self._anchor(sorted({*self.labels[movers].tolist(), *sources} - {-1}), besides=movers.tolist())

    def lock_nodes(self, nodes: Sequence[int]) -> None:
        """Keep nodes in the communities that they are in."""
        if unassigned := [node for node in nodes if self.labels[node] < 0]:
            raise ls.InputError(f"Move {self._name_nodes(unassigned)} to a community first.")
        self.label = f"Lock {self._name_nodes(nodes)}"
        self.remarks.append(f"Locked {self._name_nodes(nodes)}.")
        self._fix(nodes)
        communities = sorted(set(self.labels[list(nodes)].tolist()))
        loose = (each for each in communities if not self._is_held_by_start(each))
        chosen = set(nodes)  # If the most central member is among them, it is the anchor.
        self._anchor([each for each in loose if self._members(each)[0] not in chosen], besides=nodes)

    def unlock_nodes(self, nodes: Sequence[int]) -> None:
        self.label = f"Unlock {self._name_nodes(nodes)}"
        self.remarks.append(f"Unlocked {self._name_nodes(nodes)}.")
        for node in nodes:
            self._fixed.pop(node, None)

    def keep_together(self, nodes: Sequence[int]) -> None:
        """Add the rule that these nodes share a community. It moves none of them."""
        self._begin_rule(nodes, self._together, "together")
        group = set(self._with_companions(nodes))
        for members in self._locked:
            if (inside := group & set(members)) and len(inside) < len(group):
                raise self._refusal_for_lock(sorted(inside))
        self._end_apart_among(group, giving_way=nodes)
        fixed = [node for node in self._fixed if node in group]
        self._release([node for node in fixed if self.labels[node] != self.labels[fixed[0]]])
        self._together.append(list(nodes))

    def keep_apart(self, nodes: Sequence[int]) -> None:
        """Add the rule that no two of these nodes share a community. It moves none of them."""
        self._begin_rule(nodes, self._apart, "apart")
        chosen = set(nodes)
        for members in self._locked:
            if len(inside := chosen & set(members)) > 1:
                raise self._refusal_for_lock(sorted(inside))
        for members in self._together:
            if len(both := [node for node in members if node in chosen]) > 1:
                members[:] = [node for node in members if node not in both[1:]]
                self.remarks.append(f"No longer kept together: {self._name_nodes(both)}.")
        self._together = [members for members in self._together if len(members) > 1]
        if any(len(chosen.intersection(self._with_companions([node]))) > 1 for node in nodes):
            raise ls.InputError("Several rules together keep these nodes in one community. Remove one first.")
        fixed, first_in = [node for node in self._fixed if node in chosen], dict[int, int]()
        self._release([node for node in fixed if first_in.setdefault(int(self.labels[node]), node) != node])
        self._apart.append(list(nodes))

    # Edits of communities.

    def lock_community(self, community: int) -> None:
        self.label = f"Lock {self._title(community)}"
        self.remarks.append(f"Locked {self._title(community)}: nobody joins or leaves it.")
        self._take_locks(community)
        self._locked.append(self._members(community))

    def unlock_community(self, community: int) -> None:
        self.label = f"Unlock {self._title(community)}"
        self.remarks.append(f"Unlocked {self._title(community)}.")
        self._take_locks(community)

    def merge(self, one: int, other: int) -> None:
        """Make one community of two. It goes on as the larger."""
        if one == other:
            raise ls.InputError("Choose another community to merge with.")
        larger, smaller = sorted((one, other))  # labels go by size
        self.label = f"Merge {self._title(smaller)} into {self._title(larger)}"
        self.remarks.append(f"Merged {self._title(smaller)} into {self._title(larger)}.")
        self._unlock_for_edit(larger, smaller)
        kept, joining = self._members(larger), self._members(smaller)
        self.labels[joining] = larger
        self._fix([node for node in joining if node in self._fixed])
        self._end_apart_among(self._held_in(larger), giving_way=joining)
        self._say_anchors([*self._lock_anchor(kept), *self._lock_anchor(joining)])

    def split(self, community: int, leaving: Sequence[int]) -> None:
        """Make a new community of some members of one. They must not be kept with any that stay."""
        self.label = f"Split {self._title(community)}"
        n_staying = len(self._members(community)) - len(leaving)
        self.remarks.append(f"Split {self._title(community)} into {n_staying:,} and {len(leaving):,} nodes.")
        self._unlock_for_edit(community)
        new = self._new_community(leaving)
        self.labels[list(leaving)] = new
        self._fix([node for node in leaving if node in self._fixed])
        self._anchor([community, new])

    # Keeping the rules in step.

    def _begin_rule(self, nodes: Sequence[int], existing: list[list[int]], word: str) -> None:
        if len(nodes) < 2:
            raise ls.InputError(f"Choose at least two nodes to keep {word}.")
        if any(set(nodes) <= set(members) for members in existing):
            raise ls.InputError(f"A rule keeps {self._name_nodes(nodes)} {word} already.")
        self.label = f"Keep {self._name_nodes(nodes)} {word}"
        self.remarks.append(f"Kept {word}: {self._name_nodes(nodes)}.")

    def _refusal_for_lock(self, nodes: Sequence[int]) -> ls.InputError:
        return ls.InputError(
            f"{self._title(int(self.labels[nodes[0]]))} is locked with {self._name_nodes(nodes)} in it, so "
            "nobody joins or leaves it. Unlock it first."
        )

    def _fix(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self._fixed[node] = (python_value(self._rules.ids[node]), self.names[self.labels[node]])

    def _release(self, nodes: Sequence[int]) -> None:
        for node in nodes:
            del self._fixed[node]
        if nodes:
            self.remarks.append(f"Unlocked for that: {self._name_nodes(nodes)}.")

    def _take_locks(self, community: int) -> bool:
        """Remove every lock on a community that has members of this one. Return whether there was any."""
        n_before = len(self._locked)
        self._locked = [members for members in self._locked if community not in self.labels[members]]
        return len(self._locked) < n_before

    def _unlock_for_edit(self, *communities: int) -> None:
        for community in communities:
            if self._take_locks(community):
                self.remarks.append(f"{self._title(community)} is no longer locked.")

    def _end_apart_among(self, nodes: Iterable[int], giving_way: Iterable[int]) -> None:
        """Take nodes that must share a community out of the lists that keep them from each other."""
        sharing, last = set(nodes), set(giving_way)
        for members in self._apart:
            clashing = sorted((node for node in members if node in sharing), key=last.__contains__)
            if len(clashing) > 1:
                members[:] = [node for node in members if node not in clashing[1:]]
                self.remarks.append(f"No longer kept apart: {self._name_nodes(clashing)}.")
        self._apart = [members for members in self._apart if len(members) > 1]

    def _anchor(self, communities: Iterable[int], besides: Iterable[int] = ()) -> None:
        """See that each of these communities has locked nodes `besides` some, which they must outweigh.

        Those nodes are drawn elsewhere by their ties, and could drag a single anchor along. It is enough that
        their own community holds them. If it has no other members, the others must keep them out instead.
        """
        drawn = list(besides)
        excluded, homes, anchors = set(drawn), set(self.labels[drawn].tolist()), []
        ties = self._result.dataset.plot_data.positive_adjacency[drawn].tocoo()
        pull = float(ties.data[self.labels[drawn][ties.row] != self.labels[ties.col]].sum())
        candidates = {
            each: [node for node in self._members(each) if node not in excluded] for each in communities
        }
        is_held = any(candidates.get(home) for home in homes)
        for community, members in candidates.items():
            anchors += self._lock_anchor(members)
            weight = _ANCHOR_WEIGHT * pull if community in homes or not is_held else 0.0
            for _ in range(min(len(members) // 2, _MAX_ANCHORS - 1)):
                locked = [node for node in members if node in self._fixed]
                if self._result.centrality[locked].sum() >= weight or 2 * len(locked) > len(members):
                    break
                anchors += self._lock_anchor([node for node in members if node not in self._fixed])
        self._say_anchors(anchors)

    def _lock_anchor(self, candidates: Sequence[int]) -> list[int]:
        """Lock one of some members of a community unless one is locked, and return a list of that one.

        It is the most central of those whose lock is least in the way: no other rule singles it out, and it
        is where it started.
        """
        if not candidates or any(node in self._fixed for node in candidates):
            return []
        rules, community = self._rules, int(self.labels[candidates[0]])
        is_special = np.zeros(len(self.labels), bool)
        is_special[[node for members in (*self._together, *self._apart) for node in members]] = True
        for bound, (_, category, _, _) in zip(
            rules.bounds, self._result.settings["bounds"] or (), strict=True
        ):
            if category is not None:
                is_special |= bound.values > 0
        has_moved = np.array([*rules.names, None], object)[rules.start] != self.names[community]
        held, limits = self._held_in(community), self._upper_limits()
        for node in sorted(candidates, key=lambda node: (is_special[node], has_moved[node])):
            group = {*held, *self._with_companions([node])}
            is_clear = all(len(group.intersection(members)) < 2 for members in self._apart)
            if is_clear and all(values[list(group)].sum() <= most for values, most in limits):
                self._fix([node])
                return [node]
        return []

    def _say_anchors(self, anchors: Sequence[int]) -> None:
        if anchors:
            n_communities = len(set(self.labels[list(anchors)].tolist()))
            theirs = "its" if len(anchors) == 1 else "their"
            theirs += " community" if n_communities == 1 else " communities"
            self.remarks.append(f"Also locked {self._name_nodes(anchors)}, to stand for {theirs}.")

    def _upper_limits(self) -> list[tuple[NDArray[np.float64], float]]:
        """Return what each node adds, and the most that a community may have, for the size and each bound."""
        network, settings = self._result.partition.network, self._result.settings
        sizes = sizes_of_nodes(network, settings_for(network, **settings))
        size_limit = (np.ones(network.n_nodes) if sizes is None else sizes, settings["max_size"])
        return [size_limit, *((bound.values, bound.most) for bound in self._rules.bounds)]

    def _is_held_by_start(self, community: int) -> bool:
        """Whether the search for the fewest moves keeps this community under its name without an anchor."""
        rules, name = self._rules, self.names[community]
        if rules.max_moves != FEWEST or name not in rules.names:
            return False
        return bool((rules.start[self.labels == community] == rules.names.index(name)).any())

    def _new_community(self, nodes: Sequence[int]) -> int:
        """Add a community for these nodes. If most are from one of the start that is gone, it is that one."""
        rules = self._rules
        origin = int(np.bincount(rules.start[list(nodes)] - NEW).argmax()) + NEW
        if origin != NEW and rules.names[origin] not in self.names:
            self.names.append(rules.names[origin])
        else:
            self.names.append(name_for_new_community({*self.names, *rules.names}))
        return len(self.names) - 1

    # Looking things up.

    def _members(self, community: int) -> list[int]:
        """Return the nodes of a community, the most central first."""
        nodes = np.flatnonzero(self.labels == community)
        return list(nodes[np.argsort(-self._result.centrality[nodes], kind="stable")].tolist())

    def _held_in(self, community: int) -> list[int]:
        """Return the members of a community that the rules do not let go."""
        held = [*self._fixed, *(node for members in self._locked for node in members)]
        return self._with_companions([node for node in held if self.labels[node] == community])

    def _with_companions(self, nodes: Sequence[int]) -> list[int]:
        """Return these nodes, followed by all that are kept together with them, also by way of others."""
        group, others = dict.fromkeys(nodes), self._together
        while touching := [members for members in others if not group.keys().isdisjoint(members)]:
            group |= dict.fromkeys(node for members in touching for node in members)
            others = [members for members in others if members not in touching]
        return list(group)

    def _title(self, community: int) -> str:
        return shortened(self._result.community_names()[community], _MAX_NAME_LENGTH)

    def _name_nodes(self, nodes: Sequence[int]) -> str:
        return name_nodes(self._result, nodes)


def name_nodes(result: MeasuredResult, nodes: Sequence[int], noun: str = "node") -> str:
    """Return words such as "Ann" or "Ann, Bo and 7 more". Numbers get the `noun`, as in "nodes 3 and 7"."""
    names = result.dataset.plot_data.node_info.names
    listed = [shortened(str(names[node]), _MAX_NAME_LENGTH) for node in nodes[:_MAX_NAMED_NODES]]
    if listed[0].isdecimal():
        listed[0] = f"{noun}{'' if len(nodes) == 1 else 's'} {listed[0]}"
    if len(nodes) > len(listed):
        listed[-1] = f"{len(nodes) - len(listed) + 1:,} more"
    return " and ".join(filter(None, [", ".join(listed[:-1]), listed[-1]]))
