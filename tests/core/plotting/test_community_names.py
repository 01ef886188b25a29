"""The names of communities on a picture and in a figure."""

from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import leidenscope as ls
from leidenscope.plotting.figure import draw_figure
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance, NetworkPicture
from leidenscope.plotting.plot_data import PlotData
from leidenscope.plotting.scene import Bounds, Scene

NAMED = Appearance(edges="none", community_names=True)


def colors_of(labels, names=None):
    names = names or [f"Team {label}" for label in range(labels.max() + 1)]
    return NodeColors(labels, np.full(len(names) + 1, "#0a7cbf"), [*names, "Unassigned"])


def picture_of(labels, layout, names=None, appearance=NAMED):
    """Return a picture of a path. `layout` is the name of a layout, or the points of the nodes."""
    plot_data = PlotData(ls.as_network(nx.path_graph(len(labels))))
    scene = (
        plot_data.scene(layout, "both", labels, None) if isinstance(layout, str) else Scene("given", layout)
    )
    return NetworkPicture.of_whole_scene(plot_data, scene, colors_of(labels, names), appearance)


def test_a_community_in_two_clumps_has_its_name_on_the_larger_and_not_between_them():
    middles = np.repeat([(10, 0), (-10, 0), (0, 0)], [60, 30, 50], axis=0)
    points = middles + np.random.default_rng(0).normal(scale=0.7, size=(140, 2))
    names = picture_of(np.repeat([0, 1], [90, 50]), points).names
    assert names.texts == ["Team 0", "Team 1"]
    assert names.positions == pytest.approx(np.array([(10, 0), (0, 0)]), abs=1)


def test_the_smallest_lose_their_names_first_and_get_them_back_on_zooming():
    labels = np.repeat([0, 1, 2], [30, 20, 10])
    points = np.array([(0.0, 0.0), (0.1, 0.0), (20.0, 20.0)])[labels]
    points[-1] = (-20, -20)
    whole = picture_of(labels, points)
    assert whole.names.texts == ["Team 0", "Team 2"]
    zoomed = replace(whole, view=Bounds(-0.2, 0.2, -0.2, 0.2), pixel_size=0.4 / 600)
    assert zoomed.names.texts == ["Team 0", "Team 1"]
    assert replace(whole, appearance=Appearance()).names.texts == []


def test_names_stand_above_their_groups_and_beside_their_blocks():
    labels = np.repeat([0, 1, 2, -1], [50, 40, 30, 20])
    grouped, matrix = picture_of(labels, "grouped"), picture_of(labels, "matrix")
    assert grouped.names.texts == matrix.names.texts == ["Team 0", "Team 1", "Team 2"]
    for community in range(3):
        (x, y), members = grouped.names.positions[community], grouped.scene.points[labels == community]
        assert members[:, 0].min() < x < members[:, 0].max()
        assert 0 < y - members[:, 1].max() < 45 * grouped.pixel_size
        (x, y), members = matrix.names.positions[community], matrix.scene.points[labels == community]
        assert y == pytest.approx(members[:, 1].mean()) and x > members[:, 0].max()


def test_on_the_cortex_each_name_lies_on_a_parcel_of_its_community():
    plot_data = PlotData(ls.load_example("brain"))
    groups = ls.read_partition("yeo7", plot_data.network)
    scene = plot_data.scene("surface", "both", groups.labels, None)
    names = NetworkPicture.of_whole_scene(plot_data, scene, colors_of(groups.labels), NAMED).names
    under = [f"Team {groups.labels[scene.surface.node_at(*point)]}" for point in names.positions]
    assert names.texts == under and len(under) == 7


@pytest.mark.parametrize("layout", ["scattered", "line", "grouped", "matrix", "discs"])
def test_in_a_figure_names_are_plain_text_and_overlap_no_other_text(layout, monkeypatch):
    random = np.random.default_rng(0)
    labels = np.sort(np.append(random.integers(30, size=300), np.repeat([0, 1, 2], 40)))
    names = ["$\\frac{$ & <b>", "W" * 80, "two\nlines", *map(str, range(103, 130))]
    points = {"scattered": random.random((420, 2)), "line": np.arange(420)[:, None] * (1.0, 0.0)}
    appearance = replace(NAMED, labels=60, always_labelled=400)
    picture = picture_of(labels, points.get(layout, layout), names, appearance)
    assert "400" in picture.labels.texts

    boxes, save = [], Figure.savefig

    def measure_and_save(figure, *arguments, **options):
        figure.draw_without_rendering()
        for text in figure.axes[0].texts:
            if text.get_color() != "white":  # which is the halo of a label
                boxes.append((text.get_bbox_patch() or text).get_window_extent())
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", measure_and_save)
    svg = ElementTree.fromstring(draw_figure(picture, "svg"))
    assert len(boxes) > 5 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    written = {each.text for each in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert {"$\\frac{$ & <b>", "two lines"} <= written or layout == "line"  # which lacks the room
    assert any(text.startswith("WWW") and text.endswith("…") for text in picture.names.texts)
