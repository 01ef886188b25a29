"""Opening one's own file: a preview of how it was understood, and the options to correct that."""

from functools import partial
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.messages import find_message

from ..study.controller import Controller
from ..study.state.origin import Origin, Upload
from ..study.state.snapshot import Snapshot
from ..study.storage.opening import snapshot_from
from ..study.storage.workspaces import snapshot_of
from ..study.wording import LABELS, about_atlas, in_page_words, options_named
from ..study.worker import Task
from ..toolkit.answers import Answers, Options
from ..toolkit.file_button import file_button
from ..toolkit.markup import Html, Text, notes, tag
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, Dropdown, Fold, dialog
from .reading_choices import OF_EDGES, OF_STRUCTURE, OF_TEXT, READING_CONTROLS, RESETS, offered

_WRAPPING: dict[str, Any] = HALF | {"styles": {"flex": "1 1 150px"}}
_SHARED_WITH_NODES = {"decimal", "encoding", "count_from"}
_DENSE = 0.3  # of all node pairs, from which thinning is worth a hint
_FEWEST_ROWS = 8
_NODE_TABLE = (
    "Each source appears only once, as in a node table. If this is one, open the file of edges instead, "
    "and add this one there."
)


class PreviewDialog(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._lane = self.lane("files")
        self._file: Upload | None = None
        self._nodes: Upload | None = None
        self._options: dict[str, Any] = {}
        self._before_nodes: dict[str, Any] = {}
        self._decided: set[str] = set()  # the options that the user has set, if only back to the default
        self._snapshot: Snapshot | None = None
        self._is_workspace = False
        self._node_button = file_button(
            self,
            self._set_nodes,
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
            name: Dropdown(
                self,
                partial(self._choose, name),
                label=LABELS[name],
                description=offer.explanation,
                **_WRAPPING,
            )
            for name, offer in READING_CONTROLS.items()
        }
        self._strongest = NumberBox(
            label=LABELS["keep_strongest"],
            value=100,
            start=0.01,
            end=100,
            step=5,
            description="Keep only this share of all node pairs, those of highest weight.",
            **_WRAPPING,
        )
        self._without_ties = pmui.Checkbox(
            label="Include the nodes that have no ties",
            description="The sheet of nodes lists some that no edge names.",
            size="small",
            margin=(0, 4),
            visible=False,
        )
        self._summary, self._sample = Text("preview", margin=4), Text("preview-sample", margin=4)
        self._answers = Answers(self, self._change)
        self._open = pmui.Button(
            label="Open", color="primary", description="The network on show stays listed."
        )
        cancel = pmui.Button(label="Cancel", variant="text", description="Keep the network on show.")

        def row(*parts: Any) -> Any:
            widgets = (self._choices[part].widget if isinstance(part, str) else part for part in parts)
            return pn.Row(*widgets, sizing_mode="stretch_width", margin=0, styles={"flex-wrap": "wrap"})

        self._text_options = Fold(self, "If the text looks wrong", lambda: [row(*OF_TEXT)])
        self.add(
            self._summary.panel,
            self._answers.panel,
            self._without_ties,
            self._sample.panel,
            row(*OF_STRUCTURE),
            row(self._strongest, *OF_EDGES),
            self._text_options.panel,
            row(self._node_button, self._drop_nodes, pn.HSpacer(), cancel, self._open),
        )
        self.dialog = dialog(
            "How the file was understood",
            self.panel,
            width_option="md",
            show_close_button=False,
            close_on_click=False,
        )
        self.on_input(self._drop_nodes, lambda _: self._set_nodes(None), "clicks")
        self.on_input(
            self._strongest, lambda share: self._choose("keep_strongest", None if share == 100 else share)
        )
        self.on_input(self._without_ties, lambda wanted: self._set_nodes(self._file if wanted else None))
        self.on_input(self._open, lambda _: self._accept(), "clicks")
        self.on_input(cancel, lambda _: self._close(), "clicks")

    def start(self, file: Upload) -> None:
        self._file, self._nodes, self._options, self._decided = file, None, {}, set()
        self._sample.show(None)
        self.dialog.open = True
        self._read()

    def _set_nodes(self, nodes: Upload | None) -> None:
        if self._nodes is None:
            self._before_nodes = dict(self._options)
        else:  # what was answered for the earlier table goes with it
            for name in _SHARED_WITH_NODES - self._before_nodes.keys():
                self._options.pop(name, None)
        self._nodes = nodes
        self._read()

    def _choose(self, name: str, value: Any) -> None:
        for outdated in RESETS.get(name, ()):
            self._options.pop(outdated, None)
        self._change({name: value})

    def _change(self, options: Options) -> None:
        chosen, self._decided = {**self._options, **options}, self._decided | options.keys()
        self._options = {
            name: value for name, value in chosen.items() if value is not None or name == "weight"
        }
        self._read()

    def _accept(self) -> None:
        if self._snapshot is not None:
            self.controller.open(self._snapshot, as_saved=self._is_workspace)
            self._close()

    def _close(self) -> None:
        self._lane.cancel()
        self._file = self._nodes = self._snapshot = None
        self.dialog.open = False

    def _read(self) -> None:
        if (file := self._file) is None:
            return
        nodes, options = self._nodes, dict(self._options)
        kept = {entry.key for entry in self.controller.store.entries()}
        self._snapshot, self._open.disabled = None, True
        self._answers.set_options({})
        self.clear_error()

        def show_progress(done: float) -> None:
            self._summary.show(
                tag("div", tag("b", file.name), " is being read…", f" {done:.0%}" * bool(done))
            )

        def read(task: Task) -> tuple[ls.Preview, Snapshot | None]:
            progress = task.reporter(show_progress)

            def preview_with(options: Options) -> ls.Preview:
                table = nodes.open() if nodes else None
                return ls.preview_network(file.open(), nodes=table, progress=progress, cancel=task, **options)

            def snapshot_with(preview: ls.Preview, options: Options) -> Snapshot:
                table = {"nodes": nodes.name} if nodes else {}
                return snapshot_from(preview, Origin("file", file.name, {**options, **table}))

            preview = preview_with(options)
            if preview.network is None:
                return preview, None
            if preview.found["format"] == "workspace":
                return preview, snapshot_of(ls.Workspace.open(file.open()), Origin("workspace", file.name))
            snapshot, column = snapshot_with(preview, options), _only_numeric_column(preview)
            # Work that was done on this file without weights comes back as it was.
            if column is not None and "weight" not in options and snapshot.key not in kept:
                weighted = preview_with(options | {"weight": column})
                if weighted.network is not None:
                    return weighted, snapshot_with(weighted, options | {"weight": column})
            return preview, snapshot

        show_progress(0)
        self._lane.submit(read, lambda outcome: self.copy(self._show, file, *outcome))

    def _left_with(self, snapshot: Snapshot) -> Options:
        """A file that was opened before comes back as it was adjusted, unless the user decides otherwise."""
        kept = next((entry for entry in self.controller.store.entries() if entry.key == snapshot.key), None)
        if kept is None or snapshot.dataset.origin.kind == "workspace":
            return {}
        return {name: value for name, value in kept.adjustments.items() if name not in self._decided}

    def _show(self, file: Upload, preview: ls.Preview, snapshot: Snapshot | None) -> None:
        if snapshot is not None and (earlier := self._left_with(snapshot)):
            self._change(earlier)
            return
        self._snapshot, self._open.disabled = snapshot, snapshot is None
        is_workspace = self._is_workspace = preview.found.get("format") == "workspace"
        atlases = [] if snapshot is None or is_workspace else snapshot.dataset.atlas_matches
        answers: dict[str, Options] = {
            f"Use {offer.title}": {"atlas": offer.name} for offer in atlases if offer.fits
        }
        if "atlas" in self._options and "atlas" in options_named(preview.error):
            answers = {"Go on without this atlas": {"atlas": None}}
        said = preview.network.notes if preview.network else ()
        if find_message(said, "lookalike-ids"):
            answers["Merge ids that look alike"] = {"lookalikes": "merge"}
        # A workbook that is its own node table has all the rows of its sheet of nodes.
        includes_all = self._nodes is file
        self._without_ties.param.update(
            value=includes_all, visible=includes_all or find_message(said, "rows-without-edges") is not None
        )
        nodes = None if includes_all else self._nodes
        self._summary.show(_summary(file.name, nodes, preview, list(map(about_atlas, atlases))))
        self._answers.set_options({**preview.answers, **answers})
        self._sample.show(None if preview.sample.empty else _sample_table(preview))
        for name, choice in self._choices.items():
            choices, chosen = offered(name, preview, self._options)
            choice.set_options(choices, chosen)
            choice.widget.visible = bool(choices) and not is_workspace
        self._strongest.param.update(value=self._options.get("keep_strongest", 100), visible=not is_workspace)
        self._text_options.panel.visible = self._node_button.visible = not is_workspace
        if OF_TEXT.keys() & options_named(preview.error):
            self._text_options.open()
        self._drop_nodes.visible = nodes is not None


def _summary(name: str, nodes: Upload | None, preview: ls.Preview, suggestions: list[str]) -> Html:
    title = tag("b", name + (f" with {nodes.name}" if nodes else ""))
    if (network := preview.network) is None:
        style = "question" if preview.answers else "error"
        said = in_page_words(preview.error or "").removeprefix(f"{name}: ")  # the title names the file
        return tag("div", title, tag("div", said, css=style, role="alert"))
    kind = "weighted edge" if network.weighted else "unweighted edge"
    size = f"{counted(network.n_nodes, 'node')} and {counted(network.n_edges, kind)}"
    counts = f": {preview.found['format']}, {size}."
    hints = [f"Node columns: {', '.join(network.nodes.columns[:20])}."] * (not network.nodes.columns.empty)
    if (
        network.weighted
        and preview.found["format"] != "workspace"
        and network.n_nodes > 20
        and network.n_edges > _DENSE * network.n_nodes * (network.n_nodes - 1) / 2
    ):
        hints.append(
            "This network is dense. Keeping the strongest 5 to 20% usually gives clearer communities."
        )
    doubts: list[str] = list(filter(None, [find_message(network.notes, "lookalike-ids")]))
    if _may_be_node_table(preview):
        doubts.append(_NODE_TABLE)
    asked = (tag("div", in_page_words(sentence), css="question") for sentence in (*doubts, *suggestions))
    return tag(
        "div", title, counts, notes(*(note for note in network.notes if note not in doubts), *hints), *asked
    )


def _only_numeric_column(preview: ls.Preview) -> str | None:
    """Return the one column that could be the weight, of an edge list that was read without weights."""
    note = find_message(preview.network.notes if preview.network else (), "unused-numbers")
    return note.values["candidates"][0] if note is not None and len(note.values["candidates"]) == 1 else None


def _may_be_node_table(preview: ls.Preview) -> bool:
    if preview.found["format"] != "edge list" or preview.adjustable is None:
        return False
    listing = preview.adjustable.listing
    uses = np.bincount(np.concatenate([listing.sources, listing.targets]))
    return len(listing.sources) >= _FEWEST_ROWS and bool((uses[listing.sources] == 1).all())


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
