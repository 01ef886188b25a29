"""Whether the exact solver's partition, which was found without the start and the rules, suits them."""

import leidenscope as ls
from leidenscope.rule_kinds import FEWEST
from leidenscope.settings import settings_for

from ..state.result import SearchResult


def under_rules(exact: ls.Partition, shown: SearchResult) -> ls.Partition | None:
    """Return the solver's partition under the settings of the result on show, or None if it breaks them.

    It also breaks them if it moves more nodes where the fewest are wanted, or cuts off more where that is to
    be avoided.
    """
    settings, earlier = settings_for(exact.network, **shown.settings), shown.partition
    partition = ls.Partition(exact.network, exact.labels, settings, exact.internals.steps)
    moves_more = settings.max_moves == FEWEST and len(partition.moves) > len(earlier.moves)
    cuts_off_more = settings.pieces != "allow" and partition.cut_off > earlier.cut_off
    return partition if partition.in_range and not moves_more and not cuts_off_more else None
