"""Next month's file is offered the work on this month's, which can also be fetched after declining."""

import re
from pathlib import Path

from playwright.sync_api import expect

DATA = Path(__file__).parents[2] / "docs" / "data"


def test_the_offer_outlasts_a_reload_and_a_no_is_not_final(visit):
    visitor = visit("?example=karate")
    page, card = visitor.page, visitor.page.locator(".carry-over")
    visitor.open_file("<i>march.xlsx", (DATA / "staff-march.xlsx").read_bytes())
    visitor.type("Minimum", 8)
    visitor.type("Maximum", 12)
    expect(page).to_have_url(re.compile("min_size=8&max_size=12"))
    visitor.settled().open_file("april.xlsx", (DATA / "staff-april.xlsx").read_bytes())
    expect(card).to_contain_text(re.compile(r"<i>march\.xlsx \(\d.+3 nodes are new, and 2 have left"))
    page.reload()
    visitor.settled().click("No, thanks")
    expect(card).to_have_count(0)
    visitor.click("has room…")
    expect(page.locator(".kept-entry")).to_contain_text(["april.xlsx", "march.xlsx"])
    visitor.click("Carry over")
    expect(card).to_contain_text("Its result is the start")
    assert visitor.settled().size_range() == [8, 12]
    visitor.click("Close")
    expect(card).to_have_count(0)
