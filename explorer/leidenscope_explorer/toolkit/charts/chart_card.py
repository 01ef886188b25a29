"""A chart with its caption. It can be enlarged, and exported as a figure."""

from collections.abc import Callable, Sequence
from functools import partial

import panel as pn

from leidenscope.plotting.chart_spec import draw_chart

from ...study.controller import Controller
from ..markup import Html, HtmlPane, caption, legend_entry
from ..text_button import TextButton
from ..view import View
from .chart import Chart


class ChartCard(View):
    """Shows a chart below its caption and a button that enlarges it. It hides while another is enlarged."""

    def __init__(self, controller: Controller, chart: Chart, title: str, *buttons: TextButton) -> None:
        """Lay out the card. Any `buttons` of the chart's own go before the one that enlarges it."""
        super().__init__(controller, "stretch_both")
        self._chart, self._name, self._title = chart, chart.figure.name, title
        self._legend: Sequence[tuple[str, str]] = ()
        self._caption = HtmlPane(f"{self._name}-caption", caption(title), align="center")
        self._button = TextButton(icon="enlarge", css_classes=[f"enlarge-{self._name}"])
        self.add(
            pn.Row(self._caption.panel, *buttons, self._button, sizing_mode="stretch_width", margin=0),
            chart.panel,
        )
        self.on_input(self._button, lambda _: self._toggle_enlarged(), "clicks")
        self.follow(self._show_or_hide, "enlarged", "tab")
        self.register_figure(lambda: self._title, self._capture_figure)

    def describe(self, title: str, keys: Sequence[tuple[str, str]] = (), *remarks: Html) -> None:
        """Set the caption: a title, a legend of colours with their meanings, and any further remarks."""
        self._title, self._legend = title, keys
        self._caption.show(caption(title, *(legend_entry(*each) for each in keys), *remarks))

    def _toggle_enlarged(self) -> None:
        self.state.display.enlarged = "" if self.state.display.enlarged == self._name else self._name

    def _show_or_hide(self) -> None:
        is_enlarged = self.state.display.enlarged == self._name
        self.panel.visible = is_enlarged or not self.state.large_chart
        self._button.param.update(
            expanded=is_enlarged, description="Show all" if is_enlarged else "Enlarge this chart"
        )

    def _capture_figure(self) -> Callable[[str], bytes]:
        provenance = self.state.outcome.result.partition.settings if self.state.outcome.result else {}
        return partial(draw_chart, self._chart.to_spec(self._title, self._legend, provenance))
