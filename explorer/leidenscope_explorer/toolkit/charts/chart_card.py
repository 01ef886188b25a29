"""A chart with its caption. It can be enlarged, and exported as a figure."""

from collections.abc import Callable, Sequence
from functools import partial

import panel as pn

from leidenscope.plotting.sketch import draw_sketch

from ...study.controller import Controller
from ..markup import Html, Text, caption, key
from ..text_button import TextButton
from ..view import View
from .chart import Chart


class ChartCard(View):
    """While another chart of its tab is enlarged, it makes room."""

    def __init__(self, controller: Controller, chart: Chart, title: str) -> None:
        super().__init__(controller, "stretch_both")
        self._chart, self._name, self._title = chart, chart.figure.name, title
        self._keys: Sequence[tuple[str, str]] = ()
        self._caption = Text(f"{self._name}-caption", caption(title), align="center")
        self._button = TextButton(icon="enlarge", css_classes=[f"enlarge-{self._name}"])
        self.add(
            pn.Row(self._caption.panel, self._button, sizing_mode="stretch_width", margin=0), chart.panel
        )
        self.on_input(self._button, lambda _: self._toggle(), "clicks")
        self.follow(self._make_room, "enlarged", "tab")
        self.offer_figure(lambda: self._title, self._figure)

    def describe(self, title: str, keys: Sequence[tuple[str, str]] = (), *remarks: Html) -> None:
        """`keys` are colours with their meanings."""
        self._title, self._keys = title, keys
        self._caption.show(caption(title, *(key(*each) for each in keys), *remarks))

    def _toggle(self) -> None:
        self.state.display.enlarged = "" if self.state.display.enlarged == self._name else self._name

    def _make_room(self) -> None:
        is_large = self.state.display.enlarged == self._name
        self.panel.visible = is_large or not self.state.large_chart
        self._button.param.update(
            expanded=is_large, description="Show all" if is_large else "Enlarge this chart"
        )

    def _figure(self) -> Callable[[str], bytes]:
        record = self.state.outcome.result.partition.settings if self.state.outcome.result else {}
        return partial(draw_sketch, self._chart.sketch(self._title, self._keys, record))
