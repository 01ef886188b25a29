import panel_material_ui as pmui
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

from headless_page import HeadlessPage
from leidenscope_explorer.controls.size_range import SizeRangeControl
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.toolkit.charts import chart


def test_a_release_and_the_next_move_may_arrive_together():
    page = HeadlessPage(Stores().of(), "?example=karate")
    state, (slider,) = page.state, SizeRangeControl(page.controller).panel.select(pmui.IntRangeSlider)
    low, high = slider.value
    slider._process_events({"value": [low, high + 1]})
    slider._process_events({"value_throttled": [low, high + 1], "value": [low, high + 2]})
    assert (slider.value, state.options.max_size, state.browser.dragging) == ((low, high + 2), 21, True)
    slider._process_events({"value_throttled": [low, high + 2]})
    assert (state.options.max_size, state.browser.dragging) == (21, False)


def test_a_first_chart_is_drawn_although_the_current_document_belongs_to_a_closed_page():
    closed = Document()
    del closed._theme  # as destroying it does
    with patch_curdoc(closed):
        drawn = chart.Chart("never drawn before", {"dots": chart.dots()})
    assert list(drawn.renderers) == ["dots"]
