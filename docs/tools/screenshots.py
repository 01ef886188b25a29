"""Take the manual's screenshots in Chromium, and check that the tutorial quotes the screen correctly.

Run `.venv/bin/python -m docs.tools.screenshots` in the project's folder, after `make chromium`. It follows
the tutorial step by step and writes to `docs/images`. The tutorial uses bold type only for what is on the
screen, so the run fails if a bold phrase never appeared there.
"""

import io
import re
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, expect, sync_playwright
from tests.driving import Visitor, launch_chromium, serving

from .groceries import WORKBOOK

DOCS = Path(__file__).parents[1]
WINDOW = (1280, 900)
MARGIN = 8  # pixels that are kept around the parts in a picture
SETTLING_MS = 4000  # for charts to be drawn and for tooltips to fade, of which the page gives no sign
# What the tutorial calls the communities, from the first row of the table to the last.
NAMES = ["Film night", "Cereal", "Pasta", "Baking", "Toast", "Salad"]
# Panel puts each component in a shadow root, which `innerText` does not enter.
PAGE_TEXT = """() => {
    const textOf = node => {
        if (node.nodeType == Node.TEXT_NODE) return node.data
        if (["STYLE", "SCRIPT"].includes(node.tagName)) return ""
        const children = [...node.shadowRoot?.childNodes ?? [], ...node.childNodes]
        return (node.tagName == "INPUT" ? ` ${node.value} ` : "") + children.map(textOf).join("")
    }
    return textOf(document.body)
}"""


class Camera:
    """Saves pictures of a page, and keeps all the text that the page had when they were taken."""

    def __init__(self, visitor: Visitor) -> None:
        self._page = visitor.page
        self.text_seen = ""

    def save(self, name: str, *parts: Locator, margin: int = MARGIN) -> None:
        """Save the smallest rectangle that holds these parts, or the whole window if none is given.

        A negative margin cuts into the parts, which removes rounded corners and the edges of neighbours.
        """
        self._page.mouse.move(0, 0)
        self._page.wait_for_timeout(SETTLING_MS)
        self.text_seen += " ".join(self._page.evaluate(PAGE_TEXT).split())
        picture = Image.open(io.BytesIO(self._page.screenshot())).convert("RGB")
        if parts:
            boxes = [part.bounding_box() for part in parts]
            left = min(box["x"] for box in boxes) - margin
            top = min(box["y"] for box in boxes) - margin
            right = max(box["x"] + box["width"] for box in boxes) + margin
            bottom = max(box["y"] + box["height"] for box in boxes) + margin
            picture = picture.crop((left, top, min(right, picture.width), min(bottom, picture.height)))
        picture.save(DOCS / "images" / f"{name}.png", optimize=True)


def chart(visitor: Visitor, name: str) -> Locator:
    """Return the element of the Bokeh chart with this name."""
    visitor.until(name, "Bokeh.index.find_one(m)?.has_finished()")
    visitor.model(name, f"Bokeh.index.find_one(m).el.setAttribute('data-chart', '{name}')")
    return visitor.page.locator(f"[data-chart='{name}']")


def text(visitor: Visitor, words: str) -> Locator:
    return visitor.page.get_by_text(words, exact=True).locator("visible=true").first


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


def misquoted(text_seen: str) -> list[str]:
    """Return the tutorial's bold phrases that were not on the screen."""
    tutorial = " ".join((DOCS / "tutorial.md").read_text(encoding="utf-8").split())
    return [phrase for phrase in re.findall(r"\*\*(.+?)\*\*", tutorial) if phrase not in text_seen]


def main() -> None:
    with serving() as server, sync_playwright() as playwright:
        visitor = Visitor(launch_chromium(playwright), WINDOW).open(server.url)
        camera = Camera(visitor)
        for step in (
            show_the_brain,
            open_the_spreadsheet,
            choose_a_range,
            ask_for_the_impossible,
            name_the_communities,
            export,
            compare_with_the_aisles,
        ):
            step(visitor, camera)
    if phrases := misquoted(camera.text_seen):
        sys.exit(f"The tutorial quotes what was not on the screen: {phrases}")


if __name__ == "__main__":
    main()
