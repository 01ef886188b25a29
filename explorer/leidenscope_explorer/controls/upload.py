"""Opening one's own file: a preview of how it was understood, and the options to correct that."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls

from ..page.markup import Html, Text, notes, tag
from ..page.view import Context, View
from ..page.widgets import HALF, Choice, file_button, fold, number_box, take_upload
from ..study.document import Document
from ..study.origin import Origin, Upload

_AUTOMATIC = "Automatic"
_DENSE = 0.3  # of all node pairs, from which thinning is worth a hint
_FROM_FILE = {
    "sheet": ("Sheet or variable", "Which sheet, variable or packed file holds the network."),
    "layout": ("Table holds", "One edge a row, or an adjacency matrix."),
    "source": ("Source", "The column of first nodes."),
    "target": ("Target", "The column of second nodes."),
    "weight": ("Weight", "The column that says how strong each edge is."),
}
_FIXED: dict[str, tuple[str, dict[str, Any], str]] = {
    "negative": (
        "Negative weights",
        {"Drop": None, "Absolute value": "absolute"},
        "Modularity needs positive weights.",
    ),
    "self_loops": (
        "Self-loops",
        {"Drop": None, "Keep": True},
        "Edges from a node to itself, and a matrix's diagonal.",
    ),
    "header": (
        "Header",
        {_AUTOMATIC: None, "First row": True, "None": False},
        "Whether the first row names the columns.",
    ),
    "separator": (
        "Separator",
        {
            _AUTOMATIC: None,
            "Comma": ",",
            "Semicolon": ";",
            "Tab": "\t",
            "Spaces": " ",
            "Bar": "|",
            "Colon": ":",
        },
        "The character between cells.",
    ),
    "decimal": ("Decimal", {_AUTOMATIC: None, "Point": ".", "Comma": ","}, "The decimal mark in numbers."),
    "encoding": (
        "Encoding",
        {
            _AUTOMATIC: None,
            **{
                name: name
                for name in (
                    "cp1252",
                    "cp1250",
                    "cp1251",
                    "cp1253",
                    "mac_roman",
                    "shift_jis",
                    "gbk",
                    "big5",
                    "euc_kr",
                )
            },
        },
        "Change this if accents or other scripts look wrong.",
    ),
}
# Changing the first of each pair makes earlier choices of columns meaningless.
_RESETS = {
    "sheet": ("layout", "source", "target", "weight"),
    **dict.fromkeys(("layout", "header", "separator", "encoding"), ("source", "target", "weight")),
}


class UploadDialog(View):
    """`panel` is the dialog. Files come as bytes only, so no visitor can name a path on the server."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._lane = self.lane("files")
        self._file: Upload | None = None
        self._nodes: Upload | None = None
        self._options: dict[str, Any] = {}
        self._document: Document | None = None
        self.button = file_button(
            "Open a file…",
            "An edge list, a matrix, a graph file or a saved workspace.",
            css_classes=["network-file"],
        )
        self._node_button = file_button(
            "Add a node table…",
            "Labels, coordinates and reference columns for the nodes.",
            css_classes=["node-file"],
            margin=(8, 4),
            align="center",
        )
        self._drop_nodes = pmui.Button(
            label="Remove it",
            variant="text",
            size="small",
            align="center",
            description="Go on without the node table.",
        )
        self._choices = {
            name: Choice(self, partial(self._change, name), label=label, description=explanation, **HALF)
            for name, (label, *_, explanation) in (*_FROM_FILE.items(), *_FIXED.items())
        }
        self._strongest = number_box(
            label="Keep strongest %",
            value=100,
            start=0.01,
            end=100,
            step=5,
            description="Keep only this share of all node pairs, those of highest weight.",
            **HALF,
        )
        self._summary, self._sample = Text("preview", margin=4), Text("preview-sample", margin=4)
        self._open = pmui.Button(
            label="Open", color="primary", description="Replace the network on show with this one."
        )
        cancel = pmui.Button(label="Cancel", variant="text", description="Keep the network on show.")

        def row(*parts: Any) -> Any:
            return pn.Row(
                *(self._choices[part].widget if isinstance(part, str) else part for part in parts),
                sizing_mode="stretch_width",
                margin=0,
            )

        self._text_options = fold(
            "If the text looks wrong", row("header", "separator", "decimal", "encoding")
        )
        self.add(
            self._summary.panel,
            self._sample.panel,
            row(*_FROM_FILE),
            row(self._strongest, "negative", "self_loops"),
        )
        self.add(
            self._text_options, row(self._node_button, self._drop_nodes, pn.HSpacer(), cancel, self._open)
        )
        # Filled on first use, so that the page loads sooner.
        self._holder = pn.Column(sizing_mode="stretch_width", margin=0)
        self.dialog = pmui.Dialog(
            self._holder,
            title="How the file was understood",
            width_option="md",
            sizing_mode="stretch_width",
            margin=0,
        )
        self.on_input(self.button, lambda _: self._start())
        self.on_input(self._node_button, lambda _: self._set_nodes(take_upload(self._node_button)))
        self.on_input(self._drop_nodes, lambda _: self._set_nodes(None), "clicks")
        self.on_input(
            self._strongest,
            lambda share: self._change("keep_strongest", None if share in (None, 100) else share),
        )
        self.on_input(self._open, lambda _: self._finish(self._document), "clicks")
        self.on_input(cancel, lambda _: self._finish(None), "clicks")

    def _start(self) -> None:
        self._file, self._nodes, self._options = take_upload(self.button), None, {}
        self._sample.show(None)
        if not self._holder.objects:
            self._holder.append(self.panel)
        self.dialog.open = True
        self._read()

    def _set_nodes(self, nodes: Upload | None) -> None:
        self._nodes = nodes
        self._read()

    def _change(self, name: str, value: Any) -> None:
        for outdated in (name, *_RESETS.get(name, ())):
            self._options.pop(outdated, None)
        if value is not None or name == "weight":
            self._options[name] = value
        self._read()

    def _finish(self, document: Document | None) -> None:
        if document is not None:
            self.state.open(document)
        self._lane.cancel()
        self._file = self._nodes = self._document = None
        self.dialog.open = False

    def _read(self) -> None:
        if (file := self._file) is None:
            return
        nodes, options = self._nodes, dict(self._options)
        self._document, self._open.disabled = None, True
        self._summary.show(tag("div", tag("b", file.name), " is being read…"))
        self.clear_error()

        def read(_: object) -> tuple[ls.Preview, Document | None]:
            preview = ls.preview_network(file.open(), nodes=nodes and nodes.open(), **options)
            origin = Origin("file", file.name, {**options, **({"nodes": nodes.name} if nodes else {})})
            if preview.network is None:
                return preview, None
            if preview.found["format"] == "workspace":
                return preview, Document.of_workspace(ls.Workspace.open(file.open()), origin).prepared()
            return preview, Document.of_network(preview.network, origin).prepared()

        self._lane.submit(read, lambda outcome: self.copy(self._show, file, *outcome))

    def _show(self, file: Upload, preview: ls.Preview, document: Document | None) -> None:
        self._document, self._open.disabled = document, document is None
        self._summary.show(_summary(file.name, self._nodes, preview))
        self._sample.show(None if preview.sample.empty else _sample_table(preview))
        is_workspace = preview.found.get("format") == "workspace"
        for name in _FROM_FILE:
            choices: list[tuple[str, Any]] = [(choice, choice) for choice in preview.choices.get(name, ())]
            chosen = self._options.get(name, preview.found.get(name, "auto") or None)
            offered = len(choices) > 1
            if name == "weight":
                choices = [
                    ("Unweighted", None),
                    *(choices if name in preview.choices else [("Cell values", "auto")]),
                ]
                offered = len(choices) > 1 and (name in preview.choices or preview.network is not None)
            elif (chosen, chosen) not in choices:
                choices.insert(0, ("Choose…", None))
            self._choices[name].offer(choices, chosen)
            self._choices[name].widget.visible = offered and not is_workspace
        for name, (_, fixed, _) in _FIXED.items():
            self._choices[name].offer(fixed.items(), self._options.get(name))
            self._choices[name].widget.visible = not is_workspace
        self._strongest.param.update(value=self._options.get("keep_strongest", 100), visible=not is_workspace)
        self._text_options.visible = self._node_button.visible = not is_workspace
        self._text_options.collapsed = not any(f"option '{name}'" in (preview.error or "") for name in _FIXED)
        self._drop_nodes.visible = self._nodes is not None


