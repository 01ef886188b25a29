"""Builds the page for one browser tab: its controller, its connection, and its controls and views."""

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
from panel_material_ui.template.base import Page

from ..assets import read_asset
from ..controls.adjusting import AdjustingControl
from ..controls.advanced import AdvancedControls
from ..controls.atlas import AtlasControl
from ..controls.export import ExportDialog
from ..controls.pin import PinButton
from ..controls.reference import ReferenceControl
from ..controls.resolution import ResolutionControl
from ..controls.saved_work import SavedWorkControl
from ..controls.size_range import SizeRangeControl
from ..controls.source import SourceControl
from ..controls.steering import SteeringControls
from ..controls.upload import UploadControl
from ..patches import browser_patches
from ..patches.panel_material_ui import unlink_busy_flag
from ..study.controller import Controller
from ..study.state.snapshot import Snapshot
from ..study.storage.store import Stores
from ..study.worker import Worker
from ..toolkit.style import PHONE_SCROLLING, THEME, phone_stylesheet
from ..views.carry_over import CarryOverView
from ..views.edit_offers import UndoView
from ..views.headline import HeadlineView
from ..views.lesson import LessonView
from ..views.notice import NoticeView
from ..views.proof import ProofView
from .connection import CallbackQueue, ConnectionModel, sync_connection
from .tabs import Tabs

_TEMPLATE = Path(__file__).with_name("page.html")
_WORKER_DELAY_MS = 500  # by which sending the page, and then its first result, precedes background work
_COOKIE = "leidenscope_visitor"


def build_page(stores: Stores, start: Snapshot | None) -> Page:
    """Build the page for the browser tab whose request Panel is answering.

    Args:
        stores: Where the visitors' work is kept.
        start: The work to open if the address names none.
    """
    document: Any = pn.state.curdoc
    connection, visitor = ConnectionModel(name="connection"), _visitor_id()
    callbacks = CallbackQueue(document, connection)
    worker = Worker(callbacks.post)
    query = {name: values[0].decode(errors="replace") for name, values in pn.state.session_args.items()}
    controller = Controller(stores.of(visitor), worker, start, query)
    pn.state.on_session_destroyed(lambda _: controller.close())

    browser = controller.state.browser
    browser.dark = pn.config.theme == "dark"
    page = _lay_out(controller)
    page.param.watch(lambda event: controller.state.update(dark=event.new), "dark_theme")
    controller.state.watch(lambda _: setattr(page, "sidebar_open", not browser.narrow), "narrow")

    sync_connection(connection, controller)
    page.tags = [connection]  # Bokeh sends only the models that a root leads to.
    cookie = f"{_COOKIE}={visitor}" if controller.store.is_shared else ""
    arguments = {"connection": connection, "cookie": cookie}
    document.js_on_event(
        DocumentReady, CustomJS(args=arguments, code="connectLeidenscope(connection, cookie)")
    )
    document.template_variables["script"] = f"{browser_patches()};\n{read_asset('app/connection.js')}"

    # Loading the solver would hold up the page's first answer; later it overlaps the browser's own work.
    after_delay: Any = partial(document.add_timeout_callback, timeout_milliseconds=_WORKER_DELAY_MS)
    after_delay(lambda: worker.start("slider", "files"))
    pn.state.onload(callbacks.start)
    # Other work would compete for the interpreter while the first result is being sent.
    pn.state.onload(lambda: after_delay(worker.start))
    return page


def _visitor_id() -> str:
    """Return the secret in the visitor's cookie, or a new one. It is the only way to that visitor's store."""
    known = pn.state.cookies.get(_COOKIE, "")
    return known if re.fullmatch("[0-9a-f]{32}", known) else secrets.token_hex(16)


def _lay_out(controller: Controller) -> Page:
    """Build the controls and views, and arrange them in the header, the sidebar and the main area."""
    export = ExportDialog(controller)
    lesson = LessonView(controller)
    proof = ProofView(controller)
    tabs = Tabs(controller)
    sidebar = [
        SourceControl(controller),
        SavedWorkControl(controller),
        UploadControl(controller),
        SizeRangeControl(controller),
        ResolutionControl(controller),
        SteeringControls(controller),
        # These appear only for some networks. They go below, so that the two above are always in sight.
        AtlasControl(controller),
        AdjustingControl(controller),
        ReferenceControl(controller),
        AdvancedControls(controller),
    ]
    main = pn.Column(
        lesson.panel,
        CarryOverView(controller).panel,
        HeadlineView(controller).panel,
        NoticeView(controller).panel,
        proof.panel,
        pn.Row(
            tabs.menu,
            PinButton(controller).button,
            proof.button,
            UndoView(controller).panel,
            sizing_mode="stretch_width",
            margin=0,
            styles={"flex-wrap": "wrap", "row-gap": "4px"},
        ),
        tabs.panel,
        export.holder,
        sizing_mode="stretch_both",
        margin=(6, 14, 4, 14),
        stylesheets=[
            phone_stylesheet(
                "flex: none !important; height: auto !important; max-height: none !important; "
                "min-width: 0 !important"
            )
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
        template=_TEMPLATE,
    )
    unlink_busy_flag(page)
    return page


@cache
def _logo() -> str:
    """Return the logo as a data URL, which saves the browser a request."""
    svg = (resources.files("leidenscope_assets") / "logo.svg").read_bytes()
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
