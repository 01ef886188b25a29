import asyncio
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

from bokeh.document import Document
from panel.io import document as panel_document

from leidenscope_explorer.patches.panel_dispatching import mend_dispatching


def test_an_update_is_sent_although_an_earlier_round_cleared_its_mark(monkeypatch):
    document, connection, sent = Document(), Mock(_socket=object()), []
    monkeypatch.setitem(panel_document.extra_socket_handlers, object, lambda _, msg: sent.append(msg) or [])
    panel_document._WRITE_MSGS[document] = {connection: ["the last result"]}
    mend_dispatching()
    with ThreadPoolExecutor() as pool:  # Playwright may have this thread's event loop
        pool.submit(asyncio.run, panel_document._dispatch_msgs(document)).result()
    assert sent == ["the last result"] and document not in panel_document._WRITE_BLOCK
