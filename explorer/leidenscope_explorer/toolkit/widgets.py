"""Widgets that several controls share."""

from collections.abc import Callable, Iterable
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param
from bokeh.models import CustomJSTickFormatter

from .markup import plain_label
from .text_button import TextButton
from .view import View

WIDE: dict[str, Any] = {"size": "small", "sizing_mode": "stretch_width", "margin": (8, 10, 4, 10)}
HALF: dict[str, Any] = {
    "size": "small",
    "sizing_mode": "stretch_width",
    "margin": (8, 4, 4, 4),
    "styles": {"min-width": "60px"},
}
# Widths go by CSS, as Panel would add up each `min_width` and push the page wider than the window.
COMPACT: dict[str, Any] = {
    "size": "small",
    "margin": (6, 6, 2, 0),
    "sizing_mode": "stretch_width",
    "styles": {"flex": "1 1 96px"},
}
# Panel's own 50 ms is a quarter of the time from slider to picture. It has no public setting.
_DEBOUNCE_MS = 5


class Dropdown:
    """A drop-down whose options come and go, and may be users' text or any value."""

    def __init__(self, view: View, chosen: Callable[[Any], None], **options: Any) -> None:
        self.widget = pmui.Select(**options)
        self._values: dict[str, Any] = {}
        view.on_input(self.widget, lambda label: chosen(self._values[label]))

    def set_options(self, options: Iterable[tuple[object, Any]], current: Any) -> None:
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


class Fold:
    """A section that opens on a click. Its parts are built only then, so the page loads sooner."""

    def __init__(self, view: View, title: str, build: Callable[[], Iterable[Any]]) -> None:
        self._build = build
        self._button = TextButton(label=title, icon="fold", expanded=False, margin=(2, 8))
        self._content = pn.Column(sizing_mode="stretch_width", margin=0)
        self.panel = pn.Column(self._button, self._content, sizing_mode="stretch_width", margin=0)
        view.on_input(self._button, lambda _: self.open(not self._button.expanded), "clicks")

    def open(self, is_open: bool = True) -> None:
        self._button.expanded = self._content.visible = is_open
        if not self._content.objects:
            self._content.extend(self._build())


def follow_drag(view: View, slider: Any, moved: Callable[[Any], dict[str, Any]]) -> None:
    """Apply `moved(value)` to the state while the slider moves, and keep `dragging` true until release."""
    slider._debounce = _DEBOUNCE_MS

    # On a busy server one release and the next move arrive together, so always read both as they are now.
    def apply(_: object) -> None:
        view.state.update(**moved(slider.value), dragging=slider.value != slider.value_throttled)

    for name in ("value", "value_throttled"):
        view.on_input(slider, apply, name)


def announcing(values: Iterable[float]) -> CustomJSTickFormatter:
    """For a slider's `format`: a screen reader then tells these values, and not their positions."""
    return CustomJSTickFormatter(args={"values": list(values)}, code="return String(values[tick] ?? '')")


def place_slider(slider: Any, value: Any, **others: Any) -> None:
    """Move a slider as if it had been released there."""
    if slider.value == value and not others:  # by the time this arrived, the user might have moved on
        return
    with param.parameterized.edit_constant(slider):
        slider.param.update(value=value, value_throttled=value, **others)
