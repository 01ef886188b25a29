"""A flow diagram of how one partition's communities spread over another's."""

from typing import Any

import numpy as np

from ..drawing.colors import UNASSIGNED_COLOR, overlaps
from ..drawing.painting import Painting
from ..page import chart
from ..page.style import INK, text_color

_MOST_GROUPS = 14  # on each side; the rest are drawn as one
_BAR, _GAPS = 0.04, 0.12


class Flow:
    def __init__(self) -> None:
        layers = {
            "bands": chart.shapes(),
            "bars": chart.boxes(),
            # One above its bar's middle and one below, as they would meet in a narrow window.
            "left": chart.texts(INK, text_align="left", text_baseline="bottom"),
            "right": chart.texts(INK, text_align="right", text_baseline="top"),
        }
        self._chart = chart.Chart("flow", layers, xaxis=None, yaxis=None, show_grid=False)
        self._chart.span((-_BAR, 1 + _BAR), (-1.01, 0.01))
        self._chart.hover(["bands", "bars"], "@name", point_policy="follow_mouse")
        self.panel = self._chart.panel

    def clear(self) -> None:
        self._chart.clear()

    def show(self, left: Painting, right: Painting, dark: bool) -> None:
        (first, first_colors, first_names), (second, second_colors, second_names) = (
            _lumped(left),
            _lumped(right),
        )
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
            (sources, targets, first_colors, first_names),
            (targets, sources, second_colors, second_names),
        )
        for side, (own, other, colors, names) in enumerate(sides):
            order = np.lexsort((ranks[1 - side][other], ranks[side][own]))
            gap = _GAPS / max(len(names) - 1, 1)
            tops = np.empty(len(counts))
            tops[order] = -(np.cumsum(counts[order]) - counts[order]) * scale - ranks[side][own[order]] * gap
            band_tops.append(tops)
            sizes = np.bincount(own, counts)
            top = np.array([tops[own == group].max() for group in range(len(names))])
            described = [f"{name[:24]} ({size:,.0f})" for name, size in zip(names, sizes, strict=True)]
            edge = [side * (1 + _BAR) - _BAR] * len(names)
            for column, values in zip(
                bars, (edge, np.add(edge, _BAR), top, top - sizes * scale, colors, described), strict=True
            ):
                bars[column] += list(values)
            roomy = np.flatnonzero(sizes * scale + gap > 0.03)
            layer = ("left", "right")[side]
            self._chart.renderers[layer].glyph.text_color = text_color(dark)
            self._chart.fill(
                layer,
                x=abs(side - 0.02),
                y=(top - sizes * scale / 2)[roomy],
                text=[described[at].removeprefix("Community ") for at in roomy],
            )
        self._chart.fill("bars", **bars, alpha=1)

        along = np.linspace(0, 1, 20)
        upper = band_tops[0][:, None] + (band_tops[1] - band_tops[0])[:, None] * (3 - 2 * along) * along**2
        self._chart.fill(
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


def _lumped(painting: Painting) -> tuple[np.ndarray, list[str], list[str]]:
    """Groups from 0, with the smallest ones lumped together and the unassigned last."""
    count = len(painting.colors) - 1
    kept = count if count <= _MOST_GROUPS else _MOST_GROUPS - 1
    colors = [*painting.colors[:kept].tolist(), UNASSIGNED_COLOR, UNASSIGNED_COLOR]
    names = [*painting.names[:kept], f"{count - kept:,} others", "Unassigned"]
    used, groups = np.unique(
        np.where(painting.classes < 0, kept + 1, np.minimum(painting.classes, kept)), return_inverse=True
    )
    return groups, [colors[at] for at in used], [names[at] for at in used]
