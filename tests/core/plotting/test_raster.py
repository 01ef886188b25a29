"""Edges that are drawn as an image get the right colours."""

import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance
from leidenscope.plotting.plot_data import PlotData
from leidenscope.plotting.raster import rasterise
from leidenscope.plotting.scene import Scene

NODE_COLORS = NodeColors(np.array([0, 0, 1, 1]), np.array(["#ff0000", "#0000ff", "#999999"]), ["a", "b", ""])


def make_plot_data(weights):
    """Return the four nodes with the edges 0–1, 2–3 and 0–2. Only the last runs between communities."""
    edges = pd.DataFrame({"source": [0, 2, 0], "target": [1, 3, 2], "weight": weights})
    return PlotData(ls.as_network(edges, negative="keep"))


@pytest.mark.slow
def test_edges_inside_a_community_take_its_colour_and_those_between_are_fainter():
    plot_data, square = make_plot_data(1), Scene("square", np.array([(0, 0), (1, 0), (0, 1), (1, 1)], float))
    raster = rasterise(plot_data, square, plot_data.ends, square.bounds, 41, 41, with_nodes=False)
    image = raster.image(NODE_COLORS, Appearance())
    bottom, top = image[:, 20][image[:, 20, 3] > 0].tolist()
    (left,) = image[20][image[20, :, 3] > 0].tolist()
    assert (bottom[:3], top[:3]) == ([255, 0, 0], [0, 0, 255])
    assert 0 < left[3] < bottom[3] and np.ptp(left[:3]) < 20


def test_a_signed_matrix_is_red_and_blue_and_deeper_where_it_is_stronger():
    plot_data = make_plot_data([0.9, 0.2, -0.6])
    scene = plot_data.scene("matrix", "both", NODE_COLORS.classes, None)
    raster = rasterise(
        plot_data, scene, plot_data.edges_to_draw(scene, "all"), scene.bounds, 40, 40, with_nodes=False
    )
    image = raster.image(NODE_COLORS, Appearance()).astype(int)

    def cell(row, column):
        return image[
            int(scene.points[row, 1] - raster.bounds.bottom),
            int(scene.points[column, 0] - raster.bounds.left),
        ]

    strong, weak, negative = cell(0, 1), cell(3, 2), cell(2, 0)
    assert strong[0] > 2 * strong[2] and (weak[:3] == strong[:3]).all() and negative[2] > 2 * negative[0]
    assert strong[3] > negative[3] > weak[3] > cell(1, 3)[3] == 0
