"""A flow diagram of how one partition's communities spread over another's."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from leidenscope.partition import overlaps
from leidenscope.plotting.colors import Labels
from leidenscope.plotting.labels import shortened
from leidenscope.plotting.node_colors import NodeColors

from ...study.display.members import moved
from ..style import INK, text_color
from . import chart

_MOST_WHOLE, _MOST_GROUPS = 20, 12  # on each side: to show all, and of more than that
_BAR, _GAPS = 0.04, 0.12


class Flow:
    def __init__(self) -> None:
        layers = {
            "bands": chart.shapes(),
            "bars": chart.boxes(),
            # One above its bar's middle and one below, as they would meet in a narrow window.
            "left": chart.texts(INK, text_align="left", text_baseline="bottom"),
            "right": chart.texts(INK, text_align="right", text_baseline="top"),
            "left-title": chart.texts(INK, text_align="left", text_baseline="top"),
            "right-title": chart.texts(INK, text_align="right", text_baseline="bottom"),
        }
        self.chart = chart.Chart("flow", layers, xaxis=None, yaxis=None, show_grid=False)
        self.chart.span((-_BAR, 1 + _BAR), (-1.05, 0.1))
        self.chart.hover(["bands", "bars"], "@name", point_policy="follow_mouse")

    def name_sides(self, left: str, right: str) -> None:
        self.chart.fill("left-title", x=[-_BAR], y=[0.1], text=[shortened(left, 48)])
        self.chart.fill("right-title", x=[1 + _BAR], y=[0.005], text=[shortened(right, 48)])

    def show(self, left: NodeColors, right: NodeColors, dark: bool) -> bool:
        """Returns whether all communities found room."""
        drawn = _worth_drawing(left.classes, right.classes)
        (
            (first, first_colors, first_names, first_sizes),
            (second, second_colors, second_names, second_sizes),
        ) = (_groups(node_colors, drawn) for node_colors in (left, right))
        sources, targets, counts = overlaps(first, second)
        # Putting each group on the right level with its sources avoids most crossings.
        level = np.bincount(targets, sources * counts**2.0) / np.maximum(np.bincount(targets, counts**2.0), 1)
        ranks = np.arange(len(first_names)), np.argsort(np.argsort(level, kind="stable"))
        scale = (1 - _GAPS) / len(first)
        bars: dict[str, list[Any]] = {
            name: [] for name in ("left", "right", "top", "bottom", "color", "name")
        }
        band_tops = []
        sides = (
            (sources, targets, first_colors, first_names, first_sizes),
            (targets, sources, second_colors, second_names, second_sizes),
        )
        for side, (own, other, colors, names, wholes) in enumerate(sides):
            order = np.lexsort((ranks[1 - side][other], ranks[side][own]))
            gap = _GAPS / max(len(names) - 1, 1)
            tops = np.empty(len(counts))
            tops[order] = -(np.cumsum(counts[order]) - counts[order]) * scale - ranks[side][own[order]] * gap
            band_tops.append(tops)
            sizes = np.bincount(own, counts)
            top = np.array([tops[own == group].max() for group in range(len(names))])
            described = [
                f"{shortened(name)} ({f'{size:,.0f} of ' * int(size < whole)}{whole:,})"
                for name, size, whole in zip(names, sizes, wholes, strict=True)
            ]
            edge = [side * (1 + _BAR) - _BAR] * len(names)
            for column, values in zip(
                bars, (edge, np.add(edge, _BAR), top, top - sizes * scale, colors, described), strict=True
            ):
                bars[column] += list(values)
            roomy = np.flatnonzero(sizes * scale + gap > 0.03)
            layer = ("left", "right")[side]
            self.chart.renderers[layer].glyph.text_color = text_color(dark)
            self.chart.fill(
                layer,
                x=abs(side - 0.02),
                y=(top - sizes * scale / 2)[roomy],
                text=[described[at].removeprefix("Community ") for at in roomy],
            )
        self.chart.fill("bars", **bars, alpha=1)

        along = np.linspace(0, 1, 20)
        upper = band_tops[0][:, None] + (band_tops[1] - band_tops[0])[:, None] * (3 - 2 * along) * along**2
        self.chart.fill(
            "bands",
            xs=[np.append(along, along[::-1])] * len(counts),
            ys=list(np.hstack([upper, upper[:, ::-1] - counts[:, None] * scale])),
            color=[first_colors[source] for source in sources],
            alpha=0.36,
            name=[
                f"{count:,} of {first_names[a]} in {second_names[b]}"
                for a, b, count in zip(sources, targets, counts, strict=True)
            ],
        )
        return bool(drawn.all())


def _worth_drawing(left: Labels, right: Labels) -> NDArray[np.bool_]:
    """All nodes or, with too many communities, those of the largest moves and of the pairs around them."""
    if max(left.max(), right.max()) < _MOST_WHOLE:
        return np.ones(len(left), bool)
    has_moved = moved(left, right)
    sides: tuple[set[int], set[int]] = (set(), set())
    among = has_moved if has_moved.any() else np.ones(len(left), bool)
    partners = dict(
        zip(*(side.tolist() for side in overlaps(left[~has_moved], right[~has_moved])[:2]), strict=True)
    )
    sources = {target: source for source, target in partners.items()}
    for source, target in zip(
        *(side.tolist() for side in overlaps(left[among], right[among])[:2]), strict=True
    ):
        wider = (
            sides[0] | {source, sources.get(target, source)},
            sides[1] | {target, partners.get(source, target)},
        )
        if max(map(len, wider)) > _MOST_GROUPS:
            break
        sides = wider
    return np.isin(left, list(sides[0])) & np.isin(right, list(sides[1]))


def _groups(node_colors: NodeColors, drawn: NDArray[np.bool_]) -> tuple[Labels, list[str], list[str], Labels]:
    """Numbered from 0, with the unassigned last; their colours, names and whole sizes."""
    used, groups = np.unique(node_colors.classes[drawn] % len(node_colors.colors), return_inverse=True)
    return (
        groups,
        node_colors.colors[used].tolist(),
        [node_colors.names[at] for at in used],
        np.bincount(node_colors.classes % len(node_colors.colors))[used],
    )
