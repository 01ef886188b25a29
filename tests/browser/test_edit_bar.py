"""Editing a result in the browser: by pointer, by keyboard, and through a reload."""

import numpy as np
from playwright.sync_api import expect

import leidenscope as ls
from driving import detect


def place_of(visitor, node):
    x, y = (visitor.column("network.nodes", axis)[node] for axis in "xy")
    return visitor.screen_place("network", x, y)


def test_a_result_is_edited_repaired_undone_and_reloaded(visit):
    visitor = visit("?example=karate&min_size=17&max_size=17&layout=grouped")
    page, notice, bar = visitor.page, visitor.part("notice"), visitor.page.locator(".edit-bar .bar")
    found = detect(ls.load_example("karate"), min_size=17, max_size=17)
    colors = visitor.drawn_as(found)
    expect(page.get_by_role("button", name="Undo")).to_have_count(0)
    expect(bar).to_have_count(0)

    # A click marks a node, and the bar moves it.
    page.mouse.click(*place_of(visitor, 8))
    visitor.click("Move to…")
    page.locator(".edit-bar .menu button").first.click()
    expect(notice).to_contain_text("Broken result")
    labels = np.where(np.arange(34) == 8, 1 - found.labels, found.labels)
    moved = ls.evaluate(found.network, labels)
    assert visitor.drawn_as(moved)[8] == colors[found.labels != found.labels[8]][0]
    visitor.shows(moved)
    visitor.filled("network.offending", 34)
    visitor.click("Repair the rest")
    expect(notice).to_contain_text("Edited result")
    page.keyboard.press("Control+z")
    expect(notice).to_contain_text("Undone: Repair the rest")
    page.keyboard.press("Control+Shift+z")
    expect(notice).to_contain_text("Redone: Repair the rest")

    # The keyboard ticks two members, and Tab leads from the list to the bar.
    page.locator(".members tbody tr").first.focus()
    for key in ("Space", "ArrowDown", "Space"):
        page.keyboard.press(key)
    expect(bar).to_contain_text("Keep together")
    visitor.filled("network.chosen", 2)
    for key in ("Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(notice).to_contain_text("Kept together")

    # A lasso chooses the nodes inside it.
    visitor.click("Choose nodes")
    visitor.until("network", "m.toolbar.active_drag?.type == 'LassoSelectTool'")
    visitor.click("Clear")
    visitor.filled("network.chosen", 0)
    x, y = (np.array(visitor.column("network.nodes", axis)) for axis in "xy")
    left, top = np.subtract(visitor.screen_place("network", x.min(), y.max()), 3)
    middle, bottom = np.add(visitor.screen_place("network", np.median(x), y.min()), (0, 3))
    page.mouse.move(left, top)
    page.mouse.down()
    for corner in ((middle, top), (middle, bottom), (left, bottom)):
        page.mouse.move(*corner, steps=3)
    page.mouse.up()
    visitor.filled("network.chosen", 17)

    edited = visitor.colors().tolist()
    page.reload()
    expect(notice).to_contain_text("Edited result")
    visitor.filled("network.nodes", 34)
    assert visitor.colors().tolist() == edited
