"""The layout that draws a brain network as parcels on the cortical surface."""

import io

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from playwright.sync_api import expect

from driving import detect
from leidenscope.plotting.plot_data import PlotData

NAME_WITH_HTML = "<img src=x onerror=alert(1)>"


def test_the_surface_shows_names_selects_compares_and_goes_into_a_web_page(
    visit, new_visitor, brain, tmp_path
):
    visitor, partition = visit(), detect(brain, min_size=17, max_size=74)
    page, colors = visitor.page, visitor.drawn_as(partition)
    scene, node = PlotData(brain).scene("surface", "both", None, None), 165
    label, community = brain.nodes["label"].iloc[node], partition.labels[node]
    x, y = visitor.screen_place("network", *scene.points[node])
    pixel = imread(io.BytesIO(page.screenshot()))[round(y), round(x), :3]
    rgb = np.array(to_rgb(colors[node]))
    assert pixel / pixel.max() == pytest.approx(rgb / rgb.max(), abs=0.05)  # the shading only darkens it

    visitor.tab("Communities")
    visitor.rename(community, NAME_WITH_HTML)
    visitor.until("network.parcels", f"m.glyph.fill_color.transform.tags[1].includes('{NAME_WITH_HTML}')")
    visitor.click_chart("network", 0, 0)
    visitor.tab("Overview")
    visitor.click("Export")
    (tmp_path / "brain.html").write_bytes(visitor.download("Web page"))
    visitor.close_dialog()
    page.mouse.move(*visitor.screen_place("network", *scene.points[node]), steps=3)
    expect(page.locator(".bk-tooltip-content").first).to_have_text(label + NAME_WITH_HTML)

    def expect_highlighted(nodes):
        opaque = "m.glyph.fill_color.transform.palette.map(color => +color.endsWith('ff')).join('')"
        visitor.until("network.parcels", f"{opaque} == '{''.join(map(str, nodes.astype(int)))}'")

    visitor.click_chart("network", *scene.points[node])
    expect_highlighted(partition.labels == community)
    visitor.choose("Side", "Right")
    visitor.until("network.parcels", "Math.min(...m.data_source.data.node) == 200")
    visitor.tab("Compare")
    visitor.drawn_as(partition, "left")

    reader = new_visitor().page
    reader.goto((tmp_path / "brain.html").as_uri())
    reader.wait_for_function("parcels.length > 400")
    across, up = reader.evaluate(f"places[{node}]")
    reader.locator("canvas").hover(position={"x": across, "y": up})
    expect(reader.locator("#tip")).to_contain_text(label)
