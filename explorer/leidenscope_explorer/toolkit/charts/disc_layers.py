"""The layout "discs" on a chart: a disc for each community, the ties between them, and their tooltips."""

from typing import Any

import numpy as np
from bokeh.core.properties import field
from bokeh.models import HoverTool

from leidenscope.errors import counted
from leidenscope.plotting.discs import Discs
from leidenscope.plotting.labels import shortened
from leidenscope.plotting.node_colors import NodeColors

from ...study.numbers import format_number
from ..style import background_color
from . import chart

_TOOLTIP = '<b>@name</b><br>@size<div style="white-space:pre-line">@ties</div>'
_MAX_NAME_LENGTH = 60
# For each layer from the bottom up: its glyph, and the properties that are columns of the same name.
_LAYERS = {
    "ties": ("Quadratic", ("x0", "y0", "cx", "cy", "x1", "y1", "line_width", "line_color", "line_alpha")),
    "discs": ("Circle", ("x", "y", "radius")),
    "slices": ("Wedge", ("x", "y", "radius", "start_angle", "end_angle", "fill_color", "fill_alpha")),
}


class DiscLayers:
    """The layers that draw `Discs`.

    The layer "discs" has the tooltips. It is in the background's colour, so that no tie shows through the
    faded "slices" on top of it.
    """

    def __init__(self, figure: Any) -> None:
        self._layers = {
            layer: chart.add_background_layer(figure, layer, glyph, **{name: field(name) for name in columns})
            for layer, (glyph, columns) in _LAYERS.items()
        }
        self._layers["discs"].glyph.line_color = self._layers["slices"].glyph.line_color = None
        self.clear()
        figure.add_tools(
            HoverTool(
                renderers=[self._layers["discs"]],
                tooltips=_TOOLTIP,
                point_policy="follow_mouse",
                visible=False,
            )
        )

    def clear(self) -> None:
        for layer, (_, columns) in _LAYERS.items():
            self._layers[layer].data_source.data = {name: [] for name in columns}

    def show(self, discs: Discs, named: NodeColors, dark: bool) -> None:
        """Draw the discs. `named` has the names of the communities that they stand for."""
        groups, curves, slices = discs.groups, discs.curves(), discs.slices()
        self._fill("ties", [*curves.points.reshape(-1, 6).T, curves.widths, curves.colors, curves.opacities])
        self._fill("discs", [*groups.centres.T, groups.radii], **_tooltip_columns(discs, named))
        self._fill(
            "slices",
            [
                *slices.centres.T,
                slices.radii,
                slices.start_angles,
                slices.end_angles,
                slices.colors,
                slices.opacities,
            ],
        )
        self._layers["discs"].glyph.fill_color = background_color(dark)

    def _fill(self, layer: str, columns: list[Any], **texts: list[str]) -> None:
        """Replace a layer's data. The columns go as lists, as each array would take its own messages."""
        lists = (column.tolist() for column in columns)
        self._layers[layer].data_source.data = dict(zip(_LAYERS[layer][1], lists, strict=True)) | texts


def _tooltip_columns(discs: Discs, named: NodeColors) -> dict[str, list[str]]:
    """Return each disc's name, its size, and the lines that list its main ties."""
    groups, ties = discs.groups, discs.ties
    classes = groups.classes.tolist()
    names = {community: shortened(named.names[community], _MAX_NAME_LENGTH) for community in classes}
    lines: dict[int, list[str]] = {community: [] for community in classes}
    rows, sides = np.nonzero(ties.is_main)
    owners, others = ties.pairs[rows, sides].tolist(), ties.pairs[rows, 1 - sides].tolist()
    for owner, other, weight in zip(owners, others, ties.weights[rows].tolist(), strict=True):
        lines[owner].append(f"{names[other]}: {format_number(weight)}")
    return {
        "name": list(names.values()),
        "size": [
            f"Size {format_number(size)}" if community >= 0 else counted(int(size), "node")
            for community, size in zip(classes, groups.sizes.tolist(), strict=True)
        ],
        "ties": [
            "\n".join(["Main ties, by weight:", *each]) if each else "No ties" for each in lines.values()
        ],
    }
