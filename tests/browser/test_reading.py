"""Reading a result: who is in a community, and the figures and the web page that one takes away."""

import json
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from playwright.sync_api import expect

import leidenscope as ls
from driving import detect

# Each label's box on the screen, by the browser's own measure of its text.
_LABEL_BOXES = """(view => {
    const {x, y, text} = m.data_source.data, pen = document.createElement("canvas").getContext("2d")
    pen.font = `11px ${m.glyph.text_font.value}`
    return Array.from(text, (each, at) => [
        each, view.xscale.compute(x[at]), view.yscale.compute(y[at]), pen.measureText(each).width])
})(Bokeh.index.find_one(m))"""


def wait_for_labels(visitor, chart="network"):
    """Wait until a chart has labels and none of them overlap, and return their texts."""
    apart = "([, x, y, width], at) => all.slice(0, at).every(([, a, b, other]) => {})"
    apart = apart.format("Math.abs(x - a) > (width + other) / 2 || Math.abs(y - b) > 12")
    visitor.filled(f"{chart}.labels")
    visitor.until(
        f"{chart}.labels", f"Bokeh.index.find_one(m) && (all => all.every({apart}))({_LABEL_BOXES})"
    )
    return visitor.column(f"{chart}.labels", "text")


def expect_labels(visitor, chart, texts):
    """Wait until a chart has exactly these labels, and none of them overlap."""
    listed = json.dumps("|".join(sorted(texts)))
    visitor.until(f"{chart}.labels", f"[...m.data_source.data.text].sort().join('|') == {listed}")
    wait_for_labels(visitor, chart)


