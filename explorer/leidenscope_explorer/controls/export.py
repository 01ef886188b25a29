"""The export dialog: tables, graph files, figures, the workspace, and code."""

import asyncio
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls

from ..page.markup import Text, heading, tag
from ..page.view import View
from ..page.widgets import dialog
from ..study.exporting import FIGURE_FORMATS, data_file, figure_file, snippet
from ..study.picture import paintings_of, scene_of
from ..study.saving import WORKSPACE_SUFFIX, workspace_of
from ..study.visit import Visit
from ..study.work import Work

_GROUPS = {
    "Membership": {
        "csv": ("CSV", "One row a node: its id and its community."),
        "xlsx": ("Excel", "The same table, with a sheet of settings."),
        "clu": ("Pajek .clu", "One community number a line, in node order."),
        "node": ("BrainNet .node", "Coordinates and communities for BrainNet Viewer."),
    },
    "Network with communities, colours and positions": {
        "graphml": ("GraphML", "For Cytoscape, igraph, networkx and Gephi."),
        "gexf": ("GEXF", "For Gephi."),
    },
    "Figure of the current layout, with a legend": {
        "png": ("PNG", "At 300 dots per inch."),
        "svg": ("SVG", "Editable vector graphics."),
    },
    "Everything, to open here again": {
        WORKSPACE_SUFFIX[1:]: ("Workspace", "The network, reference, settings, names and pinned results."),
    },
}


class ExportDialog(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.button = pmui.Button(
            label="Export",
            icon="download",
            variant="text",
            sx={"color": "white"},
            margin=(0, 4),
            description="Save the result, a figure or the whole workspace.",
        )
        self.holder = pn.Column(sizing_mode="stretch_width", margin=0)
        self.dialog: Any = None
        self._downloads: dict[str, Any] = {}
        self.on_input(self.button, lambda _: self._open(), "clicks")

    def _open(self) -> None:
        if not self._downloads:
            self._build()
        self.clear_error()
        self.dialog.open = True
        self._show()

    def _build(self) -> None:
        self._which, self._code = Text("export-status", margin=(0, 10)), Text("snippet", margin=(4, 10))
        self.dialog = dialog("Export", self.panel)
        parts: list[Any] = [self._which.panel]
        for title, formats in _GROUPS.items():
            for format, (label, explanation) in formats.items():
                stem = "workspace" if f".{format}" == WORKSPACE_SUFFIX else "communities"
                self._downloads[format] = pmui.FileDownload(
                    label=label, filename=f"{stem}.{format}", callback=partial(self._content, format),
                    description=explanation, variant="outlined", size="small", margin=(4, 0, 4, 10),
                )  # fmt: skip
            parts += [heading(title), pn.Row(*(self._downloads[format] for format in formats), margin=0)]
        self.add(*parts, heading("Python that gives the same partition"), self._code.panel)
        self.holder.append(self.dialog)
        self.follow(self._show, "result", "problem")

    def _show(self) -> None:
        state, result = self.state, self.state.result
        if not self.dialog.open:
            return
        for format, download in self._downloads.items():
            lacks_result = result is None and f".{format}" != WORKSPACE_SUFFIX
            download.disabled = lacks_result or (
                format == "node" and not state.document.geometry.is_anatomical
            )
        self._code.show(tag("pre", snippet(state.document, result)) if result else None)
        which = f"The {result.stage} result for {result.describe()}." if result else "There is no result yet."
        which += " It is not for the settings as they are now." * bool(result and not state.current)
        self._which.show(tag("div", which, css="muted"))

    async def _content(self, format: str) -> io.BytesIO | None:
        """The browser saves a file only when the button's data changes, so that is emptied first."""
        self._downloads[format].data, work = None, self.visit.as_shown()
        try:
            content = await asyncio.to_thread(self._maker(format, work))
        except Exception as error:
            self.fail(error)
            raise
        self.clear_error()
        if f".{format}" == WORKSPACE_SUFFIX:
            self.visit.note_exported(work)
        return io.BytesIO(content)

    def _maker(self, format: str, work: Work) -> Callable[[], bytes]:
        """Takes what it needs from the state now, as the file is made on another thread."""
        state, result = self.state, self.state.result
        if f".{format}" == WORKSPACE_SUFFIX:
            return partial(_saved, work)
        if result is None:
            raise ls.InputError("There is no result yet. Try again in a moment.")
        if format not in FIGURE_FORMATS:
            return partial(
                data_file,
                state.document,
                result.found,
                format,
                result.community_names() if result.names else None,
            )
        painting, grouping = paintings_of(state)
        if (scene := scene_of(state, grouping)) is None:
            raise ls.InputError("The layout is not ready yet. Try again in a moment.")
        return partial(figure_file, state.document, scene, painting, format)


def _saved(work: Work) -> bytes:
    stream = io.BytesIO()
    workspace_of(work).save(stream)
    return stream.getvalue()
