"""Sentences that say what an edit has cost."""

import numpy as np

import leidenscope as ls
from leidenscope.errors import counted

from ..numbers import format_score
from ..state.result import MeasuredResult
from .searches import Repair

NEGLIGIBLE_GAIN = 1e-6
_USUAL_DIGITS, _MAX_DIGITS = 3, 6


def format_gain(gain: float) -> str:
    """Write the size of a change in quality, with as many decimals as it takes not to look like 0.

    >>> format_gain(-0.0123), format_gain(0.00004)
    ('0.012', '0.00004')
    """
    visible = (digits for digits in range(_USUAL_DIGITS, _MAX_DIGITS) if round(gain, digits))
    return format_score(abs(gain), next(visible, _MAX_DIGITS))


def quality_noun(result: MeasuredResult) -> str:
    return "CPM quality" if result.settings["quality"] == "cpm" else "modularity"


def describe_gain(gain: float, result: MeasuredResult) -> str:
    """Return a sentence such as "That costs 0.012 in modularity."."""
    if abs(gain) < NEGLIGIBLE_GAIN:
        return f"That costs no {quality_noun(result)}."
    return f"That {'gains' if gain > 0 else 'costs'} {format_gain(gain)} in {quality_noun(result)}."


def describe_cost(before: MeasuredResult, after: ls.Partition) -> str:
    """Say how the quality has changed, and whether more nodes are cut off from their communities."""
    sentence = describe_gain(after.quality - before.partition.quality, before)
    if after.cut_off > before.partition.cut_off and before.settings["pieces"] == "avoid":
        sentence += f" Cut off from their community: {counted(after.cut_off, 'node')}."
    return sentence


def describe_repair(before: MeasuredResult, repair: Repair) -> str:
    """Say how a repair has met the rules, and what that has cost."""
    cost = describe_cost(before, repair.partition)
    if repair.predecessors is None:
        return f"Repaired from the start again, to stay within the limit on moves. {cost}"
    n_before = len(before.partition.sizes)  # which is the label of no earlier community
    continued = [repair.predecessors.get(label, n_before) for label in range(len(repair.partition.sizes))]
    n_moved = np.count_nonzero(np.array([*continued, -1])[repair.partition.labels] != before.partition.labels)
    return f"Moved {counted(int(n_moved), 'node')} to meet the range and the rules. {cost}"
