"""Pictures of a brain agree with anatomy: the left is on the left, and the visual cortex at the back."""

import io

import networkx as nx
import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.path import Path

import leidenscope as ls
from leidenscope.atlases.catalogue import ATLASES
from leidenscope.plotting.figure import draw_figure, draw_four_views
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance, NetworkPicture
from leidenscope.plotting.plot_data import PlotData

# Whether a view is on the right and on top, and which way the back of the head is in it.
VIEWS = {
    "left lateral": (False, True, 1),
    "right lateral": (True, True, -1),
    "left medial": (False, False, -1),
    "right medial": (True, False, 1),
}
PIXELS_BEFORE_LEGEND = 1950  # 6.5 inches at 300 dots each


def make_plot_data(atlas):
    size = ATLASES[atlas.split("-")[0]].size
    return PlotData(ls.as_network(np.eye(size, k=1), atlas=atlas))


def left_visual_in_red(plot_data, layout):
    nodes = plot_data.network.nodes
    classes = ((nodes["yeo7"] == "Visual") & (nodes["hemisphere"] == "left")).to_numpy(int)
    node_colors = NodeColors(classes, np.array(["#0000ff", "#ff0000", "#999999"]), ["other", "visual", ""])
    return NetworkPicture.of_whole_scene(
        plot_data, plot_data.scene(layout, "both", classes, None), node_colors, Appearance(edges="none")
    )


def red_and_blue_pixels(png):
    """Return where the red and the blue pixels are, as shares of the brains' extent from the top left."""
    red, _, blue = imread(io.BytesIO(png))[:, :PIXELS_BEFORE_LEGEND, :3].T
    red, blue = np.argwhere(red > blue + 0.3), np.argwhere(blue > red + 0.3)
    both = np.vstack([red, blue])
    return [(each - both.min(axis=0)) / np.ptp(both, axis=0) for each in (red, blue)]


@pytest.mark.parametrize("atlas", [*ATLASES, "glasser360-right-first"])
def test_left_is_left_and_the_visual_parcels_lie_at_the_back_in_every_view(atlas):
    plot_data = make_plot_data(atlas)
    scene = plot_data.scene("surface", "both", None, None)
    owners = plot_data.network.nodes.iloc[scene.surface.nodes].reset_index()
    across, up = np.array([shape.mean(axis=0) for shape in scene.surface.shapes]).T
    assert plot_data.node_info.layouts[0] == "surface" and scene.visible.mean() > 0.96
    assert dict(zip(scene.direction_letters, np.sign(scene.letter_positions()[:, 0]), strict=True)) == {
        "L": -1,
        "R": 1,
    }
    for name, (is_right, is_on_top, backwards) in VIEWS.items():
        inside = ((across > 0) == is_right) & ((up > 0) == is_on_top)
        seen, back = owners[inside], backwards * (across[inside] - across[inside].mean())
        assert set(seen["hemisphere"]) == {name.split()[0]}
        assert back[seen["yeo7"] == "Visual"].mean() > 30
        assert np.corrcoef(back, seen["y"])[0, 1] < -0.9 and np.corrcoef(up[inside], seen["z"])[0, 1] > 0.85
        assert (seen["x"].abs().median() > 30) == ("lateral" in name)


def test_the_parcel_under_a_point_is_the_one_drawn_last_there():
    scene = make_plot_data("schaefer200").scene("surface", "left", None, None)
    surface, points = scene.surface, np.random.default_rng(0).uniform((-185, -130), (0, 130), (300, 2))
    expected = np.full(len(points), None)
    for shape, node in zip(surface.shapes, surface.nodes, strict=True):
        expected[Path(shape).contains_points(points)] = node
    assert [surface.node_at(*point) for point in points] == list(expected) and surface.nodes.max() < 100
    assert [surface.node_at(*scene.points[node]) for node in range(100)] == list(range(100))


@pytest.mark.slow
def test_the_figures_have_the_left_visual_cortex_where_it_belongs():
    plot_data = make_plot_data("schaefer100")
    red, blue = red_and_blue_pixels(draw_figure(left_visual_in_red(plot_data, "surface"), "png"))
    assert red[:, 0].max() < 0.5 and len(red) + len(blue) > 10**6
    assert np.median(red[red[:, 1] < 0.5, 0]) > 0.35 and np.median(red[red[:, 1] > 0.5, 0]) < 0.15

    red, _ = red_and_blue_pixels(draw_four_views(left_visual_in_red(plot_data, "axial"), "png"))
    from_the_left, from_above, from_behind = (
        np.median(red[((red[:, 0] > 0.5) == is_right) & ((red[:, 1] > 0.4) == is_below)], axis=0)
        for is_right, is_below in ((False, False), (False, True), (True, True))
    )
    assert from_the_left[0] > 0.3 and from_above[0] < 0.23 < 0.85 < from_above[1] and from_behind[0] < 0.77
    assert not ((red[:, 0] > 0.5) & (red[:, 1] < 0.4)).any()


def test_only_coordinates_in_mni_space_get_a_brain_around_them(brain):
    def with_points(points):
        graph = nx.path_graph(len(points))
        nx.set_node_attributes(graph, dict(enumerate(points.to_dict("records"))))
        return PlotData(ls.as_network(graph))

    points = brain.nodes[["x", "y", "z"]][::5] + 0.37
    own, scaled = with_points(points), with_points(points / 50)
    assert own.node_info.layouts[0] == "axial" and not scaled.scene("axial", "both", None, None).outlines
    for layout in ("axial", "coronal", "sagittal"):
        scene = own.scene(layout, "both", None, None)
        is_inside = np.any([Path(line).contains_points(scene.points) for line in scene.outlines], axis=0)
        assert is_inside.mean() > 0.95
    turned = own.node_info.rotated_scene((0.7, 0.4), "both")
    assert np.any(
        [Path(corners).contains_points(turned.points) for corners in turned.brain_triangles], axis=0
    ).all()
    assert scaled.node_info.rotated_scene((0.7, 0.4), "both").brain_triangles is None


def test_names_put_mirrored_coordinates_right_and_the_picture_says_so(brain):
    nodes = brain.nodes[::10]
    graph = nx.path_graph(len(nodes))
    rows = nodes.assign(x=-nodes["x"])[["label", "x", "y", "z"]].to_dict("records")
    nx.set_node_attributes(graph, dict(enumerate(rows)))
    plot_data = PlotData(ls.as_network(graph))
    assert np.array_equal(plot_data.node_info.points[:, 0], nodes["x"])
    assert "reversed" in plot_data.node_info.remarks_on("axial")
    assert PlotData(brain).node_info.remarks_on("axial") == ""
