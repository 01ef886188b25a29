import panel_material_ui as pmui
import pytest
from panel.reactive import Syncable


@pytest.mark.parametrize("slider", [pmui.IntSlider, pmui.IntRangeSlider])
def test_panel_still_reads_the_private_debounce_that_sliders_shorten(slider):
    assert slider._debounce == 50
    assert "_debounce" in Syncable._server_change.__code__.co_names
