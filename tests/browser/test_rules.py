"""The section “Start and rules”, used as a newcomer would."""

import re

from playwright.sync_api import expect


def test_a_start_a_bound_and_rules_from_a_file_are_listed_refused_and_removed(visit):
    visitor = visit("?example=karate&min_size=5&max_size=20&tab=Communities")
    page, rules = visitor.page, visitor.page.get_by_role("list", name="Rules").locator("li")
    visitor.unfold("Start and rules")
    visitor.choose("Start from", "club")
    n_moved = page.locator(".headline .value").nth(5)
    expect(n_moved).to_have_text("0")
    expect(visitor.part("move-notes")).to_contain_text("The orange dot is your result")
    curve = visitor.column("moves.points", "y")
    assert curve == sorted(curve) and curve[-1] > curve[0]
    page.locator(".move-slider input").press("ArrowRight")
    expect(n_moved).to_have_text("1")

    visitor.unfold("Add a bound")
    visitor.type("At most", 17)
    expect(rules).to_have_text([re.compile("Each community has at most 17 of club: Mr. Hi")])
    expect(visitor.cells("bound 0")).to_have_count(2)

    visitor.choose("Move at most", "As few as possible")
    visitor.upload("rules-file", "rules.csv", "fixed in,<i>New</i>,4,10\napart,4,10\n")
    expect(rules.filter(has_text="Conflict")).to_have_count(2)
    page.get_by_role("button", name="Remove: Locked in <i>New</i>: ").click()
    expect(page.get_by_text("Start and rules: from club, 2 rules")).to_be_visible()
    visitor.settled().click("List the moves")
    expect(visitor.cells("name", "moves")).to_have_text([re.compile("^(4|10)$")])