def texts_in(svg):
    """Return the text elements of an SVG file, by their text."""
    return {each.text: each for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")}


def test_members_and_styles_agree_with_networkx_and_the_figure_has_the_zoomed_labels(visit):
    graph, network = nx.les_miserables_graph(), ls.load_example("les_miserables")
    partition = detect(network, min_size=8, max_size=16)
    visitor = visit("?example=les_miserables&tab=Communities")
    before_zoom = wait_for_labels(visitor)
    assert before_zoom[0] == "Valjean"
    inside = dict(graph.subgraph(partition.communities[1]).degree(weight="weight"))
    expect(visitor.cells("name").nth(1).locator("input")).to_have_attribute(
        "placeholder", re.compile(f"^{max(inside, key=inside.get)}, ")
    )
    visitor.cells("size").nth(1).click()
    expect(visitor.cells("inside", "members")).to_have_text(
        [*map(str, sorted(inside.values(), reverse=True))]
    )
    assert set(visitor.cells("name", "members").all_inner_texts()) == inside.keys()
    leaving = [nx.cut_size(graph, inside, other, "weight") for other in partition.communities]
    leaving[1] = 0
    share = max(leaving) / nx.volume(graph, inside, "weight")
    expect(visitor.part("members-summary")).to_contain_text(
        re.compile(rf"go toCommunity {np.argmax(leaving)} \({share:.0%}\)")
    )
    visitor.type("Search", min(inside)[1:].upper())
    expect(visitor.cells("name", "members")).to_have_text([min(inside)])
    visitor.type("Find", "mme")
    expect(visitor.cells("name", "members")).to_have_count(sum("mme" in name.lower() for name in graph))
    visitor.click("Close")

    visitor.click("Style")
    visitor.choose("Edges", "Within communities")
    within = sum(graph.subgraph(each).size() for each in partition.communities)
    visitor.until("network.edges", f"m.data_source.data.alpha.filter(Boolean).length == {within}")
    visitor.choose("Size", "Participation")
    largest = int(partition.roles()["participation"].argmax())
    visitor.until(
        "network.nodes", f"(sizes => sizes[{largest}] == Math.max(...sizes))(m.data_source.data.size)"
    )
    visitor.choose("Size", "Strength")
    visitor.page.mouse.move(
        *visitor.screen_place("network", *(visitor.column("network.nodes", axis)[10] for axis in "xy"))
    )
    for _ in range(3):
        visitor.page.mouse.wheel(0, -200)
    visitor.until("network.labels", f"m.data_source.data.text.some(text => !{before_zoom}.includes(text))")
    visitor.click("Export")
    expect_labels(visitor, "network", texts_in(visitor.download("SVG")).keys() & set(graph))
    width = visitor.model("network", "m.x_range.end - m.x_range.start")
    assert visitor.downloaded_name == "les_miserables_8-16.svg"
    visitor.page.reload()
    visitor.settled().until("network", f"Math.abs((m.x_range.end - m.x_range.start) / {width} - 1) < 0.01")


def test_the_turned_view_and_the_charts_export_as_they_are_shown(visit, brain):
    visitor = visit("?example=brain&min_size=17&max_size=74&layout=rotating&labels=few")
    visitor.filled("ami-by-resolution.points")
    wait_for_labels(visitor, "network-3d")
    before = visitor.column("network-3d.marks", "x")
    visitor.page.mouse.move(*(place := visitor.screen_place("network-3d", 0.9, 0.9)))
    visitor.page.mouse.down()
    visitor.page.mouse.move(place[0] - 150, place[1] + 40, steps=4)
    visitor.page.mouse.up()
    visitor.click("Export")
    texts = texts_in(visitor.download("SVG"))
    expect_labels(visitor, "network-3d", texts.keys() & set(brain.nodes["label"]))
    assert visitor.column("network-3d.marks", "x") != before
    for axis, sign in (("x", 1), ("y", -1)):
        drawn = [sign * float(texts[letter].get(axis)) for letter in "RLAPSI"]
        assert np.corrcoef(drawn, visitor.column("network-3d.marks", axis))[0, 1] == pytest.approx(
            1, abs=1e-3
        )
    for title, expected in (("Community sizes", "With your range"), ("AMI by resolution", "Resolution")):
        visitor.choose_figure(title)
        assert {title, expected} <= texts_in(visitor.download("SVG")).keys()
    visitor.close_dialog()
    for tab, title, chart in (
        ("Compare", "Flow", "flow.bands"),
        ("Range map", "AMI by size", "range-map.cells"),
    ):
        visitor.tab(tab)
        visitor.filled(chart)
        visitor.click("Export")
        visitor.choose_figure(title)
        assert any(text.startswith(title) for text in texts_in(visitor.download("SVG")))
        visitor.close_dialog()

    visitor.tab("Compare")  # a change of network and of tab in one message
    visitor.choose("Network", "Karate")
    expect(visitor.part("network-notes")).to_contain_text("34 nodes")
    visitor.filled("sizes.bars")


def test_the_web_page_works_offline_and_keeps_text_as_text(visit, new_visitor, tmp_path):
    trap = "</script><img src=x onerror=window.sprung=1>$data"
    graph = nx.relabel_nodes(nx.connected_caveman_graph(6, 6), lambda node: f"{trap}{node}")
    visitor = visit("?example=karate")
    visitor.open_file("<b>caves.csv", nx.to_pandas_edgelist(graph).to_csv(index=False))
    visitor.settled().click("Pin")
    for label, value in (("Maximum", 18), ("Minimum", 12), ("Value", 1)):
        visitor.type(label, value)
    expect(visitor.page).to_have_url(re.compile("min_size=12&max_size=18$"))
    expect(visitor.page.locator(".headline .value").first).to_have_text("3")
    visitor.settled().tab("Communities")
    visitor.rename(0, trap)
    visitor.until("network.nodes", "m.data_source.data.group.some(name => name.includes('script'))")
    visitor.click("Export")
    (tmp_path / "page.html").write_bytes(visitor.download("Web page"))
    assert visitor.downloaded_name == "b_caves_12-18.html"

    reader = new_visitor()
    reader.context.set_offline(True)
    (page := reader.page).goto((tmp_path / "page.html").as_uri())
    expect(page.locator("h1")).to_have_text("Communities of <b>caves.csv")
    expect(page.locator("#communities button span").first).to_have_text(trap)
    page.select_option("#result", index=1)
    expect(page.locator("#communities button")).to_have_count(6)
    modularity = nx.community.modularity(graph, [list(graph)[at : at + 6] for at in range(0, 36, 6)])
    expect(page.locator("#figures")).to_contain_text(f"{modularity:.3f}")
    place = dict(zip("xy", page.evaluate("places[0]"), strict=True))
    page.locator("canvas").hover(position=place)
    expect(page.locator("#tip")).to_contain_text(page.evaluate("data.names[0]"))
    page.locator("canvas").click(position=place)
    expect(page.locator("#members td")).to_have_count(6)
    assert page.locator("img").count() == 0 and page.evaluate("window.sprung") is None
    assert reader.serious_findings() == []
