"""The nodes that the user's last change has moved to another community."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from leidenscope.errors import counted
from leidenscope.plotting.picture import Appearance

from ..state.page_state import State
from .members import moved_nodes


def last_moves(state: State) -> NDArray[np.bool_] | None:
    """Return a mask of the nodes that the last change moved, or None if nothing has been changed yet.

    They are counted as the Compare tab counts them, against the last settled result before the change.
    """
    result, before = state.outcome.result, state.outcome.moved_from
    if result is None or before is None:
        return None
    return moved_nodes(before.labels, result.partition.labels)


def highlighted_moves(state: State) -> NDArray[np.bool_] | None:
    """Return a mask of the nodes that moved, if there are any and the user has asked to see them."""
    if not state.browser.highlights_moved or state.selected_community is not None:
        return None
    moved = last_moves(state)
    return moved if moved is not None and moved.any() else None


def with_moves_highlighted(appearance: Appearance, state: State) -> Appearance:
    """Return the appearance in which the nodes that moved stand out, or the same if they should not."""
    moved = highlighted_moves(state)
    if moved is None:
        return appearance
    sentence = f"Highlighted: the {counted(int(moved.sum()), 'node')} that the last change moved."
    return replace(appearance, selected=moved, about_selected=sentence)


def describe_moves(moved: NDArray[np.bool_]) -> str:
    """Say how many nodes moved.

    >>> describe_moves(np.arange(400) < 37), describe_moves(np.arange(400) < 1)
    ('37 nodes moved (9%)', '1 node moved (under 1%)')
    """
    count = int(moved.sum())
    if count == 0:
        return "No node moved"
    percent = 100 * count / len(moved)
    return f"{counted(count, 'node')} moved ({'under 1' if percent < 1 else round(percent)}%)"