def _summary(name: str, nodes: Upload | None, preview: ls.Preview) -> Html:
    title = tag("b", name + (f" with {nodes.name}" if nodes else ""))
    if (network := preview.network) is None:
        return tag("div", title, tag("div", preview.error, css="error", role="alert"))
    kind = "weighted" if network.weighted else "unweighted"
    counts = f": {preview.found['format']}, {network.n_nodes:,} nodes and {network.n_edges:,} {kind} edges."
    hints = [f"Node columns: {', '.join(network.nodes.columns[:20])}."] * (not network.nodes.columns.empty)
    if (
        network.weighted
        and network.n_nodes > 20
        and network.n_edges > _DENSE * network.n_nodes * (network.n_nodes - 1) / 2
    ):
        hints.append(
            "This network is dense. Keeping the strongest 5 to 20% usually gives clearer communities."
        )
    return tag("div", title, counts, notes(*network.notes, *hints))


def _sample_table(preview: ls.Preview) -> Html:
    roles = {preview.found.get(role): role for role in ("source", "target", "weight")}
    names = [
        tag("th", name[:40], *([tag("div", roles[name], css="role")] if name in roles else []))
        for name in preview.sample.columns
    ]
    rows = [
        tag("tr", *(tag("td", str(cell)[:40]) for cell in row))
        for row in preview.sample.itertuples(index=False)
    ]
    return tag("div", tag("table", tag("tr", *names), *rows), css="sample")
