"""One page: its visit, and the arrangement of its controls and views."""

import base64
import re
import secrets
from functools import cache, partial
from importlib import resources
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.events import DocumentReady
from bokeh.models import CustomJS
from panel.util.parameters import edit_readonly
from panel_material_ui.template.base import Page

from ..assets import asset
from ..controls.advanced import AdvancedControls
from ..controls.export import ExportDialog
from ..controls.pin import PinButton
from ..controls.reference import ReferenceControl
from ..controls.resolution import ResolutionControl
from ..controls.saved_work import SavedWorkControl
from ..controls.size_range import SizeRangeControl
from ..controls.source import SourceControl
from ..controls.upload import UploadControl
from ..study.controller import Controller
from ..study.state.snapshot import Snapshot
from ..study.storage.store import Stores
from ..study.worker import Worker
from ..toolkit.style import PHONE_SCROLLING, THEME, on_a_phone
from ..views.headline import Headline
from ..views.lesson import LessonView
from ..views.notice import Notice
from ..views.proof import ProofView
from .connection import Mailbox, Wire, connect
from .tabs import Tabs

_HERE = Path(__file__).parent
_HEAD_START_MS = 500
_SCRIPTS = ("patches/painting.js", "patches/echoes.js", "app/connection.js")
_COOKIE = "leidenscope_visitor"


def build_page(stores: Stores, start: Snapshot | None) -> Page:
    session: Any = pn.state.curdoc
    wire, visitor = Wire(name="wire"), _visitor()
    mailbox = Mailbox(session, wire)
    worker = Worker(mailbox.post)
    query = {name: values[0].decode(errors="replace") for name, values in pn.state.session_args.items()}
    controller = Controller(stores.of(visitor), worker, start, query)
    pn.state.on_session_destroyed(lambda _: controller.close())
    controller.state.browser.dark = pn.config.theme == "dark"
    page = _arranged(controller)
    page.param.watch(lambda event: controller.state.update(dark=event.new), "dark_theme")

    browser = controller.state.browser
    controller.state.watch(lambda _: setattr(page, "sidebar_open", not browser.narrow), "narrow")
    connect(wire, controller)
    cookie = f"{_COOKIE}={visitor}" if controller.store.is_shared else ""
    ready = CustomJS(args={"wire": wire, "cookie": cookie}, code="connectLeidenscope(wire, cookie)")
    page.tags = [wire]  # Bokeh sends only the models that a root leads to
    session.js_on_event(DocumentReady, ready)
    session.template_variables["script"] = ";".join(map(asset, _SCRIPTS))
    # Loading the solver would hold up the page's first answer; later it overlaps the browser's own work.
    later: Any = partial(session.add_timeout_callback, timeout_milliseconds=_HEAD_START_MS)
    later(lambda: worker.start("slider", "files"))
    pn.state.onload(mailbox.open)
    # Other work would compete for the interpreter while the first result is being sent.
    pn.state.onload(lambda: later(worker.start))
    return page


def _visitor() -> str:
    """A secret that the browser keeps, and that alone leads to a visitor's shelf."""
    known = pn.state.cookies.get(_COOKIE, "")
    return known if re.fullmatch("[0-9a-f]{32}", known) else secrets.token_hex(16)


def _arranged(controller: Controller) -> Page:
    export, lesson, proof, tabs = (
        ExportDialog(controller),
        LessonView(controller),
        ProofView(controller),
        Tabs(controller),
    )
    sidebar = [
        SourceControl(controller),
        SavedWorkControl(controller),
        UploadControl(controller),
        SizeRangeControl(controller),
        ResolutionControl(controller),
        ReferenceControl(controller),
        AdvancedControls(controller),
    ]
    main = pn.Column(
        lesson.panel,
        Headline(controller).panel,
        Notice(controller).panel,
        proof.panel,
        pn.Row(
            tabs.menu,
            PinButton(controller).button,
            proof.button,
            sizing_mode="stretch_width",
            margin=0,
            styles={"flex-wrap": "wrap", "row-gap": "4px"},
        ),
        tabs.panel,
        export.holder,
        sizing_mode="stretch_both",
        margin=(6, 14, 4, 14),
        stylesheets=[
            on_a_phone("flex: none !important; height: auto !important; max-height: none !important")
        ],
    )
    page = Page(
        title="Leidenscope",
        logo=_logo(),
        favicon=_logo(),
        site_url="",
        header=[pn.HSpacer(), lesson.menu, export.button],
        sidebar=[pn.Column(*(each.panel for each in sidebar), sizing_mode="stretch_width", margin=(4, 6))],
        sidebar_width=304,
        sidebar_resizable=False,
        main=[main],
        busy_indicator=None,
        theme_config=THEME,
        sx=PHONE_SCROLLING,
        template=_HERE / "page.html",
    )
    # Unlink the busy flag: each flip of it, by any visitor, makes Panel walk this whole page.
    with edit_readonly(page):
        page.busy = False
    return page


@cache
def _logo() -> str:
    drawing = (resources.files("leidenscope_assets") / "logo.svg").read_bytes()
    return "data:image/svg+xml;base64," + base64.b64encode(drawing).decode()
