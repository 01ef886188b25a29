"""A cortical surface on a chart. Its shapes are sent once, and a new partition sends only a palette."""

from typing import Any

import numpy as np
from bokeh.core.property.vectorization import Field
from bokeh.models import CustomJSHover, HoverTool, LinearColorMapper

from leidenscope.plotting.picture import Picture
from leidenscope.plotting.scene import Points, Scene
from leidenscope.plotting.surface import BORDER_COLOR, WALL_COLOR, as_address

from . import chart

_DARK_WALL_COLOR = "#70757c"
_GROUP = "const [classes, names] = colors.tags; return names.at(classes[value])"


class Parcels:
    def __init__(self, figure: Any) -> None:
        self._colors = LinearColorMapper(palette=[WALL_COLOR], low=0, high=1)
        self._arranged: object = None
        fill = Field("level", self._colors)
        self._layers = {
            "wall": chart.beneath(figure, "wall", "Patches", line_color=None),
            "parcels": chart.beneath(
                figure, "parcels", "Patches", fill_color=fill, line_color=BORDER_COLOR, line_width=0.6
            ),
            "shading": chart.beneath(
                figure, "shading", "ImageURL", url="url", x="x", y="y", w="w", h="h", anchor="bottom_left"
            ),
        }
        figure.add_tools(
            HoverTool(
                renderers=[self._layers["parcels"]],
                tooltips="<b>@name</b><br>@node{group}",
                formatters={"@node": CustomJSHover(args={"colors": self._colors}, code=_GROUP)},
                point_policy="follow_mouse",
                visible=False,
            )
        )

    def arrange(self, scene: Scene | None, names: np.ndarray) -> None:
        surface = scene.surface if scene else None
        nodes = surface.nodes if surface else np.zeros(0, np.intp)
        if self._arranged == (wanted := (nodes.tolist(), names[nodes].tolist())):
            return  # as when only the edges have changed
        self._arranged = wanted
        places, images = zip(*surface.shadings, strict=True) if surface else ((), ())
        self._layers["wall"].data_source.data = _columns(scene.outlines if scene and surface else ())
        self._layers["parcels"].data_source.data = _columns(surface.shapes if surface else ()) | {
            "node": wanted[0],
            "level": (nodes + 0.5).tolist(),  # in the middle of its step of the palette
            "name": wanted[1],
        }
        self._layers["shading"].data_source.data = {
            "url": list(map(as_address, images)),
            "x": [place.left for place in places],
            "y": [place.bottom for place in places],
            "w": [place.right - place.left for place in places],
            "h": [place.top - place.bottom for place in places],
        }

    def paint(self, picture: Picture, dark: bool) -> None:
        node_colors = picture.node_colors
        opacities = np.round(255 * picture.node_opacities(np.arange(len(node_colors.classes)))).astype(int)
        colors = zip(node_colors.colors[node_colors.classes].tolist(), opacities.tolist(), strict=True)
        self._colors.update(
            palette=[f"{color}{opacity:02x}" for color, opacity in colors],
            high=len(opacities),
            tags=[node_colors.classes.tolist(), list(node_colors.names)],
        )
        self._layers["wall"].glyph.fill_color = _DARK_WALL_COLOR if dark else WALL_COLOR


def _columns(shapes: Any) -> dict[str, list[Any]]:
    """As lists, since each array would travel in messages of its own."""
    rounded: list[Points] = [shape.round(2) for shape in shapes]
    return {
        "xs": [shape[:, 0].tolist() for shape in rounded],
        "ys": [shape[:, 1].tolist() for shape in rounded],
    }
