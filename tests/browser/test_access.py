"""The page can be used on a phone, in a small window, by keyboard and with a screen reader."""

import re

from playwright.sync_api import expect

from driving import detect

# The top, bottom, left and right of the figure `m` in the window.
_BOX = "(b => [b.top, b.bottom, b.left, b.right])(Bokeh.index.find_one(m).el.getBoundingClientRect())"


def test_a_phone_has_the_slider_and_the_picture_together(new_visitor, server, karate):
    visitor = new_visitor(size=(390, 844)).open(server.url, "?example=karate")
    slider = visitor.page.locator(".phone-slider")
    expect(slider).to_be_in_viewport(ratio=1)
    visitor.filled("network.labels")
    top, bottom, left, right = visitor.model("network", _BOX)
    assert top > slider.bounding_box()["y"] and bottom <= 844 and left >= 0 and 300 < right <= 390
    slider.locator("input").last.press("ArrowRight")
    visitor.shows(detect(karate, min_size=15, max_size=20))
    visitor.part("headline").hover()
    visitor.page.mouse.wheel(0, 2000)  # a script could scroll even what a finger cannot
    expect(visitor.page.locator(".enlarge-ami-by-resolution button")).to_be_in_viewport()
    visitor.page.locator(".main-scroll").evaluate("element => element.scrollTo(0, 0)")

    visitor.page.locator("button", has_text="Lessons").click()
    visitor.page.locator("li", has_text="resolution limit").click()
    expect(visitor.part("lesson-text")).to_be_in_viewport(ratio=1)
    expect(visitor.page.get_by_role("button", name="Next")).to_be_in_viewport(ratio=1)
    assert visitor.part("lesson-text").bounding_box()["width"] > 300


def test_a_chart_is_enlarged_by_its_button_or_by_a_lesson_that_can_be_reset(new_visitor, server):
    visitor = new_visitor(size=(1024, 768)).open(server.url, "?example=karate")
    visitor.page.locator(".enlarge-ami-by-resolution button").click()
    visitor.until("ami-by-resolution", "m.inner_height > 300")
    visitor.page.locator("button", has_text="Lessons").click()
    visitor.page.locator("li", has_text="does not control sizes").click()
    visitor.until("sizes", "m.inner_height > 220")
    visitor.type("Value", 0)
    expect(visitor.part("headline")).to_contain_text("Modularity at resolution 01.000")
    expect(visitor.part("lesson-text")).to_contain_text(re.compile("With your changes.* is 1.000"))
    visitor.click("Reset")
    expect(visitor.part("lesson-text")).to_contain_text("Suppose you want")


def test_the_keyboard_reaches_everything_and_axe_finds_nothing_serious(visit):
    visitor = visit("?example=les_miserables")
    page = visitor.page
    handles = page.locator(".size-slider input")
    for handle, size in zip(handles.all(), ("8", "16"), strict=True):
        expect(handle).to_have_attribute("aria-valuetext", size)
    expect(page.locator(".resolution-slider input")).to_have_attribute("aria-valuetext", "1")
    focused_label = """() => {
        let element = document.activeElement
        while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement
        return (element.labels?.[0] ?? element).textContent.trim()
    }"""
    # Tab through the whole page, and open each folded section on the way.
    reached = []
    for _ in range(70):
        page.keyboard.press("Tab")
        reached.append(page.evaluate(focused_label))
        if reached[-1] in ("Suggest a range", "Advanced", "Style") and reached.count(reached[-1]) == 1:
            page.keyboard.press("Enter")
            shown = {
                "Suggest a range": page.locator("button", has_text="From brain atlases"),
                "Advanced": visitor.field("Seed"),
                "Style": visitor.field("Edges"),
            }
            expect(shown[reached[-1]]).to_be_visible()
    wanted = {
        "downloadExport",
        "Open a file…",
        "Minimum",
        "From brain atlases",
        "Seed",
        "Overview",
        "Pin",
        "Find",
        "Style",
    }
    assert wanted - set(reached) == set()
    assert visitor.serious_findings() == []

    visitor.tab("Communities")
    visitor.cells("size").first.locator("..").press("Enter")
    expect(visitor.cells("name", "members").first).to_be_visible()
    assert visitor.serious_findings() == []
    visitor.context.grant_permissions(["clipboard-read"])
    visitor.click("Export")
    visitor.click("Copy link")
    expect(visitor.part("copied")).to_contain_text("Copied")
    expect(page).to_have_url(re.compile("tab=Communities"))
    assert page.evaluate("navigator.clipboard.readText()") == page.url
    assert visitor.serious_findings() == []
