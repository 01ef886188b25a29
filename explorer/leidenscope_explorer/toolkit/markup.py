"""HTML for the page. Text is escaped unless it was built here, so users' text stays text."""

from html import escape
from typing import Any

import numpy as np
import panel as pn

from leidenscope.plotting.colors import ramp

from ..study.wording import in_page_words
from .style import CSS

_OPEN_NOTES = 4


class Html(str):
    """Markup that is already safe."""


def tag(name: str, *children: object, css: str = "", **attributes: str) -> Html:
    listed = "".join(
        f' {key}="{escape(value)}"' for key, value in {"class": css, **attributes}.items() if value
    )
    content = "".join(child if isinstance(child, Html) else escape(str(child)) for child in children)
    return Html(f"<{name}{listed}>{content}</{name}>")


def key(color: str, name: str) -> Html:
    return tag("span", tag("i", style=f"background:{color}"), name, css="key")


def scale_key(low: str, high: str) -> Html:
    colors = ramp(np.linspace(0, 1, 7))
    bar = tag("i", css="scale", style=f"background:linear-gradient(90deg,{','.join(colors)})")
    return tag("span", low, bar, high, css="key")


def caption(title: str, *keys: Html) -> Html:
    return tag("div", tag("b", title), *keys, css="caption")


def notes(*sentences: str) -> Html:
    return tag("div", *(tag("p", in_page_words(sentence)) for sentence in sentences), css="note")


def folded_notes(*sentences: str) -> Html:
    """Of many, only the first few take room until the reader asks for the rest."""
    if len(sentences) <= _OPEN_NOTES + 1:
        return notes(*sentences)
    first, later = sentences[:_OPEN_NOTES], sentences[_OPEN_NOTES:]
    return tag(
        "div", notes(*first), tag("details", tag("summary", f"{len(later)} more notes"), notes(*later))
    )


def plain_label(text: object) -> str:
    """For widget labels and options, where Material UI would draw `:material/name:` as an icon."""
    return str(text).replace(":material/", ":\u200bmaterial/")


class Text:
    """A pane that takes only `Html`, and no room while it is empty.

    Its margin goes with its content, as Panel fails to show or hide a pane that has only just arrived.
    """

    def __init__(
        self, name: str, content: Html | None = None, margin: int | tuple[int, ...] = 0, **layout: Any
    ) -> None:
        self._padding = "padding:" + " ".join(f"{side}px" for side in np.ravel(margin))
        layout = {"sizing_mode": "stretch_width", "margin": 0, **layout}
        self.panel = pn.pane.HTML(css_classes=[name], stylesheets=[CSS], disable_math=True, **layout)
        self.show(content)

    def show(self, content: Html | None) -> None:
        self.panel.object = "" if content is None else str(tag("div", content, style=self._padding))


def heading(title: str) -> Any:
    return Text("heading-row", tag("div", title, css="heading"), margin=(12, 10, 2, 10)).panel
