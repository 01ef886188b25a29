"""A neuroscientist's way from a correlation matrix to a figure of named communities on the cortex."""

import io
import re
from xml.etree import ElementTree

import numpy as np
from playwright.sync_api import expect

import leidenscope as ls
from driving import best_scale, detect

_CLICKS_IN_FILE_DIALOG = 2  # on the file and on the button, which the page cannot count


def test_a_matrix_becomes_a_named_figure_in_under_ten_clicks_and_stays_adjustable(visit, tmp_path):
    yeo = ls.as_network(np.ones((100, 100)), atlas="schaefer100").nodes["yeo7"]
    random = np.random.default_rng(0)
    series = random.normal(size=(7, 400))[yeo.factorize()[0]] + random.normal(size=(100, 400))
    np.savetxt(path := tmp_path / "fc.csv", np.corrcoef(series), delimiter=",")
    visitor = visit("?example=karate")
    page = visitor.page
    page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => { clicks++ }, true)")

    with page.expect_file_chooser() as chooser:
        page.get_by_text("Open a file…").click()
    chooser.value.set_files(path)
    expect(visitor.part("preview")).to_contain_text(re.compile("could be .*Schaefer 100.*7-network order"))
    expect(visitor.part("preview")).not_to_contain_text("yeo7")
    visitor.click("Use Schaefer 100")
    expect(visitor.part("preview")).to_contain_text("yeo7")
    visitor.click("Open")
    options = best_scale(ls.read_network(path))
    whole = detect(ls.read_network(path), **options)
    visitor.shows(whole)
    expect(visitor.field("Layout")).to_contain_text("Surface")
    visitor.tab("Communities")
    visitor.click("Name after the reference")
    expect(visitor.part("legend")).to_contain_text("DefaultVisual")
    visitor.click("Export")
    figure = ElementTree.parse(io.BytesIO(visitor.download("SVG")))
    assert page.evaluate("clicks") + _CLICKS_IN_FILE_DIALOG < 10
    legend = {f"{name} ({count})" for name, count in yeo.value_counts().items()}
    assert legend | {"L", "R"} <= {text.strip() for text in figure.getroot().itertext()}
    expect(visitor.part("snippet")).to_contain_text("read_network('fc.csv', atlas='schaefer100')")
    visitor.close_dialog()

    # The edges and the atlas can still be changed, and Back undoes each change.
    colors = visitor.drawn_as(whole)
    page.mouse.move(*(start := visitor.handle("share-slider")))
    page.mouse.down()
    page.mouse.move(start[0] - 60, start[1], steps=6)
    page.mouse.up()
    page.wait_for_url(re.compile("keep_strongest"))
    share = float(visitor.field("Keep %").locator("input").input_value())
    thinned = detect(ls.read_network(path, keep_strongest=share), **options)
    visitor.shows(thinned)
    assert thinned.modularity > whole.modularity and (visitor.drawn_as(thinned) == colors).all()
    page.go_back()
    visitor.shows(whole)
    visitor.click("Remove Schaefer 100")
    expect(visitor.part("atlas-offer")).to_contain_text("7-network order")
    expect(visitor.field("Reference")).to_contain_text("None")
    page.go_back()
    expect(visitor.field("Layout")).to_contain_text("Surface")
    expect(visitor.part("network-notes")).to_contain_text("Schaefer 100")
