"""`evaluate`: scoring given communities and checking them against rules, without a search."""

from typing import Any

from .alignment import named_labels
from .errors import InputError
from .io.conversion import as_network
from .network import Network
from .option_kinds import AUTO
from .partition import Partition
from .rules.resolving import rules_of
from .settings import settings_for


def evaluate(network: Network | Any, labels: Any, **options: Any) -> Partition:
    """Score communities that you already have, and say which limits and rules they break.

    Use it for today's groups, or for a result that you have changed by hand. No search runs, and a broken
    rule raises no error.

    Args:
        network: A `Network`, or anything that `as_network` takes, such as a networkx graph.
        labels: The communities: a `Partition`, a dict or a Series by node id, a list of communities, one
            label for each node, or the name of a node column. If they have names from `start`, each continues
            the community of its name. Mere numbers are paired with those of `start` by their members.
        **options: Options of `detect`, such as `min_size`, `resolution` or `apart`. Those that only guide a
            search, such as `seed`, make no difference.

    Returns:
        A partition of these communities, numbered from the largest. `broken_rules` has a sentence for each
            limit or rule that it breaks, and `in_range` is True if there is none.

    Raises:
        InputError: The network, the labels or an option cannot be used.

    Examples:
        >>> import leidenscope as ls
        >>> clubs = ls.evaluate(ls.load_example("karate"), "club", max_size=17, together=[[0, 33]])
        >>> round(clubs.modularity, 3), clubs.in_range
        (0.358, False)
        >>> print(*clubs.broken_rules)
        Not met: '0' and '33' together.
    """
    network = as_network(network)
    settings = settings_for(network, **options)
    if settings.resolution == AUTO:
        raise InputError(
            "Fitting a resolution takes a search, and evaluate runs none. Give a number, such as the "
            "resolution of a result of detect.",
            code="invalid-option",
        )
    codes, names = named_labels(labels, network.internals.nodes, "The labels")
    rule_names = rules_of(network, settings).names
    # Results are numbered by size, so a number says nothing about which community of the start it continues.
    takes_names_from_start = bool(rule_names) and all(name.isdecimal() for name in names)
    return Partition(network, codes, settings, names=None if takes_names_from_start else names)
