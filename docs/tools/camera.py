"""Taking pictures of a page for the manual, and checking that the manual quotes that page correctly."""

import io
import re
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator
from tests.driving import Visitor

DOCS = Path(__file__).parents[1]
MARGIN = 8  # pixels that are kept around the parts in a picture
SETTLING_MS = 4000  # for charts to be drawn and for tooltips to fade, of which the page gives no sign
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
        self._text_seen = ""

    def read(self) -> None:
        """Keep the text that the page has now."""
        self._text_seen += " ".join(self._page.evaluate(PAGE_TEXT).split())

    def save(self, name: str, *parts: Locator, margin: int = MARGIN) -> None:
        """Save the smallest rectangle that holds these parts, or the whole window if none is given.

        A negative margin cuts into the parts, which removes rounded corners and the edges of neighbours.
        """
        self._page.mouse.move(0, 0)
        self._page.wait_for_timeout(SETTLING_MS)
        self.read()
        picture = Image.open(io.BytesIO(self._page.screenshot())).convert("RGB")
        if parts:
            boxes = [part.bounding_box() for part in parts]
            left = min(box["x"] for box in boxes) - margin
            top = min(box["y"] for box in boxes) - margin
            right = max(box["x"] + box["width"] for box in boxes) + margin
            bottom = max(box["y"] + box["height"] for box in boxes) + margin
            picture = picture.crop((left, top, min(right, picture.width), min(bottom, picture.height)))
        picture.save(DOCS / "images" / f"{name}.png", optimize=True)

    def misquoted(self, page: str) -> list[str]:
        """Return the bold phrases of a page of the manual that were not on the screen."""
        manual = " ".join((DOCS / page).read_text(encoding="utf-8").split())
        return [phrase for phrase in re.findall(r"\*\*(.+?)\*\*", manual) if phrase not in self._text_seen]


def chart(visitor: Visitor, name: str) -> Locator:
    """Return the element of the Bokeh chart with this name."""
    visitor.until(name, "Bokeh.index.find_one(m)?.has_finished()")
    visitor.model(name, f"Bokeh.index.find_one(m).el.setAttribute('data-chart', '{name}')")
    return visitor.page.locator(f"[data-chart='{name}']")


def text(visitor: Visitor, words: str) -> Locator:
    return visitor.page.get_by_text(words, exact=True).locator("visible=true").first
