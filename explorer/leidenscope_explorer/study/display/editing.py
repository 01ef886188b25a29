"""What the status line and the edit bar say about edits."""

import numpy as np
from numpy.typing import NDArray

from leidenscope.errors import counted
from leidenscope.messages import find_message
from leidenscope.plotting.labels import shortened

from ..edits.reports import describe_gain, format_gain, quality_noun
from ..numbers import format_number
from ..state.edit_status import EditReport, KeepOffer, SearchReport
from ..state.page_state import State
from ..state.result import MeasuredResult
from ..wording import in_page_words
from .marks import marks_of

_MAX_NAMED_COMMUNITIES = 3
_MIN_SHARE = 0.01  # so that a community to which some ties go is not listed with 0%


def report_on_show(state: State) -> EditReport | None:
    """Return the report of the last edit, if the result on show is the one that came of it."""
    report, result = state.outcome.edit_report, state.current
    if report is None or result is None:
        return None
    if isinstance(report, SearchReport):
        if report.settings != result.settings or result.found_by != "thorough":
            return None
        cost = describe_gain(result.partition.quality - report.quality_before, result)
        return EditReport(result.partition, f"{report.text or 'The rules have changed.'} {cost}")
    return report if report.partition is result.partition else None


def offer_on_show(state: State) -> KeepOffer | None:
    """Return the offer to keep the previous result, if it is about the result on show."""
    offer, result = state.outcome.keep_offer, state.current
    return offer if offer and result and offer.instead_of is result.partition else None


def describe_offer(offer: KeepOffer, result: MeasuredResult) -> str:
    if offer.is_by_hand:
        return "Your edited result also fits this range."
    gain = format_gain(offer.partition.quality - result.partition.quality)
    return f"The previous result also fits this range, and its {quality_noun(result)} is {gain} higher."


def describe_breaks(result: MeasuredResult) -> str:
    """Say what an edited result breaks, and in which communities."""
    partition, names = result.partition, result.community_names()
    offending, sentences = marks_of(result).offending, list(partition.broken_rules)
    listed = [shortened(names[community], 30) for community in offending[:_MAX_NAMED_COMMUNITIES]]
    more = f" and {len(offending) - len(listed):,} more" if len(offending) > len(listed) else ""
    if len(sentences) == 1 and find_message(sentences, "out-of-range") is not None:
        sizes = (
            f"{name} has {format_number(partition.sizes[at])}"
            for at, name in zip(offending, listed, strict=False)
        )
        return f"Out of range: {', '.join(sizes)}{more}."
    if listed:
        sentences.append(f"See {', '.join(listed)}{more}.")
    return " ".join(map(in_page_words, sentences))


def communities_by_ties(result: MeasuredResult, nodes: NDArray[np.intp]) -> list[tuple[int, str]]:
    """Return the communities that these nodes could join, the one with most of their edge weight first.

    Each comes with a note such as "9 nodes · 40% of ties".
    """
    labels, count = result.partition.labels, len(result.partition.sizes)
    rows = result.dataset.plot_data.positive_adjacency[nodes]
    weights = np.bincount(labels[rows.indices] + 1, rows.data, count + 1)
    shares, n_members = weights[1:] / (weights.sum() or 1), np.bincount(labels + 1)[1:]
    own = set(labels[nodes].tolist())
    return [
        (
            at,
            counted(int(n_members[at]), "node")
            + (f" · {max(shares[at], _MIN_SHARE):.0%} of ties" if shares[at] else ""),
        )
        for at in np.lexsort((result.coloring.slots, -shares)).tolist()
        if own != {at}
    ]
