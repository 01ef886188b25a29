"""Widgets that several controls share."""

from collections.abc import Callable, Iterable
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param
from bokeh.models import CustomJSTickFormatter

from ..patches.panel import set_debounce
from .markup import plain_label
from .text_button import TextButton
from .view import View

# Layouts to pass to a widget: the sidebar's full width, half of it, and one of a row above a chart.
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
# Panel's own 50 ms is a quarter of the time from slider to picture.
DEBOUNCE_MS = 5


class Dropdown:
    """A drop-down whose options come and go, and may be users' text or any value.

    `on_select` is called with the value that the user chooses.
    """

    def __init__(self, view: View, on_select: Callable[[Any], None], **options: Any) -> None:
        self.widget = pmui.Select(**options)
        self._values: dict[str, Any] = {}
        view.on_input(self.widget, lambda label: on_select(self._values[label]))

    def set_options(self, options: Iterable[tuple[object, Any]], current: Any) -> None:
        """Replace the options, which are pairs of a label and a value, and select the value `current`.

        The widget itself holds the labels, because it redraws only when its value changes.
        """
        self._values = {}
        for text, value in options:
            label = plain_label(text)
            while label in self._values:
                label += " "  # Equal labels must be told apart, and this does not show.
            self._values[label] = value
        shown = next((label for label, value in self._values.items() if value == current), None)
        self.widget.param.update(options=list(self._values), value=shown or next(iter(self._values), None))


def dialog(title: str, *parts: Any, **options: Any) -> Any:
    """Return a dialog that closes on its button or on a click outside it."""
    # The browser draws the parts one by one. In the middle of the window the dialog would grow upwards too,
    # and move its first buttons away from under the pointer.
    at_the_top = {"& .MuiDialog-container": {"alignItems": "flex-start"}}
    defaults = {"show_close_button": True, "close_on_click": True, "width_option": "sm", "sx": at_the_top}
    return pmui.Dialog(*parts, title=title, sizing_mode="stretch_width", margin=0, **defaults | options)


class Collapsible:
    """A section that opens on a click. Its parts are built only then, so the page loads sooner.

    `on_toggle` is told whenever the section opens or closes.
    """

    def __init__(
        self,
        view: View,
        title: str,
        build: Callable[[], Iterable[Any]],
        on_toggle: Callable[[bool], None] = lambda _: None,
    ) -> None:
        self._build, self._on_toggle = build, on_toggle
        self._button = TextButton(label=title, icon="fold", expanded=False, margin=(2, 8))
        self._content = pn.Column(sizing_mode="stretch_width", margin=0)
        self.panel = pn.Column(self._button, self._content, sizing_mode="stretch_width", margin=0)
        view.on_input(self._button, lambda _: self.open(not self._button.expanded), "clicks")

    def open(self, is_open: bool = True) -> None:
        """Open the section, or close it."""
        self._button.expanded = self._content.visible = is_open
        if not self._content.objects:
            self._content.extend(self._build())
        self._on_toggle(is_open)

    def set_title(self, title: str) -> None:
        self._button.label = title


def follow_drag(view: View, slider: Any, fields_for: Callable[[Any], dict[str, Any]]) -> None:
    """Update the state with `fields_for(value)` as the slider moves. `dragging` is true until release."""
    set_debounce(slider, DEBOUNCE_MS)

    # On a busy server one release and the next move arrive together, so always read both as they are now.
    def apply(_: object) -> None:
        view.state.update(**fields_for(slider.value), dragging=slider.value != slider.value_throttled)

    for name in ("value", "value_throttled"):
        view.on_input(slider, apply, name)


def screen_reader_format(values: Iterable[float]) -> CustomJSTickFormatter:
    """Return a slider's `format` with which a screen reader tells these values, not their positions."""
    return CustomJSTickFormatter(args={"values": list(values)}, code="return String(values[tick] ?? '')")


def place_slider(slider: Any, value: Any, **others: Any) -> None:
    """Move a slider as if it had been released there, and set any `others` of its parameters."""
    if slider.value == value and not others:  # By the time it arrived, the user might have fields_for on.
        return
    with param.edit_constant(slider):
        slider.param.update(value=value, value_throttled=value, **others)
