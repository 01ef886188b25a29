"""The steps of `guides/steering.md`, for `screenshots.py` to follow."""

import re

from playwright.sync_api import expect
from tests.driving import Visitor

from .camera import DOCS, Camera, text
from .workbooks import DATA


def open_month(visitor: Visitor, month: str) -> None:
    name = f"staff-{month}.xlsx"
    visitor.open_file(name, (DATA / name).read_bytes())


def tick(visitor: Visitor, employee: str) -> None:
    visitor.type("Find", employee)
    visitor.page.get_by_label(f"Choose {employee}").click()


def says(visitor: Visitor, words: str) -> None:
    """Wait until the line below the figures has these words, and nothing is under way."""
    expect(visitor.part("notice")).to_contain_text(words)
    expect(visitor.part("notice")).not_to_contain_text(re.compile("Updating|Quick result|…"))


def start_from_todays_teams(visitor: Visitor, camera: Camera) -> None:
    camera.read()
    open_month(visitor, "march")
    expect(visitor.part("notice")).to_contain_text("Started at")
    visitor.type("Minimum", 8)
    visitor.type("Maximum", 12)
    visitor.settled().unfold("Start and rules")
    visitor.choose("Start from", "Team")
    expect(visitor.part("headline")).to_contain_text("Moves from the start")
    visitor.settled().unfold("Add a bound")
    visitor.choose("In each community", "Count by Role")
    visitor.choose("Category", "Lead")
    for limit in ("At least", "At most"):
        visitor.field(limit).locator("input").fill("1")
    camera.read()
    visitor.click("Add")
    expect(visitor.page.get_by_role("list", name="Rules")).to_contain_text("Lead")
    visitor.settled().tab("Communities")
    visitor.unfold("Add a bound")
    camera.save("steering-start")


def keep_together_and_apart(visitor: Visitor, camera: Camera) -> None:
    for button, pair, report in (
        ("Keep together", ("E001", "E002"), "together"),
        ("Keep apart", ("E046", "E066"), "apart"),
    ):
        for employee in pair:
            tick(visitor, employee)
        camera.read()
        visitor.click(button)
        says(visitor, report)


def move_by_hand(visitor: Visitor, camera: Camera) -> None:
    visitor.type("Find", "E028")
    expect(visitor.page.locator(".edit-bar .bar")).to_contain_text("E028")
    camera.read()
    visitor.click("Move to…")
    visitor.page.locator(".edit-bar .menu button", has_text="Data").click()
    says(visitor, "Broken result")
    camera.save("steering-broken")
    visitor.click("Repair the rest")
    says(visitor, "Edited result")
    camera.read()


def lock_three_teams(visitor: Visitor, camera: Camera) -> None:
    for team in ("Brand", "Legal", "Web"):
        visitor.page.locator(
            ".communities tr", has=visitor.page.locator(f"input[value='{team}'], input[placeholder='{team}']")
        ).locator("td[data-key='size']").click()
        expect(visitor.page.locator(".edit-bar .bar")).to_contain_text(team)
        camera.read()
        visitor.click("Lock community")
        expect(visitor.page.locator(".edit-bar .bar")).to_contain_text("Unlock community")
    visitor.click("Regroup the rest…")
    expect(visitor.page.get_by_text("Freely, with")).to_be_visible()
    camera.read()
    visitor.click("Freely, with no limit on moves")
    says(visitor, "Thorough result")
    camera.read()


def open_next_month(visitor: Visitor, camera: Camera) -> None:
    open_month(visitor, "april")
    card = visitor.page.locator(".carry-over")
    expect(card).to_contain_text("have left")
    camera.save("steering-offer", card, text(visitor, "No, thanks"), text(visitor, "Carry over"))
    visitor.click("Carry over")
    expect(card).to_contain_text("Its result is the start")
    visitor.settled().click("List the moves")
    expect(visitor.part("agreement")).to_be_visible()
    visitor.click("Export")
    expect(text(visitor, "Moves (Excel)")).to_be_visible()
    camera.read()
    (DOCS / "images" / "steering-roster.png").write_bytes(visitor.download("Roster (PNG)"))


STEPS = (start_from_todays_teams, keep_together_and_apart, move_by_hand, lock_three_teams, open_next_month)
