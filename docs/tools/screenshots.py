"""Take the manual's screenshots in Chromium, and check that the manual quotes the screen correctly.

Run `.venv/bin/python -m docs.tools.screenshots` in the project's folder, after `make chromium`. It follows
the tutorial and the guide to steering step by step, and writes to `docs/images`. Both use bold type only for
what is on the screen, so the run fails if a bold phrase never appeared there. An argument such as `steering`
chooses the pages whose names contain it.
"""

import sys

from playwright.sync_api import expect, sync_playwright
from tests.driving import Visitor, launch_chromium, serving

from . import steering_guide
from .camera import Camera, chart, text
from .groceries import WORKBOOK

WINDOW = (1280, 900)
# What the tutorial calls the communities, from the first row of the table to the last.
NAMES = ["Film night", "Cereal", "Pasta", "Baking", "Toast", "Salad"]


def show_the_brain(visitor: Visitor, camera: Camera) -> None:
    expect(visitor.part("headline")).to_contain_text("plain with")
    visitor.filled("ami-by-resolution.fitted")
    camera.save("explorer")


def open_the_spreadsheet(visitor: Visitor, camera: Camera) -> None:
    visitor.upload("network-file", WORKBOOK.name, WORKBOOK.read_bytes())
    expect(visitor.part("preview")).to_contain_text("48 nodes")
    camera.save("tutorial-preview", visitor.page.get_by_role("dialog"), margin=-2)
    visitor.click("Open")
    expect(visitor.field("Network")).to_contain_text(WORKBOOK.name)
    expect(visitor.part("notice")).to_contain_text("Started at")
    visitor.settled()
    camera.save("tutorial-opened")


def choose_a_range(visitor: Visitor, camera: Camera) -> None:
    visitor.type("Minimum", 6)
    expect(visitor.part("headline")).to_contain_text("7 to 10")
    visitor.settled()
    controls = [visitor.page.locator(".size-slider"), visitor.page.locator(".one-piece")]
    camera.save("tutorial-range", *controls, visitor.field("Minimum"), visitor.field("Maximum"))
    camera.save("tutorial-network", chart(visitor, "network"), margin=-2)
    camera.save("tutorial-figures", visitor.part("headline"), visitor.part("notice"), margin=4)
    camera.save("tutorial-sizes", text(visitor, "Community sizes"), chart(visitor, "sizes"), margin=2)


def ask_for_the_impossible(visitor: Visitor, camera: Camera) -> None:
    visitor.type("Minimum", 10)
    expect(visitor.part("notice")).to_contain_text("cannot be split")
    back = visitor.page.locator("button", has_text="Back to")
    camera.save("tutorial-impossible", visitor.part("notice"), back, margin=2)
    back.click()
    visitor.settled()


def name_the_communities(visitor: Visitor, camera: Camera) -> None:
    visitor.tab("Communities")
    visitor.cells("size").first.click()
    last_member = visitor.page.locator(".members tr").last
    table_top = [visitor.part("communities-caption"), visitor.part("members-title")]
    camera.save("tutorial-members", chart(visitor, "network"), *table_top, last_member)
    visitor.click("Close")
    for row, name in enumerate(NAMES):
        visitor.rename(row, name)
        expect(visitor.part("legend")).to_contain_text(name)
    last_community = visitor.page.locator(".communities tr").last
    camera.save("tutorial-names", visitor.part("communities-caption"), last_community)


def export(visitor: Visitor, camera: Camera) -> None:
    visitor.click("Export")
    expect(text(visitor, "Workspace")).to_be_visible()
    camera.save("tutorial-export", visitor.part("export-status"), visitor.part("shared-columns-note"))
    visitor.close_dialog()


def compare_with_the_aisles(visitor: Visitor, camera: Camera) -> None:
    visitor.choose("Reference", "Aisle")
    visitor.tab("Compare")
    expect(visitor.part("agreement")).to_contain_text("AMI between them")
    camera.save("tutorial-compare", text(visitor, "Flow"), visitor.part("agreement"), margin=4)


STEPS = {
    "tutorial.md": (
        show_the_brain,
        open_the_spreadsheet,
        choose_a_range,
        ask_for_the_impossible,
        name_the_communities,
        export,
        compare_with_the_aisles,
    ),
    "guides/steering.md": steering_guide.STEPS,
}


def main(only: str = "") -> None:
    for page in (page for page in STEPS if only in page):
        with serving() as server, sync_playwright() as playwright:
            visitor = Visitor(launch_chromium(playwright), WINDOW).open(server.url)
            camera = Camera(visitor)
            for step in STEPS[page]:
                step(visitor, camera)
        if phrases := camera.misquoted(page):
            sys.exit(f"{page} quotes what was not on the screen: {phrases}")


if __name__ == "__main__":
    main(*sys.argv[1:])
