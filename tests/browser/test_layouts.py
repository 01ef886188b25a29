"""The layouts of the network's picture, and how the page fits its window."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import leidenscope as ls
from driving import detect, serving
from leidenscope.plotting.plot_data import PlotData


def test_each_layout_puts_the_nodes_where_they_belong(visit, brain):
    visitor, nodes = visit(), brain.nodes
    for layout, axes, marks in (
        ("Coronal", "xz", "LRIS"),
        ("Sagittal", "yz", "PAIS"),
        ("Axial", "xy", "LRPA"),
    ):
        visitor.choose("Layout", layout)
        visitor.until("network.marks", f"m.data_source.data.text.join('') == '{marks}'")
        for screen_axis, axis in zip("xy", axes, strict=True):
            assert visitor.column("network.nodes", screen_axis) == nodes[axis].tolist()
        visitor.filled("network.outline")
        visitor.filled("network.image")
        (left, bottom), (right, top) = (visitor.screen_place("network", at, at) for at in (0, 50))
        assert right - left == pytest.approx(bottom - top, rel=0.01)  # both axes have the same scale
    visitor.choose("Side", "Left")
    visitor.filled("network.nodes", 200)
    assert max(visitor.column("network.nodes", "x")) < 0
    visitor.choose("Side", "Both")

    visitor.choose("Layout", "3D")
    visitor.filled("network-3d.nodes", 400)
    visitor.until("network-3d", "m.inner_width > 300")
    visitor.filled("network-3d.body")
    before = visitor.column("network-3d.nodes", "x")
    x, y = visitor.screen_place("network-3d", 0, 0)
    visitor.page.mouse.move(x, y)
    visitor.page.mouse.down()
    visitor.page.mouse.move(x + 120, y, steps=5)
    visitor.page.mouse.up()
    assert np.abs(np.subtract(visitor.column("network-3d.nodes", "x"), before)).max() > 0.3
    # The browser turns the brain itself, and must agree with the library, which does so for figures.
    scene = PlotData(brain).node_info.rotated_scene(
        visitor.model("network-3d.marks", "m.data_source.tags"), "both"
    )
    for layer, as_in_a_figure in (("body", scene.brain_triangles), ("folds", np.array(scene.outlines))):
        across = np.array(visitor.column(f"network-3d.{layer}", "x"), float)
        assert np.nanmean(across) == pytest.approx(as_in_a_figure[..., 0].mean(), abs=1e-3)

    labels = detect(brain, min_size=17, max_size=74).labels
    visitor.choose("Layout", "Matrix")
    visitor.until("network.nodes", "Math.max(...m.data_source.data.x) == 399.5")
    along_diagonal = labels[np.argsort(visitor.column("network.nodes", "x"))]
    assert np.count_nonzero(np.diff(along_diagonal)) == labels.max()  # each community is one block
    visitor.filled("network.image")
    visitor.choose("Layout", "Grouped")
    visitor.until("network.nodes", "Math.max(...m.data_source.data.x) <= 1")
    visitor.choose("Layout", "Force")
    visitor.until("network.nodes", "Math.max(...m.data_source.data.x) > 1")


def test_discs_carry_names_tell_their_ties_and_select_on_a_click(visit):
    visitor, club = visit("?example=karate&layout=discs"), ls.load_example("karate")
    partition = detect(club, min_size=15, max_size=19)
    visitor.filled("network.discs", 2)
    visitor.tab("Communities")
    visitor.rename(0, "<b>$x$</b>")
    visitor.until("network.names", "m.data_source.data.text.includes('<b>$x$</b>')")
    disc = visitor.column("network.discs", "name").index("<b>$x$</b>")
    centre = [visitor.column("network.discs", axis)[disc] for axis in "xy"]
    visitor.page.mouse.move(*visitor.screen_place("network", *centre), steps=3)
    between = club.adjacency().toarray()[partition.labels == 0][:, partition.labels == 1].sum()
    tooltip = visitor.page.locator(".bk-tooltip-content", has_text="Main ties")
    expect(tooltip).to_contain_text(
        re.compile(rf"<b>\$x\$</b>Size {partition.sizes[0]}.*: {between:g}$", re.S)
    )
    visitor.click_chart("network", *centre)
    expect(visitor.part("legend")).to_contain_text(f"<b>$x$</b>, size {partition.sizes[0]}")

    visitor.click("Style")
    visitor.choose("Names", "Hide")
    visitor.until("network.names", "m.data_source.data.text.join('') == ''")
    expect(visitor.field("Edges")).to_have_count(0)
    visitor.choose("Layout", "Grouped")
    visitor.filled("network.slices", 0)
    visitor.filled("network.nodes", 34)
    expect(visitor.field("Edges")).to_be_visible()


def test_a_crowded_network_names_nodes_and_sharpens_on_zoom(new_visitor, tmp_path):
    """A network with too many nodes for dots is drawn as an image, until the user zooms in."""
    network = ls.load_example("planted_partition", n_nodes=6000, groups=20, degree=6)
    points = np.random.default_rng(0).random((6000, 2)) * 100
    network.edges.to_csv(tmp_path / "edges.csv", index=False)
    nodes = network.nodes.assign(label=[f"site {at}" for at in range(6000)], x=points[:, 0], y=points[:, 1])
    nodes.to_csv(tmp_path / "nodes.csv")
    with serving(tmp_path, "--reference", "group") as server:
        visitor = new_visitor().open(server.url)
        visitor.filled("network.image")
        assert visitor.column("network.nodes", "x") == []
        visitor.page.mouse.move(*visitor.screen_place("network", *points[42]), steps=3)
        visitor.filled("network.name")
        named = int(visitor.column("network.name", "text")[0].split()[1])
        assert np.hypot(*(points[named] - points[42])) < 1
        for _ in range(4):
            visitor.page.mouse.wheel(0, -400)
        visitor.until("network.image", "m.data_source.data.dw[0] < 60")
        visitor.filled("network.nodes")
        assert visitor.model("network.image", "m.data_source.data.image[0].shape[1]") > 300


def test_every_tab_fits_a_small_window_in_the_dark(new_visitor, server):
    visitor = new_visitor(size=(1024, 768)).open(server.url)
    visitor.page.get_by_label("Toggle theme").first.click()
    visitor.until("network.wall", "m.glyph.fill_color.value == '#70757c'")
    for chart in ("network", "sizes"):
        visitor.until(chart, "m.background_fill_alpha == 0 || m.background_fill_color != '#ffffff'")
    rightmost = {
        "Overview": "ami-by-resolution",
        "Compare": "right",
        "Range map": "range-map",
        "Steps": "trace-quality",
        "Chance": "chance",
    }
    fits = "box => box?.width > 150 && box.right <= 1024 && box.bottom <= 768"
    for tab, chart in rightmost.items():
        visitor.tab(tab)
        visitor.until(chart, f"({fits})(Bokeh.index.find_one(m)?.el.getBoundingClientRect())")
    visitor.tab("Communities")
    expect(visitor.page.get_by_text("Best match", exact=True)).to_be_in_viewport(ratio=1)


def test_a_right_click_on_a_node_throws_no_error(visit):
    visitor = visit("?example=karate")
    visitor.filled("network.nodes")
    place = visitor.screen_place("network", *(visitor.column("network.nodes", axis)[0] for axis in "xy"))
    visitor.page.mouse.click(*place, button="right")
    visitor.page.evaluate("new Promise(requestAnimationFrame)")
    assert visitor.problems == []
