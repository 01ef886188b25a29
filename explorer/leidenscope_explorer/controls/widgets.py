"""Widgets that several controls share."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from ..origin import Upload
from ..views.base import View

WIDE = {"size": "small", "sizing_mode": "stretch_width", "margin": (8, 10, 4, 10)}
HALF = {"size": "small", "sizing_mode": "stretch_width", "margin": (8, 4, 4, 4), "min_width": 60}
# Panel's own 50 ms is a quarter of the time from slider to picture. It has no public setting.
_DEBOUNCE_MS = 5
MOST_UPLOAD = 500 * 2**20  # bytes


def number_box(**options: Any) -> Any:
    """Shows 17 as 17 rather than 17.0."""
    return pmui.FloatInput(format="0.[000000]", **options)


def fold(title: str, *parts: Any) -> Any:
    """A section that opens on a click. Its parts reach the browser only then, so the page loads sooner."""
    sx = {
        "border": "none",
        "& .MuiTypography-root": {"fontSize": "0.85rem"},
        "& .details-header": {"background": "none"},
        "& .details-header button": {"display": "none"},
    }
    content = pn.Column(sizing_mode="stretch_width", margin=0)
    section = pmui.Details(
        content,
        title=title,
        collapsed=True,
        fully_expanded=True,
        outlined=False,
        elevation=0,
        sizing_mode="stretch_width",
        margin=(2, 0),
        sx=sx,
    )
    section.param.watch(lambda _: content.objects or content.extend(parts), "collapsed")
    return section


def follow_drag(view: View, slider: Any, moved: Callable[[Any], dict[str, Any]]) -> None:
    """Apply `moved(value)` to the state while the slider moves, and keep `dragging` true until release."""
    slider._debounce = _DEBOUNCE_MS
    view.on_input(
        slider,
        lambda value: view.state.param.update(**moved(value), dragging=value != slider.value_throttled),
    )
    view.on_input(slider, lambda _: view.state.param.update(dragging=False), "value_throttled")


def place_slider(slider: Any, value: Any, **others: Any) -> None:
    """Move a slider as if it had been released there."""
    with param.parameterized.edit_constant(slider):
        slider.param.update(value=value, value_throttled=value, **others)


def file_button(label: str, description: str, **layout: Any) -> Any:
    options = {
        "variant": "outlined",
        "size": "small",
        "sizing_mode": "stretch_width",
        "margin": (4, 10),
        **layout,
    }
    return pmui.FileInput(
        label=label, description=description, max_file_size=MOST_UPLOAD, uploaded_label=label, **options
    )


def take_upload(button: Any) -> Upload | None:
    """Empty the button, so that it holds no copy and the same file can be chosen again."""
    if button.value is None:
        return None
    upload = Upload(str(button.filename), bytes(button.value))
    with param.parameterized.discard_events(button):
        button.value = None
    return upload
