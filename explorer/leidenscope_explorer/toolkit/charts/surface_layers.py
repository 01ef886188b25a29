"""A cortical surface on a chart. Its shapes are sent once, and a new partition sends only a palette."""

from typing import Any

import numpy as np
from bokeh.core.properties import field
from bokeh.models import CustomJSHover, HoverTool, LinearColorMapper

from leidenscope.plotting.picture import NetworkPicture
from leidenscope.plotting.scene import Points, Scene
from leidenscope.plotting.surface import BORDER_COLOR, WALL_COLOR, png_data_url

from . import chart

_DARK_WALL_COLOR = "#70757c"
# For the tooltip: the name of the group of the node whose number is `value`.
_GROUP_NAME = "const [classes, names] = colors.tags; return names.at(classes[value])"


class SurfaceLayers:
    """The layers that draw a surface: its medial wall, a parcel for each node, and the shading."""

    def __init__(self, figure: Any) -> None:
        self._colors = LinearColorMapper(palette=[WALL_COLOR], low=0, high=1)
        self._arranged: object = None
        fill = field("level", self._colors)
        self._layers = {
            "wall": chart.add_background_layer(figure, "wall", "Patches", line_color=None),
            "parcels": chart.add_background_layer(
                figure, "parcels", "Patches", fill_color=fill, line_color=BORDER_COLOR, line_width=0.6
            ),
            "shading": chart.add_background_layer(
                figure, "shading", "ImageURL", url="url", x="x", y="y", w="w", h="h", anchor="bottom_left"
            ),
        }
        figure.add_tools(
            HoverTool(
                renderers=[self._layers["parcels"]],
                tooltips="<b>@name</b><br>@node{group}",
                formatters={"@node": CustomJSHover(args={"colors": self._colors}, code=_GROUP_NAME)},
                point_policy="follow_mouse",
                visible=False,
            )
        )

    def arrange(self, scene: Scene | None, names: np.ndarray) -> None:
        """Send the shapes of a scene's surface, or remove them if it has none. `names` are the nodes'."""
        surface = scene.surface if scene else None
        nodes = surface.nodes if surface else np.zeros(0, np.intp)
        node_list, name_list = nodes.tolist(), names[nodes].tolist()
        if self._arranged == (node_list, name_list):
            return  # as when only the edges have changed
        self._arranged = (node_list, name_list)
        boxes, images = zip(*surface.shadings, strict=True) if surface else ((), ())
        self._layers["wall"].data_source.data = _columns(scene.outlines if scene and surface else ())
        self._layers["parcels"].data_source.data = _columns(surface.shapes if surface else ()) | {
            "node": node_list,
            "level": (nodes + 0.5).tolist(),  # in the middle of its step of the palette
            "name": name_list,
        }
        self._layers["shading"].data_source.data = {
            "url": list(map(png_data_url, images)),
            "x": [box.left for box in boxes],
            "y": [box.bottom for box in boxes],
            "w": [box.right - box.left for box in boxes],
            "h": [box.top - box.bottom for box in boxes],
        }

    def recolor(self, picture: NetworkPicture, dark: bool) -> None:
        """Colour the parcels, by a palette that has one entry for each node."""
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
    """Return the columns for these outlines. They are lists, as each array would take its own messages."""
    rounded: list[Points] = [shape.round(2) for shape in shapes]
    return {
        "xs": [shape[:, 0].tolist() for shape in rounded],
        "ys": [shape[:, 1].tolist() for shape in rounded],
    }
