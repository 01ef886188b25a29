"""Widgets that several controls share."""

from collections.abc import Callable, Iterable
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from .markup import plain_label
from .view import View

WIDE: dict[str, Any] = {"size": "small", "sizing_mode": "stretch_width", "margin": (8, 10, 4, 10)}
HALF: dict[str, Any] = {
    "size": "small",
    "sizing_mode": "stretch_width",
    "margin": (8, 4, 4, 4),
    "styles": {"min-width": "60px"},
}
# Widths go by CSS, as Panel would add up each `min_width` and push the page wider than the window.
COMPACT = {
    "size": "small",
    "margin": (6, 6, 2, 0),
    "sizing_mode": "stretch_width",
    "styles": {"flex": "1 1 108px"},
}
# Panel's own 50 ms is a quarter of the time from slider to picture. It has no public setting.
_DEBOUNCE_MS = 5


class Choice:
    """A drop-down whose options come and go, and may be users' text or any value."""

    def __init__(self, view: View, chosen: Callable[[Any], None], **options: Any) -> None:
        self.widget = pmui.Select(**options)
        self._values: dict[str, Any] = {}
        view.on_input(self.widget, lambda label: chosen(self._values[label]))

    def offer(self, options: Iterable[tuple[object, Any]], current: Any) -> None:
        """Takes labels with values. The widget holds labels, as only a new value makes it redraw."""
        self._values = {}
        for text, value in options:
            label = plain_label(text)
            while label in self._values:
                label += " "
            self._values[label] = value
        shown = next((label for label, value in self._values.items() if value == current), None)
        self.widget.param.update(options=list(self._values), value=shown or next(iter(self._values), None))


def dialog(title: str, *parts: Any, **options: Any) -> Any:
    usual = {"show_close_button": True, "close_on_click": True, "width_option": "sm"}
    return pmui.Dialog(*parts, title=title, sizing_mode="stretch_width", margin=0, **usual | options)


def fold(title: str, build: Callable[[], Iterable[Any]]) -> Any:
    """A section that opens on a click. Its parts are built only then, so the page loads sooner."""
    sx = {
        "border": "none",
        "& .MuiTypography-root": {"fontSize": "0.85rem"},
        "& .details-header": {"background": "none"},
        "& .details-header button": {"display": "none"},
    }
    content = pn.Column(sizing_mode="stretch_width", margin=0)
    section = pmui.Details(
        objects=[(pn.Spacer(), content)],  # without a header, Panel imports Matplotlib to choose one
        title=title,
        collapsed=True,
        fully_expanded=True,
        outlined=False,
        elevation=0,
        sizing_mode="stretch_width",
        margin=(2, 0),
        sx=sx,
    )
    section.param.watch(lambda _: None if content.objects else content.extend(build()), "collapsed")
    return section


def follow_drag(view: View, slider: Any, moved: Callable[[Any], dict[str, Any]]) -> None:
    """Apply `moved(value)` to the state while the slider moves, and keep `dragging` true until release."""
    slider._debounce = _DEBOUNCE_MS

    # On a busy server one release and the next move arrive together, so always read both as they are now.
    def apply(_: object) -> None:
        view.state.param.update(**moved(slider.value), dragging=slider.value != slider.value_throttled)

    for name in ("value", "value_throttled"):
        view.on_input(slider, apply, name)


def place_slider(slider: Any, value: Any, **others: Any) -> None:
    """Move a slider as if it had been released there."""
    if slider.value == value and not others:  # by the time this arrived, the user might have moved on
        return
    with param.parameterized.edit_constant(slider):
        slider.param.update(value=value, value_throttled=value, **others)
