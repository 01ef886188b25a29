"""A user picks a community's colour by keyboard, finds it everywhere, and takes it back."""

from playwright.sync_api import expect

from driving import NODE_COLORS
from leidenscope.plotting.colors import FIRST_COLORS


def test_a_colour_is_picked_by_keyboard_survives_a_reload_and_is_taken_back(visit):
    visitor = visit("?example=karate&tab=Communities")
    expect(visitor.part("legend")).to_contain_text("Mr. HiOfficer")
    visitor.filled("network.nodes")
    automatic, picked = visitor.colors()[0], FIRST_COLORS["Pink"]
    cell = visitor.cells("color").first
    swatch = cell.get_by_role("button", name="Change the colour")
    swatch.focus()
    for key in ("Enter", "Escape", "Enter", *["ArrowRight"] * 3, "Enter"):
        visitor.page.keyboard.press(key)
    visitor.until("network", f"{NODE_COLORS}[0] == '{picked}'")
    expect(swatch).to_be_focused()
    expect(visitor.part("members-title")).to_be_hidden()  # the keys did not select the row

    swatch.click()
    cell.get_by_label("Other…").fill("#123456")
    visitor.until("network", f"{NODE_COLORS}[0] == '#123456'")
    visitor.page.reload()
    visitor.settled().until("network", f"{NODE_COLORS}[0] == '#123456'")
    swatch.click()
    cell.get_by_role("button", name="Automatic").click()
    visitor.until("network", f"{NODE_COLORS}[0] == '{automatic}'")
