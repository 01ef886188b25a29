"""A flow diagram of how one partition's communities spread over another's."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from leidenscope.overlaps import overlaps
from leidenscope.partition import Labels
from leidenscope.plotting.labels import shortened
from leidenscope.plotting.node_colors import NodeColors

from ...study.display.members import moved_nodes
from ..style import NEUTRAL_COLOR, text_color
from . import chart

_MAX_TO_DRAW_ALL = 20  # communities on each side; with more, only some are drawn
_MAX_CHOSEN = 12  # how many of them are then drawn on each side
_MAX_TITLE_CHARACTERS = 48
_POINTS_PER_CURVE = 20
# The bands run from x = 0 to 1, and each side's bars from y = 0 down to -1.
_BAR_WIDTH = 0.04
_TOTAL_GAP = 0.12  # between the bars of one side
_MIN_LABEL_HEIGHT = 0.03


class _Side(NamedTuple):
    """The communities that are drawn of one partition. They are numbered from 0, with the unassigned last."""

    labels: Labels  # of the nodes that are drawn
    colors: list[str]
    names: list[str]
    full_sizes: Labels  # which also count the nodes that are not drawn


class FlowDiagram:
    """Draws each partition as a column of bars, and the nodes that two communities share as a band."""

    def __init__(self) -> None:
        layers = {
            "bands": chart.shapes(),
            "bars": chart.boxes(),
            # One above its bar's middle and one below, as they would meet in a narrow window.
            "left": chart.texts(NEUTRAL_COLOR, text_align="left", text_baseline="bottom"),
            "right": chart.texts(NEUTRAL_COLOR, text_align="right", text_baseline="top"),
            "left-title": chart.texts(NEUTRAL_COLOR, text_align="left", text_baseline="top"),
            "right-title": chart.texts(NEUTRAL_COLOR, text_align="right", text_baseline="bottom"),
        }
        self.chart = chart.Chart("flow", layers, xaxis=None, yaxis=None, show_grid=False)
        self.chart.set_ranges((-_BAR_WIDTH, 1 + _BAR_WIDTH), (-1.05, 0.1))
        self.chart.add_tooltip(["bands", "bars"], "@name", point_policy="follow_mouse")

    def name_sides(self, left: str, right: str) -> None:
        """Write a title above each column of bars."""
        left, right = shortened(left, _MAX_TITLE_CHARACTERS), shortened(right, _MAX_TITLE_CHARACTERS)
        self.chart.fill("left-title", x=[-_BAR_WIDTH], y=[0.1], text=[left])
        self.chart.fill("right-title", x=[1 + _BAR_WIDTH], y=[0.005], text=[right])

    def show(self, left: NodeColors, right: NodeColors, dark: bool) -> bool:
        """Draw the flow between two partitions, and return whether there was room for all communities."""
        is_drawn = _nodes_to_draw(left.classes, right.classes)
        sides = _side_of(left, is_drawn), _side_of(right, is_drawn)
        sources, targets, counts = overlaps(sides[0].labels, sides[1].labels)
        # Putting each bar on the right level with the bars that feed it avoids most crossings.
        weights = counts**2.0
        levels = np.bincount(targets, sources * weights) / np.maximum(np.bincount(targets, weights), 1)
        ranks = np.arange(len(sides[0].names)), np.argsort(np.argsort(levels, kind="stable"))
        band_ranks = ranks[0][sources], ranks[1][targets]
        node_height = (1 - _TOTAL_GAP) / len(sides[0].labels)

        bars: dict[str, list[Any]] = {
            name: [] for name in ("left", "right", "top", "bottom", "color", "name")
        }
        band_tops = []
        for index, (side, bar_of_band) in enumerate(zip(sides, (sources, targets), strict=True)):
            gap = _TOTAL_GAP / max(len(side.names) - 1, 1)
            tops = _stack_bands(band_ranks[index], band_ranks[1 - index], counts, node_height, gap)
            band_tops.append(tops)
            sizes = np.bincount(bar_of_band, counts)
            heights = sizes * node_height
            bar_tops = np.array([tops[bar_of_band == bar].max() for bar in range(len(side.names))])
            captions = [_caption(*each) for each in zip(side.names, sizes, side.full_sizes, strict=True)]
            layer, bar_x, label_x = ("left", -_BAR_WIDTH, 0.02) if index == 0 else ("right", 1.0, 0.98)
            bars["left"] += [bar_x] * len(captions)
            bars["right"] += [bar_x + _BAR_WIDTH] * len(captions)
            bars["top"] += list(bar_tops)
            bars["bottom"] += list(bar_tops - heights)
            bars["color"] += side.colors
            bars["name"] += captions

            labelled = np.flatnonzero(heights + gap > _MIN_LABEL_HEIGHT)
            self.chart.renderers[layer].glyph.text_color = text_color(dark)
            self.chart.fill(
                layer,
                x=label_x,
                y=(bar_tops - heights / 2)[labelled],
                text=[captions[bar].removeprefix("Community ") for bar in labelled],
            )
        self.chart.fill("bars", **bars, alpha=1)

        # The upper edge of a band is a smoothstep curve, which is level at both ends.
        x = np.linspace(0, 1, _POINTS_PER_CURVE)
        upper = band_tops[0][:, None] + (band_tops[1] - band_tops[0])[:, None] * (3 - 2 * x) * x**2
        self.chart.fill(
            "bands",
            xs=[np.append(x, x[::-1])] * len(counts),
            ys=list(np.hstack([upper, upper[:, ::-1] - counts[:, None] * node_height])),
            color=[sides[0].colors[source] for source in sources],
            alpha=0.36,
            name=[
                f"{count:,} of {sides[0].names[source]} in {sides[1].names[target]}"
                for source, target, count in zip(sources, targets, counts, strict=True)
            ],
        )
        return bool(is_drawn.all())


def _stack_bands(
    own_ranks: NDArray[Any], other_ranks: NDArray[Any], counts: Labels, node_height: float, gap: float
) -> NDArray[np.float64]:
    """Return the top of each band at one side. Bands are ordered by their bar here, and then by the other."""
    order = np.lexsort((other_ranks, own_ranks))
    nodes_above = np.cumsum(counts[order]) - counts[order]
    tops = np.empty(len(counts))
    tops[order] = -nodes_above * node_height - own_ranks[order] * gap
    return tops


def _caption(name: str, drawn_size: float, full_size: int) -> str:
    size = f"{drawn_size:,.0f} of {full_size:,}" if drawn_size < full_size else f"{full_size:,}"
    return f"{shortened(name)} ({size})"


def _nodes_to_draw(left: Labels, right: Labels) -> NDArray[np.bool_]:
    """Return which nodes to draw.

    With few communities, that is all. Otherwise it is the nodes of those communities between which most nodes
    moved, and of their counterparts on the other side.
    """
    everyone = np.ones(len(left), bool)
    if max(left.max(), right.max()) < _MAX_TO_DRAW_ALL:
        return everyone
    has_moved = moved_nodes(left, right)
    right_of = dict(_overlapping_pairs(left[~has_moved], right[~has_moved]))
    left_of = {target: source for source, target in right_of.items()}
    among = has_moved if has_moved.any() else everyone
    sources: set[int] = set()
    targets: set[int] = set()
    for source, target in _overlapping_pairs(left[among], right[among]):
        more_sources = sources | {source, left_of.get(target, source)}
        more_targets = targets | {target, right_of.get(source, target)}
        if max(len(more_sources), len(more_targets)) > _MAX_CHOSEN:
            break
        sources, targets = more_sources, more_targets
    return np.isin(left, list(sources)) & np.isin(right, list(targets))


def _overlapping_pairs(left: Labels, right: Labels) -> list[tuple[int, int]]:
    """Return the pairs of communities that share nodes, the largest overlap first."""
    sources, targets, _ = overlaps(left, right)
    return list(zip(sources.tolist(), targets.tolist(), strict=True))


def _side_of(node_colors: NodeColors, is_drawn: NDArray[np.bool_]) -> _Side:
    classes = node_colors.classes % len(node_colors.colors)  # which turns the unassigned, -1, into the last
    used, labels = np.unique(classes[is_drawn], return_inverse=True)
    names = [node_colors.names[at] for at in used]
    return _Side(labels, node_colors.colors[used].tolist(), names, np.bincount(classes)[used])
