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
from ..page.view import Context, View
from ..study.document import WORKSPACE_SUFFIX
from ..study.exporting import FIGURE_FORMATS, data_file, figure_file, snippet
from ..study.picture import paintings_of, scene_of
from ..study.saving import workspace_of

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
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.button = pmui.Button(
            label="Export",
            icon="download",
            variant="text",
            sx={"color": "white"},
            margin=(0, 4),
            description="Save the result, a figure or the whole workspace.",
        )
        self.dialog = pmui.Dialog(
            self.panel,
            title="Export",
            show_close_button=True,
            close_on_click=True,
            width_option="sm",
            sizing_mode="stretch_width",
            margin=0,
        )
        self._downloads: dict[str, Any] = {}
        self._which, self._code = Text("export-status", margin=(0, 10)), Text("snippet", margin=(4, 10))
        self.on_input(self.button, lambda _: self._open(), "clicks")

    def _open(self) -> None:
        if not self._downloads:
            self._build()
        self.clear_error()
        self.dialog.open = True
        self._show()

    def _build(self) -> None:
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
        self.follow(self._show, "result")

    def _show(self) -> None:
        state, result = self.state, self.state.result
        if not self.dialog.open:
            return
        for format, download in self._downloads.items():
            download.disabled = result is None or (
                format == "node" and not state.document.geometry.is_anatomical
            )
        self._code.show(result and tag("pre", snippet(state.document, result)))
        which = f"The {result.stage} result for {result.describe()}." if result else "There is no result yet."
        self._which.show(tag("div", which, css="muted"))

    async def _content(self, format: str) -> io.BytesIO | None:
        try:
            return io.BytesIO(await asyncio.to_thread(self._maker(format)))
        except Exception as error:
            self.fail(error)
            raise

    def _maker(self, format: str) -> Callable[[], bytes]:
        """Takes what it needs from the state now, as the file is made on another thread."""
        state, result = self.state, self.state.result
        if f".{format}" == WORKSPACE_SUFFIX:
            return partial(_saved, workspace_of(state))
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


def _saved(workspace: ls.Workspace) -> bytes:
    stream = io.BytesIO()
    workspace.save(stream)
    return stream.getvalue()
