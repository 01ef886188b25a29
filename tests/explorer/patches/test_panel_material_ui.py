from importlib import resources

import panel as pn
import panel_material_ui as pmui
import pytest
from panel.util.parameters import edit_readonly

from leidenscope_explorer.patches.panel_material_ui import FileButton, scrolling_main_area, unlink_busy_flag

TOO_LARGE = "exceeds maximum file size"


@pytest.fixture(scope="module")
def bundle():
    """The JavaScript of all of panel-material-ui's components."""
    return (resources.files("panel_material_ui") / "dist/panel-material-ui.bundle.js").read_text("utf-8")


@pytest.mark.parametrize(
    ("message", "status"),
    [
        ({"status": "finished"}, "finished"),  # with no data before it, as for an empty file
        ({"status": "error", "error": f'File "a.csv" (2 GB) {TOO_LARGE} of 500 MB'}, "too large"),
        ({"status": "error", "error": "The file could not be read."}, "unreadable"),
    ],
)
def test_a_file_button_reports_how_each_upload_ended(message, status, bundle):
    button, reported = FileButton(), []
    button.on_upload_end = reported.append
    button._handle_msg({"status": "initializing"})
    button._handle_msg(message)
    assert reported == [status]
    assert f'send_msg({{status:"{message["status"]}"' in bundle and TOO_LARGE in bundle


def test_an_unlinked_page_does_not_follow_the_servers_busy_flag():
    linked, unlinked = pmui.Page(busy_indicator=None), pmui.Page(busy_indicator=None)
    unlink_busy_flag(unlinked)
    with edit_readonly(pn.state), pn.state.param.update(busy=True):
        assert (linked.busy, unlinked.busy) == (True, False)


def test_the_main_area_has_the_class_by_which_it_is_made_to_scroll(bundle):
    (selector,) = scrolling_main_area()
    assert f'className:"{selector.removeprefix("& .")}"' in bundle
