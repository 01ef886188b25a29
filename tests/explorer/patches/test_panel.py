import asyncio
from concurrent.futures import ThreadPoolExecutor
from importlib import resources
from unittest.mock import Mock

import panel_material_ui as pmui
import pytest
from bokeh.document import Document
from panel.io import document as panel_document
from panel.io.state import set_curdoc

from leidenscope_explorer.patches.panel import fix_lost_updates, password_login, set_debounce


def test_an_update_is_sent_although_an_earlier_round_cleared_its_flag(monkeypatch):
    document, connection, sent = Document(), Mock(_socket=object()), []
    monkeypatch.setitem(panel_document.extra_socket_handlers, object, lambda _, msg: sent.append(msg) or [])
    panel_document._WRITE_MSGS[document] = {connection: ["the last result"]}
    fix_lost_updates()
    with ThreadPoolExecutor() as pool:  # Playwright may have this thread's event loop
        pool.submit(asyncio.run, panel_document._dispatch_msgs(document)).result()
    assert sent == ["the last result"] and document not in panel_document._WRITE_BLOCK


@pytest.mark.parametrize("slider_class", [pmui.IntSlider, pmui.IntRangeSlider])
def test_panel_waits_for_the_debounce_time_that_was_set(slider_class):
    def delay_of_a_change(slider):
        document = Mock(spec=Document())
        with set_curdoc(document):
            slider._server_change(document, "root", None, "value", None, slider.value)
        return document.add_timeout_callback.call_args.args[1]

    shortened = slider_class()
    set_debounce(shortened, 5)
    assert (delay_of_a_change(slider_class()), delay_of_a_change(shortened)) == (50, 5)


@pytest.mark.parametrize(
    ("name", "password", "is_let_in"),
    [
        ("visitor", "Krëide", True),
        ("visitor", "krëide", False),
        ("visitor", "", False),
        ("a", "Krëide", False),
    ],
)
def test_panels_login_asks_us_whether_a_password_is_right(name, password, is_let_in):
    handler_class = password_login("Krëide").login_handler
    handler = Mock(_validate=handler_class.__new__(handler_class)._validate)
    handler.request.uri = "/login"
    handler.get_argument = {"username": name, "password": password}.get
    handler.get_cookie.return_value = "/"
    handler_class.post(handler)
    assert handler.set_current_user.called == is_let_in
    assert handler.redirect.call_args.args[0].partition("=")[0] == ("/" if is_let_in else "/login?error")


def test_the_login_page_is_ours_and_reads_the_same_in_any_locale():
    assert "<h1>Leidenscope</h1>" in password_login("chalk").login_handler._login_template.render()
    assert (resources.files("leidenscope_explorer.patches.panel") / "login.html").read_bytes().isascii()
