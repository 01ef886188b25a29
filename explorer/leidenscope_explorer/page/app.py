"""One page: its state, its controller and the arrangement of its views."""

import base64
from functools import cache, partial
from importlib import resources
from typing import Any

import panel as pn
from panel.util.parameters import edit_readonly
from panel_material_ui.template.base import Page

import leidenscope as ls

from ..controls.advanced import AdvancedControls
from ..controls.export import ExportDialog
from ..controls.pin import PinButton
from ..controls.reference import ReferenceControl
from ..controls.resolution import ResolutionControl
from ..controls.size_range import SizeRangeControl
from ..controls.source import SourceControl
from ..controls.upload import UploadDialog
from ..study.address import LINKED, query_of, read_query
from ..study.document import Document
from ..study.searching import Controller
from ..study.state import State
from ..study.worker import Worker, explain
from ..views.headline import Headline
from ..views.lesson import LessonView
from ..views.notice import Notice
from ..views.proof import ProofView
from .mailbox import Mailbox
from .style import THEME
from .tabs import Tabs
from .view import Context

_ADDRESS_DELAY = 0.4  # seconds
_HEAD_START_MS = 500


def build_page(document: Document) -> Page:
    session: Any = pn.state.curdoc
    mailbox = Mailbox(session)
    state, worker = State(), Worker(mailbox.post)
    context = Context(state, worker, Controller(state, worker))
    pn.state.on_session_destroyed(lambda _: worker.close())
    _open_first(state, document)

    upload, export, lesson, proof = (
        UploadDialog(context),
        ExportDialog(context),
        LessonView(context),
        ProofView(context),
    )
    tabs = Tabs(context)
    sidebar = [
        SourceControl(context).panel,
        upload.button,
        SizeRangeControl(context).panel,
        ResolutionControl(context).panel,
        ReferenceControl(context).panel,
        AdvancedControls(context).panel,
    ]
    main = pn.Column(
        lesson.panel,
        Headline(context).panel,
        Notice(context).panel,
        proof.panel,
        pn.Row(tabs.menu, PinButton(context).button, proof.button, sizing_mode="stretch_width", margin=0),
        tabs.panel,
        upload.dialog,
        export.dialog,
        sizing_mode="stretch_both",
        margin=(6, 14, 4, 14),
    )
    page = Page(
        title="Leidenscope",
        logo=_logo(),
        favicon=_logo(),
        site_url="",
        header=[pn.HSpacer(), lesson.menu, export.button],
        sidebar=[pn.Column(*sidebar, sizing_mode="stretch_width", margin=(4, 6))],
        sidebar_width=304,
        main=[main],
        busy_indicator=None,
        theme_config=THEME,
    )
    # Unlink the busy flag: each flip of it, by any visitor, makes Panel walk this whole page.
    with edit_readonly(page):
        page.busy = False
    state.dark = page.dark_theme
    page.param.watch(lambda event: setattr(state, "dark", event.new), "dark_theme")
    _keep_address(state, worker)
    # Loading the solver would hold up the page's first answer; later it overlaps the browser's own work.
    later: Any = partial(session.add_timeout_callback, timeout_milliseconds=_HEAD_START_MS)
    later(lambda: worker.start("slider", "files"))
    pn.state.onload(mailbox.open)
    # Other work would compete for the interpreter while the first result is being sent.
    pn.state.onload(lambda: later(worker.start))
    return page


def _open_first(state: State, document: Document) -> None:
    query = {name: values[0].decode(errors="replace") for name, values in pn.state.session_args.items()}
    try:
        if (asked := read_query(query)) is None:
            state.open(document)
            return
        origin, changes = asked
        linked = document if origin == document.origin else Document.open(origin)
        state.open(linked, changes)
        if (column := query.get("reference")) in linked.reference_columns:
            state.param.update(reference=ls.read_partition(column, linked.network), reference_name=column)
        elif column == "none":
            state.param.update(reference=None, reference_name="")
    except ls.InputError as error:
        state.open(document)
        state.message = str(error)


def _keep_address(state: State, worker: Worker) -> None:
    """Once the user pauses, as each change becomes an entry in the browser's history."""
    location, lane = pn.state.location, worker.lane("background", explain)

    def write(_: object) -> None:
        if not state.dragging and location is not None:
            location.search = query_of(state)

    state.param.watch(
        lambda *_: lane.submit(lambda task: task.pause(_ADDRESS_DELAY), write),
        ["document", "reference_name", "dragging", *LINKED],
    )


@cache
def _logo() -> str:
    drawing = (resources.files("leidenscope_assets") / "logo.svg").read_bytes()
    return "data:image/svg+xml;base64," + base64.b64encode(drawing).decode()
