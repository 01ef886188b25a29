"""The rules in the page's words, in which nodes go by the names that they are shown with."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from leidenscope.alignment import Positions
from leidenscope.errors import counted, quoted
from leidenscope.plotting.labels import shortened
from leidenscope.rules.resolving import Rule, Rules, rules_of
from leidenscope.settings import Settings, settings_for

from .dataset import Dataset
from .search_options import RULE_LISTS

_NODES_NAMED = 3
_LONGEST_NAME, _LONGEST_IN_A_LABEL = 40, 22  # characters; a button's label must fit on a phone
_MAX_RULES_IN_A_STATEMENT = 20  # the library names fewer than this
_MAX_NODES_LOOKED_FOR = 1000  # of each rule, in a statement
_DROPPING_MANY = {
    "bounds": "Drop {} bounds",
    "locked": "Unlock {} communities",
    "together": "Drop {} “together” rules",
    "apart": "Drop {} “apart” rules",
    "fixed": "Unlock {} nodes",
}


class RuleBook:
    """The start and the rules of some settings, as they apply to one network.

    Attributes:
        settings: The checked start and rules. A `Rule` counts the entries of these values.
        rules: The same by position.

    Raises:
        InputError: A rule names a node or a column that the network lacks.
    """

    def __init__(self, dataset: Dataset, settings: Mapping[str, Any]) -> None:
        steering = {name: settings[name] for name in ("start", *RULE_LISTS)}
        self.settings: Settings = settings_for(dataset.network, **steering)
        self.rules: Rules = rules_of(dataset.network, self.settings)
        self._node_names = dataset.plot_data.node_info.names

    def entry(self, rule: Rule) -> Any:
        """Return the entry of its option that a rule stands for."""
        return getattr(self.settings, rule.option)[rule.entry]

    def nodes_of(self, rule: Rule) -> Positions:
        """Return the nodes that a rule names. A bound names none."""
        if rule.option in ("locked", "together", "apart"):
            nodes: Positions = getattr(self.rules, rule.option)[rule.entry]
            return nodes
        return self.rules.fixed_nodes[[rule.entry] if rule.option == "fixed" else []]

    def name_nodes(self, nodes: Positions, most: int = _NODES_NAMED) -> str:
        """Return words such as "Ann and Bo", or "Ann, Bo and 7 more", for the nodes at these positions."""
        named = [shortened(str(name), _LONGEST_NAME) for name in self._node_names[nodes[:most]]]
        if len(nodes) > most:
            named[-1] = f"{len(nodes) - most + 1:,} more"
        return " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))

    def community_of(self, rule: Rule) -> str:
        """Return the name that the rules have for the community of a locked node."""
        return self.rules.names[int(self.rules.fixed_in[rule.entry])]

    def phrase(self, rule: Rule) -> str:
        """Return a rule in words that fit into a sentence, such as "Ann and Bo apart"."""
        option, entry = rule
        if option == "bounds":
            bound = self.rules.bounds[entry]
            return f"{bound.describe_limits()} of “{bound.title}” in each community"
        if option == "fixed":
            place = self.community_of(rule)
            node = self.name_nodes(self.nodes_of(rule))
            return f"{node} locked in {f'community {place}' if place.isdecimal() else place}"
        if option == "locked" and (name := self.rules.name_of_locked(entry)):
            return f"{name} locked"
        nodes = self.name_nodes(self.nodes_of(rule))
        return f"the locked community of {nodes}" if option == "locked" else f"{nodes} {option}"

    def in_page_words(self, statement: str, about: Sequence[Rule]) -> str:
        """Return a statement of the library, with the page's phrase for each rule that it is about."""
        rules = [rule for rule in about if rule.option in RULE_LISTS][:_MAX_RULES_IN_A_STATEMENT]
        words = {self.rules.describe(rule): self.phrase(rule) for rule in rules}
        # The reason that follows the rules may name any of their nodes.
        for node in (node for rule in rules for node in self.nodes_of(rule)[:_MAX_NODES_LOOKED_FOR]):
            if (spelling := quoted(self.rules.ids[node])) in statement:
                words[spelling] = self.name_nodes(np.array([node]))
        if not words:
            return str(statement)
        longest_first = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
        return re.sub(longest_first, lambda found: words[found[0]], statement)

    def label_for_dropping(self, option: str, remaining: Sequence[Any] | None) -> str:
        """Return a few words for the button that leaves an option only these of its entries."""
        kept = set(remaining or ())
        dropped = [at for at, each in enumerate(getattr(self.settings, option) or ()) if each not in kept]
        if len(dropped) != 1:
            return _DROPPING_MANY[option].format(f"{len(dropped):,}")
        (entry,) = dropped
        if option == "bounds":
            return f"Drop the bound on {shortened(self.rules.bounds[entry].title, _LONGEST_IN_A_LABEL)}"
        nodes = self.nodes_of(Rule(option, entry))
        if option == "locked" and (name := self.rules.name_of_locked(entry)):
            return f"Unlock {shortened(name, _LONGEST_IN_A_LABEL)}"
        if option in ("fixed", "locked"):
            first = shortened(self.name_nodes(nodes[:1]), _LONGEST_IN_A_LABEL)
            return f"Unlock {first}" if option == "fixed" else f"Unlock {first}'s community"
        names = self.name_nodes(nodes, 2) if len(nodes) <= 2 else counted(len(nodes), "node")
        return f"Drop “{shortened(names, _LONGEST_IN_A_LABEL)} {option}”"
