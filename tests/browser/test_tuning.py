"""Changing the settings in the page, where every view must agree with the library."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import leidenscope as ls
from driving import detect
from leidenscope_explorer.study.display.members import moved_nodes


def test_the_first_screen_and_a_drag_agree_with_the_library(visit, brain):
    visitor = visit()
    expect(visitor.page.get_by_text("moved")).to_have_count(0)
    page, yeo = visitor.page, brain.nodes["yeo7"]
    first, plain = detect(brain, min_size=17, max_size=74), ls.detect(brain)
    visitor.shows(first)
    expect(visitor.part("headline")).to_contain_text(
        f"{ls.ami(first, yeo):.3f}plain {ls.ami(plain, yeo):.3f}"
    )
    expect(visitor.part("headline")).to_contain_text(f"{1 - first.modularity / plain.modularity:.1%}")
    colors = visitor.drawn_as(first)
    # Plain Leiden with as many communities as the result comes last, and a little later.
    visitor.filled("sizes.bars", 2 * len(first.sizes) + len(plain.sizes))
    heights = visitor.column("sizes.bars", "top")
    assert heights[: -len(first.sizes)] == [*first.sizes, *plain.sizes]
    assert sum(heights[-len(first.sizes) :]) == brain.n_nodes
    visitor.filled("network.parcels")
    visitor.until("ami-by-resolution.points", "m.data_source.get_length() == 56")
    resolutions = visitor.model("ami-by-resolution.range", "Array.from(m.data_source.data.xs[0])")
    swept = ls.sweep_resolution(
        brain, resolutions, min_size=17, max_size=74, pieces="avoid", reference="yeo7"
    )
    # At the current resolution the curves pass through the thorough result, not the sweep's quick one.
    for layer, column in (("ami-by-resolution.range", "ami"), ("sizes-by-resolution.range", "size_mean")):
        swept.loc[resolutions.index(1), column] = (
            ls.ami(first, yeo) if column == "ami" else first.sizes.mean()
        )
        assert visitor.model(layer, "Array.from(m.data_source.data.ys[0])") == pytest.approx(
            swept[column].tolist()
        )

    # A held slider gives previews, and its release the thorough one. The zoom and most colours stay.
    full_width = visitor.model("network", "m.x_range.end - m.x_range.start")
    page.mouse.move(*visitor.screen_place("network", 0, 0))
    page.mouse.wheel(0, -300)
    visitor.until("network", f"m.x_range.end - m.x_range.start < {0.9 * full_width}")
    x, y = visitor.handle("size-slider", 1)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 12, y, steps=8)
    expect(visitor.part("notice")).to_contain_text("Preview")
    page.wait_for_timeout(1500)
    smallest, largest = visitor.size_range()
    assert smallest == 17 and largest > 74
    expect(page.locator(".headline .value").nth(1)).to_contain_text(f"to {largest}")
    expect(visitor.part("notice")).to_contain_text("Preview")
    page.mouse.up()
    second = detect(brain, min_size=17, max_size=largest)
    visitor.settled().shows(second)
    assert (visitor.drawn_as(second) == colors).mean() > 0.6
    assert visitor.model("network", "m.x_range.end - m.x_range.start") < 0.9 * full_width
    moved = moved_nodes(first.labels, second.labels)
    expect(visitor.part("moved")).to_contain_text(f"{moved.sum()} nodes moved")
    visitor.click("Highlight")
    expect(visitor.part("legend")).to_contain_text(f"Highlighted: the {moved.sum()} nodes")
    visitor.click("Show all")

    visitor.click_chart("ami-by-resolution", 3, 0.5)
    expect(visitor.field("Value").locator("input")).to_have_value(re.compile(r"^(2\.9|3|3\.1)$"))
    resolution = float(visitor.field("Value").locator("input").input_value())
    final = detect(brain, min_size=17, max_size=largest, resolution=resolution)
    visitor.shows(final)
    visitor.settled().click("Export")
    saved = pd.read_csv(io.BytesIO(visitor.download("CSV")), dtype={"node": str})
    # The page's communities keep their numbers through a drag, and the library's go by size.
    assert saved["node"].tolist() == final.to_frame()["node"].tolist()
    assert pd.factorize(saved["community"])[0].tolist() == pd.factorize(final.labels)[0].tolist()
    columns = ["label", "yeo7"]
    assert saved[columns].to_numpy().tolist() == brain.nodes[columns].to_numpy().tolist()


def test_remedies_suggested_ranges_and_advanced_options_reach_the_search(visit, karate):
    visitor = visit("?example=karate&min_size=12&max_size=17")
    visitor.type("Maximum", 16)
    expect(visitor.part("notice")).to_contain_text("Stale picture34 nodes cannot be split")
    visitor.shows(detect(karate, min_size=12, max_size=17))
    expect(visitor.page.get_by_role("button", name="Back to 12 to 17")).to_be_visible()
    visitor.click("Use 11 to 16")
    visitor.settled().shows(detect(karate, min_size=11, max_size=16))

    visitor.unfold("Suggest a range")
    visitor.click("From the reference")
    expect(visitor.part("notice")).to_contain_text("flatters AMI")
    assert visitor.size_range() == [17, 17]
    visitor.click("From brain atlases")
    visitor.shows(detect(karate, min_size=1, max_size=6))
    visitor.type("To %", 50)
    visitor.click("From these percentages")
    options = {"min_size": 2, "max_size": 17}
    visitor.shows(detect(karate, **options))

    visitor.unfold("Advanced")
    visitor.choose("Number", "Exactly")
    visitor.type("Count", 9)
    visitor.type("Seed", 5)
    visitor.choose("Quality", "Constant Potts")
    visitor.shows(detect(karate, **options, n_communities=9, seed=5, quality="cpm"))
    expect(visitor.page).to_have_url(re.compile("seed=5.*n_communities=9.*quality=cpm"))
    visit("?" + visitor.page.url.split("?")[1]).shows(
        detect(karate, **options, n_communities=9, seed=5, quality="cpm")
    )
    visitor.click("How good is this?")
    expect(visitor.part("view-error")).to_contain_text("does not handle CPM")


def test_a_community_can_be_selected_in_every_view_and_keeps_its_name(visit):
    network = ls.load_example("les_miserables")
    partition = detect(network, min_size=8, max_size=16)
    visitor = visit("?example=les_miserables")
    visitor.filled("network.nodes", 77)

    def expect_highlighted(community):
        expected = (partition.labels == community).astype(int).tolist()
        visitor.until(
            "network.nodes", f"{expected}.every((on, at) => on == (m.data_source.data.alpha[at] == 1))"
        )

    visitor.click_chart("sizes", 1.5 / len(partition.sizes), 3)
    expect_highlighted(1)
    visitor.type("Find", "napol")
    expect_highlighted(partition.labels[network.nodes.index.get_loc("Napoleon")])
    visitor.until("network.labels", "m.data_source.data.text[0] == 'Napoleon'")

    visitor.tab("Communities")
    expect(visitor.cells("size")).to_have_text(list(map(str, partition.sizes)))
    visitor.cells("size").first.click()
    expect_highlighted(0)
    node = int(np.flatnonzero(partition.labels == 2)[0])
    place = [visitor.column("network.nodes", axis)[node] for axis in "xy"]
    visitor.click_chart("network", *place)
    expect_highlighted(2)
    expect(visitor.cells("size").nth(2).locator("..")).to_have_attribute("aria-current", "true")
    expect(visitor.page.locator(".bk-tooltip-content").first).to_contain_text(network.nodes.index[node])

    visitor.rename(2, "The inn")
    visitor.until("network.nodes", f"m.data_source.data.group[{node}] == 'The inn'")
    visitor.type("Minimum", 7)
    visitor.shows(detect(network, min_size=7, max_size=16))
    visitor.settled().until("network.nodes", f"m.data_source.data.group[{node}] == 'The inn'")
    visitor.choose("Network", "Karate")
    expect(visitor.part("network-notes")).to_contain_text("34 nodes")
    visitor.tab("Communities")
    expect(visitor.cells("match")).to_have_count(2)
    visitor.choose("Network", "Les Mis")
    sizes = detect(network, min_size=7, max_size=16).sizes
    expect(visitor.cells("size")).to_have_text(list(map(str, sizes)))
    for order in ("descending", "ascending"):
        visitor.page.locator(".communities th button", has_text="Size").click()
        expect(visitor.page.locator(f".communities th[aria-sort={order}]")).to_have_text("Size")
    expect(visitor.cells("size")).to_have_text(list(map(str, sorted(sizes))))


def test_compare_the_range_map_and_stability_show_what_the_library_finds(visit, karate):
    visitor = visit("?example=karate")
    pinned, current = detect(karate, min_size=15, max_size=19), detect(karate, min_size=6, max_size=19)
    visitor.click("Pin")
    visitor.type("Minimum", 6)
    visitor.shows(current)
    visitor.tab("Compare")
    expect(visitor.part("agreement")).to_contain_text(f"{ls.ami(current, pinned):.3f}")
    visitor.drawn_as(current, "left")
    visitor.drawn_as(pinned, "right")
    assert visitor.column("left.nodes", "x") == visitor.column("right.nodes", "x")
    flows = sorted(int(name.split()[0]) for name in visitor.column("flow.bands", "name"))
    assert flows == sorted(pd.DataFrame({"a": current.labels, "b": pinned.labels}).value_counts())
    moved = 34 - sum(pd.crosstab(current.labels, pinned.labels).max())
    expect(visitor.cells("name", "moves")).to_have_count(moved)
    visitor.choose("Left", "Reference")
    expect(visitor.part("agreement")).to_contain_text(f"{ls.ami(karate.nodes['club'], pinned):.3f}")
    visitor.click("Unpin")
    expect(visitor.part("agreement")).to_contain_text("1.000")

    visitor.tab("Range map")
    expect(visitor.part("range-map-caption")).to_contain_text("Click a range")
    ranges = [tuple(map(int, text.split(" to "))) for text in visitor.column("range-map.cells", "range")]
    table = ls.sweep_ranges(karate, ranges, pieces="avoid", reference="club")
    layers = (visitor.column(f"range-map.on_{ground}", "text") for ground in ("light", "dark", "empty"))
    assert list(map("".join, zip(*layers, strict=True))) == [
        f"{ami:.2f}".replace("nan", "×") for ami in table["ami"]
    ]
    cell = table.query("feasible and min_size == 3 and max_size < 10").index[-1]
    visitor.click_chart("range-map", *(visitor.column("range-map.on_empty", axis)[cell] for axis in "xy"))
    visitor.shows(detect(karate, min_size=3, max_size=ranges[cell][1]))

    visitor.choose("Colour by", "Stability")
    visitor.click("Zoom in")
    visitor.until("range-map.cells", "m.data_source.data.range.every(text => !text.endsWith(' to 34'))")
    expect(visitor.part("range-map-caption")).to_contain_text(re.compile("5 seeds.*Click a range"))
    ranges = [tuple(map(int, text.split(" to "))) for text in visitor.column("range-map.cells", "range")]
    expected = ls.sweep_ranges(karate, [(3, 7)], pieces="avoid", seeds=5)["stability"].mean()
    assert f"stability {expected:.3f}" in visitor.column("range-map.cells", "detail")[ranges.index((3, 7))]
    visitor.click("Zoom out")
    suggested = ls.suggest_ranges(karate)
    visitor.filled("range-map.scales", len(suggested))
    visitor.unfold("Suggest a range")
    visitor.page.locator(".scale-button button").first.click()
    visitor.shows(detect(karate, **suggested.iloc[0, :3]))

    visitor.choose("Colour", "Stability")
    expect(visitor.part("legend")).to_contain_text(re.compile("mean AMI.*uncertain"))
    assert all(name.startswith("Stability") for name in visitor.column("network.nodes", "group"))


def test_the_exact_solver_proves_stops_and_offers_better(visit, karate):
    visitor = visit("?example=karate&min_size=5&max_size=7&method=penalty")
    best = ls.detect(karate, min_size=5, max_size=7)
    assert detect(karate, min_size=5, max_size=7, method="penalty").modularity < best.modularity
    visitor.click("How good is this?")
    expect(visitor.part("proof")).to_contain_text("of the best possible")
    visitor.click("Use the better partition")
    visitor.shows(best)
    expect(visitor.part("proof")).to_contain_text("Optimal")

    visitor.choose("Network", "Brain")
    expect(visitor.part("network-notes")).to_contain_text("400 nodes")
    visitor.settled().click("How good is this?")
    expect(visitor.part("proof")).to_contain_text("Proving")
    visitor.click("Stop")
    expect(visitor.part("proof")).to_contain_text(re.compile(r"Within \d+\.\d% of the best possible"))


def test_numbers_are_read_as_people_type_them_or_refused_with_the_reason(visit, karate):
    visitor = visit("?example=karate")
    visitor.type("Maximum", "1e9")
    visitor.type("Value", "0,5")
    expected = detect(karate, min_size=15, max_size=10**9, resolution=0.5)
    expect(visitor.page).to_have_url(re.compile(r"max_size=1000000000&resolution=0\.5$"))
    for typed, reason in (("many", "not a number. Still 15."), ("-3", "least is 0"), ("2.5", "whole number")):
        visitor.type("Minimum", typed)
        expect(visitor.field("Minimum").locator("..")).to_contain_text(reason)
        expect(visitor.field("Minimum").locator("input")).to_have_value(typed)
    visitor.settled().shows(expected)
    for _ in range(5):
        visitor.field("Minimum").get_by_label("Less").click()
    expect(visitor.field("Minimum").locator("input")).to_have_value("10")
    expect(visitor.field("Minimum").locator("..")).not_to_contain_text("Still")


def test_the_switch_keeps_communities_in_one_piece_and_the_proof_stays_true(visit, karate):
    options = {"min_size": 3, "max_size": 5}
    connected, free = detect(karate, **options), ls.detect(karate, **options)
    assert not connected.disconnected and free.disconnected and free.modularity > connected.modularity
    visitor = visit("?example=karate&min_size=3&max_size=5")
    switch = visitor.page.locator(".one-piece input")
    expect(switch).to_be_checked()
    visitor.shows(connected)
    visitor.click("How good is this?")
    expect(visitor.part("proof")).to_contain_text(f"{free.modularity:.4f}, is in pieces")
    expect(visitor.page.get_by_text("Use the better partition")).to_be_hidden()
    switch.click()
    visitor.shows(free)
    expect(visitor.part("notice")).to_contain_text("in more than one piece")
    expect(visitor.page).to_have_url(re.compile("pieces=allow"))

    visitor.page.goto(visitor.page.url.split("?")[0] + "?example=karate&min_size=2&max_size=2&pieces=forbid")
    expect(visitor.part("notice")).to_contain_text("No result")
    visitor.click("Allow pieces where needed")
    visitor.settled().shows(detect(karate, min_size=2, max_size=2))


def test_a_widget_does_not_pass_off_an_outdated_value_as_input(visit):
    """A second value arrives after React has drawn the first, and before it has run the effects of that."""
    visitor = visit("?example=karate")
    low, _ = visitor.size_range()
    handle = visitor.page.locator(".size-slider .MuiSlider-thumb input").first
    kept = handle.evaluate(
        """async handle => {
            const models = [...Bokeh.documents[0].all_models], now = performance.now.bind(performance)
            const slider = models.find(each => each.data?.label == "Size range").data
            const second = slider.value, first = [second[0] + 1, second[1]]
            const draw = (value, disabled) => new Promise(drawn => {
                new MutationObserver(drawn).observe(handle, {attributeFilter: ["aria-valuenow"]})
                slider.setv({value, disabled}, {sync: false})
                slider.properties.value.change.connect(() => slider.value === first && drawn())  // an echo
            })
            // React puts off its effects only if drawing took 5 ms, so the clock jumps once it has drawn.
            performance.now = () => now() + (handle.ariaValueNow == first[0] ? 10 : 0)
            await draw(first, true)
            await draw(second, false)
            delete performance.now
            return slider.value === second && !slider.disabled
        }"""
    )
    assert kept
    handle.press("ArrowRight")
    expect(visitor.field("Minimum").locator("input")).to_have_value(str(low + 1))
