"""Mends a race in the way Panel sends updates, by which a page's last one can stay on the server."""

from typing import Any

from panel.io import document as panel_document

_send_queued: Any = panel_document._dispatch_msgs


async def _send_all_queued(document: Any) -> None:
    """One round may clear the mark of having updates queued just after another has queued some."""
    if panel_document._WRITE_MSGS.get(document):
        panel_document._WRITE_BLOCK[document] = True
    await _send_queued(document)


def mend_dispatching() -> None:
    panel_document._dispatch_msgs = _send_all_queued
