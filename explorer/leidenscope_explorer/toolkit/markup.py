"""HTML for the page. Text is escaped unless it was built here, so users' text stays text."""

from html import escape
from typing import Any

import numpy as np
import panel as pn

from leidenscope.plotting.colors import color_ramp

from ..study.wording import in_page_words
from .style import TEXT_CSS

_MAX_UNFOLDED_NOTES = 4


class Html(str):
    """Markup that is already safe."""


def tag(name: str, *children: object, css: str = "", **attributes: str) -> Html:
    """Return an HTML element. Children that are not `Html` are escaped, and `css` is its class.

    For example, `tag("b", "R&D", css="name")` gives `<b class="name">R&amp;D</b>`.
    """
    listed = "".join(
        f' {attribute}="{escape(value)}"'
        for attribute, value in {"class": css, **attributes}.items()
        if value
    )
    content = "".join(child if isinstance(child, Html) else escape(str(child)) for child in children)
    return Html(f"<{name}{listed}>{content}</{name}>")


def legend_entry(color: str, name: str) -> Html:
    """Return one entry of a legend: a swatch of a colour, and what that colour means."""
    return tag("span", tag("i", style=f"background:{color}"), name, css="key")


def scale_legend(low: str, high: str) -> Html:
    """Return the legend of the continuous colour scale, with a label at each end."""
    colors = color_ramp(np.linspace(0, 1, 7))
    bar = tag("i", css="scale", style=f"background:linear-gradient(90deg,{','.join(colors)})")
    return tag("span", low, bar, high, css="key")


def caption(title: str, *legend: Html) -> Html:
    """Return the line above a chart: its title, and the entries of its legend."""
    return tag("div", tag("b", title), *legend, css="caption")


def notes(*sentences: str) -> Html:
    """Return notes in small print. The library's options in them are replaced by their controls' labels."""
    return tag("div", *(tag("p", in_page_words(sentence)) for sentence in sentences), css="note")


def folded_notes(*sentences: str) -> Html:
    """Return notes like `notes`, but of many show only the first few until the reader asks for the rest."""
    if len(sentences) <= _MAX_UNFOLDED_NOTES + 1:
        return notes(*sentences)
    first, later = sentences[:_MAX_UNFOLDED_NOTES], sentences[_MAX_UNFOLDED_NOTES:]
    return tag(
        "div", notes(*first), tag("details", tag("summary", f"{len(later)} more notes"), notes(*later))
    )


def plain_label(text: object) -> str:
    """Make users' text safe as a widget's label or option, where `:material/name:` would become an icon."""
    return str(text).replace(":material/", ":\u200bmaterial/")


class HtmlPane:
    """A pane that takes only `Html`, and takes no room while it is empty. `name` is its CSS class.

    Its margin is part of its content, as Panel fails to show or hide a pane that has only just arrived.
    """

    def __init__(
        self, name: str, content: Html | None = None, margin: int | tuple[int, ...] = 0, **layout: Any
    ) -> None:
        self._padding = "padding:" + " ".join(f"{side}px" for side in np.ravel(margin))
        layout = {"sizing_mode": "stretch_width", "margin": 0, **layout}
        self.panel = pn.pane.HTML(css_classes=[name], stylesheets=[TEXT_CSS], disable_math=True, **layout)
        self.show(content)

    def show(self, content: Html | None) -> None:
        """Replace the content. None empties the pane."""
        self.panel.object = "" if content is None else str(tag("div", content, style=self._padding))


def heading(title: str) -> Any:
    """Return the heading of a section of the sidebar."""
    return HtmlPane("heading-row", tag("div", title, css="heading"), margin=(12, 10, 2, 10)).panel
