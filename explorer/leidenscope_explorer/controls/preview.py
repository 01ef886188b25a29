"""The dialog that shows how a file was understood before it is opened."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.atlases import AtlasMatch
from leidenscope.errors import counted
from leidenscope.messages import find_message

from ..study.controller import Controller
from ..study.display.new_rules import sheets_of_rules
from ..study.state.origin import NetworkOrigin, Upload
from ..study.state.snapshot import Snapshot
from ..study.storage.loading import snapshot_from_preview
from ..study.storage.workspaces import snapshot_of
from ..study.wording import LABELS, describe_atlas_match, in_page_words, options_named
from ..study.worker import Task
from ..toolkit.answers import AnswerButtons, ReaderArguments
from ..toolkit.file_button import file_button
from ..toolkit.markup import Html, HtmlPane, notes, tag
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, Collapsible, Dropdown, dialog
from .reading_choices import (
    DEPENDENT_OPTIONS,
    EDGE_CONTROLS,
    READING_CONTROLS,
    STRUCTURE_CONTROLS,
    TEXT_CONTROLS,
    choices_for,
)

_WRAPPING: dict[str, Any] = HALF | {"styles": {"flex": "1 1 150px"}}
_NODE_TABLE_OPTIONS = {"decimal", "encoding", "count_from"}  # which apply to the node table too
# A network with more nodes than this, and edges between more than this share of their pairs, is called dense.
_DENSE_NODE_COUNT, _DENSE_SHARE = 20, 0.3
_MIN_NODE_TABLE_ROWS = 8  # in a shorter edge list, each source may well appear only once
_MAX_COLUMNS_NAMED = 20
_MAX_CELL_LENGTH = 40
_DENSE_HINT = "This network is dense. Keeping the strongest 5 to 20% usually gives clearer communities."
_NODE_TABLE_WARNING = (
    "Each source appears only once, as in a node table. If this is one, open the file of edges instead, "
    "and add this one there."
)


class PreviewDialog(View):
    """A summary of the uploaded file and its first rows, with the options that correct how it is read.

    Where the reader has a question, a button gives each answer. The user can also add a node table. Every
    change reads the file again in the background, and the page behind stays as it is until the user presses
    Open.

    Attributes:
        dialog: What the page must hold for the preview to appear.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._runner = self.new_runner("files")
        self._file: Upload | None = None
        self._node_file: Upload | None = None
        self._options: dict[str, Any] = {}  # for `read_network`
        self._options_before_node_file: dict[str, Any] = {}
        self._decided: set[str] = set()  # the options that the user has set, if only back to the default
        self._snapshot: Snapshot | None = None  # what Open would open
        self._is_workspace = False
        self._make_node_table_buttons()
        self._make_option_widgets()
        self._summary = HtmlPane("preview", margin=4)
        self._sample = HtmlPane("preview-sample", margin=4)
        self._answers = AnswerButtons(self, self._set_options)
        self._open_button = pmui.Button(
            label="Open", color="primary", description="The network on show stays listed."
        )
        self._cancel_button = pmui.Button(
            label="Cancel", variant="text", description="Keep the network on show."
        )
        self._lay_out()
        self.dialog = dialog(
            "How the file was understood",
            self.panel,
            width_option="md",
            show_close_button=False,
            close_on_click=False,
        )
        self._connect_inputs()

    def _make_node_table_buttons(self) -> None:
        self._add_nodes_button = file_button(
            self,
            self._set_node_file,
            "Add a node table…",
            "Labels, coordinates and reference columns for the nodes.",
            css_classes=["node-file"],
            margin=(8, 4),
            align="center",
        )
        self._remove_nodes_button = pmui.Button(
            label="Remove it",
            variant="text",
            size="small",
            align="center",
            description="Go on without the node table.",
        )

    def _make_option_widgets(self) -> None:
        self._dropdowns = {
            name: Dropdown(
                self,
                partial(self._set_option, name),
                label=LABELS[name],
                description=control.tooltip,
                **_WRAPPING,
            )
            for name, control in READING_CONTROLS.items()
        }
        self._strongest_box = NumberBox(
            label=LABELS["keep_strongest"],
            value=100,
            start=0.01,
            end=100,
            step=5,
            description="Keep only this share of all node pairs, those of highest weight.",
            **_WRAPPING,
        )
        self._isolated_checkbox = pmui.Checkbox(
            label="Include the nodes that have no ties",
            description="The sheet of nodes lists some that no edge names.",
            size="small",
            margin=(0, 4),
            visible=False,
        )

    def _lay_out(self) -> None:
        def row(*widgets: Any) -> Any:
            return pn.Row(*widgets, sizing_mode="stretch_width", margin=0, styles={"flex-wrap": "wrap"})

        def dropdowns(names: Collection[str]) -> list[Any]:
            return [self._dropdowns[name].widget for name in names]

        self._text_section = Collapsible(
            self, "If the text looks wrong", lambda: [row(*dropdowns(TEXT_CONTROLS))]
        )
        node_buttons = (self._add_nodes_button, self._remove_nodes_button)
        self.add(
            self._summary.panel,
            self._answers.panel,
            self._isolated_checkbox,
            self._sample.panel,
            row(*dropdowns(STRUCTURE_CONTROLS)),
            row(self._strongest_box, *dropdowns(EDGE_CONTROLS)),
            self._text_section.panel,
            row(*node_buttons, pn.HSpacer(), self._cancel_button, self._open_button),
        )

    def _connect_inputs(self) -> None:
        self.on_input(self._remove_nodes_button, lambda _: self._set_node_file(None), "clicks")
        self.on_input(self._strongest_box, self._keep_strongest)
        self.on_input(self._isolated_checkbox, self._include_isolated_nodes)
        self.on_input(self._open_button, lambda _: self._open_network(), "clicks")
        self.on_input(self._cancel_button, lambda _: self._close(), "clicks")

    # What the user does.

    def open_for(self, file: Upload) -> None:
        """Show the dialog for a new file, with every option at its default."""
        self._file, self._node_file, self._options, self._decided = file, None, {}, set()
        self._sample.show(None)
        self.dialog.open = True
        self._start_reading()

    def _set_node_file(self, node_file: Upload | None) -> None:
        self._decided.add("nodes")
        if self._node_file is None:
            self._options_before_node_file = dict(self._options)
        else:  # what was answered for the earlier table goes with it
            for name in _NODE_TABLE_OPTIONS - self._options_before_node_file.keys():
                self._options.pop(name, None)
        self._node_file = node_file
        self._start_reading()

    def _include_isolated_nodes(self, is_wanted: bool) -> None:
        """Make a workbook its own node table, which brings in every row of its sheet of nodes."""
        self._set_node_file(self._file if is_wanted else None)

    def _keep_strongest(self, percent: float) -> None:
        self._set_option("keep_strongest", None if percent == 100 else percent)

    def _set_option(self, name: str, value: Any) -> None:
        """Set one option, and forget those that depend on it."""
        for dependent in DEPENDENT_OPTIONS.get(name, ()):
            self._options.pop(dependent, None)
        self._set_options({name: value})

    def _set_options(self, changes: ReaderArguments) -> None:
        """Read the file again with these changes. None sets the default, but a weight of None is a value."""
        self._decided |= changes.keys()
        options = {**self._options, **changes}
        self._options = {
            name: value for name, value in options.items() if value is not None or name == "weight"
        }
        self._start_reading()

    def _open_network(self) -> None:
        if self._snapshot is not None:
            if self._file is not None and sheets_of_rules(self._snapshot.dataset):
                self.state.data.workbook = (self._snapshot.dataset.key, self._file)
            self.controller.opener.open(self._snapshot, as_saved=self._is_workspace)
            self._close()

    def _close(self) -> None:
        self._runner.cancel()
        self._file = self._node_file = self._snapshot = None
        self.dialog.open = False

    # Reading the file, and showing what came of it.

    def _start_reading(self) -> None:
        file, node_file, options = self._file, self._node_file, dict(self._options)
        if file is None:
            return
        kept_keys = {entry.key for entry in self.controller.store.entries()}
        self._snapshot = None
        self._open_button.disabled = True
        self._answers.set_options({})
        self.clear_error()

        def show_progress(done: float) -> None:
            percent = f" {done:.0%}" if done else ""
            self._summary.show(tag("div", tag("b", file.name), " is being read…", percent))

        def read(task: Task) -> tuple[ls.Preview, Snapshot | None]:
            return _read_upload(
                file, node_file, options, kept_keys, task.progress_callback(show_progress), task
            )

        show_progress(0)
        self._runner.submit(read, lambda outcome: self.run_refresh(self._show_preview, file, *outcome))

    def _earlier_adjustments(self, snapshot: Snapshot) -> ReaderArguments:
        """Return the adjustments with which this file was last left, apart from those the user has set."""
        kept = next((entry for entry in self.controller.store.entries() if entry.key == snapshot.key), None)
        if kept is None or snapshot.dataset.origin.kind == "workspace":
            return {}
        return {name: value for name, value in kept.adjustments.items() if name not in self._decided}

    def _should_include_isolated(self, preview: ls.Preview) -> bool:
        """Whether to include the nodes without ties unasked, because the workbook on show has them.

        Otherwise next month's workbook would lack them, and they would count as having left.
        """
        origin = self.state.data.dataset.origin
        is_undecided = self._node_file is None and "nodes" not in self._decided
        has_isolated = find_message(_notes_of(preview), "rows-without-edges") is not None
        return (
            is_undecided and has_isolated and Path(origin.options.get("nodes", "")).name == origin.title != ""
        )

    def _show_preview(self, file: Upload, preview: ls.Preview, snapshot: Snapshot | None) -> None:
        if snapshot is not None and (earlier := self._earlier_adjustments(snapshot)):
            self._set_options(earlier)  # which reads the file again, so that it comes back as it was left
            return
        if self._should_include_isolated(preview):
            self._include_isolated_nodes(True)
            return
        self._snapshot = snapshot
        self._open_button.disabled = snapshot is None
        self._is_workspace = _holds_workspace(preview)
        atlases = [] if snapshot is None or self._is_workspace else snapshot.dataset.atlas_matches
        includes_isolated = self._node_file is file
        has_isolated = find_message(_notes_of(preview), "rows-without-edges") is not None
        self._isolated_checkbox.param.update(
            value=includes_isolated, visible=includes_isolated or has_isolated
        )
        separate_node_file = None if includes_isolated else self._node_file
        self._summary.show(_summary(file.name, separate_node_file, preview, atlases))
        self._answers.set_options(_answer_buttons(preview, atlases, self._options))
        self._sample.show(None if preview.sample.empty else _sample_table(preview))
        self._update_option_widgets(preview)
        self._remove_nodes_button.visible = separate_node_file is not None

    def _update_option_widgets(self, preview: ls.Preview) -> None:
        """Show the options that apply to this file. A workspace has none."""
        has_options = not self._is_workspace
        for name, dropdown in self._dropdowns.items():
            choices, chosen = choices_for(name, preview, self._options)
            dropdown.set_options(choices, chosen)
            dropdown.widget.visible = bool(choices) and has_options
        self._strongest_box.param.update(value=self._options.get("keep_strongest", 100), visible=has_options)
        self._text_section.panel.visible = self._add_nodes_button.visible = has_options
        if TEXT_CONTROLS.keys() & options_named(preview.error):
            self._text_section.open()


def _read_upload(
    file: Upload,
    node_file: Upload | None,
    options: ReaderArguments,
    kept_keys: Collection[str],
    progress: Callable[[float], None],
    task: Task,
) -> tuple[ls.Preview, Snapshot | None]:
    """Read a file on a worker thread. Return its preview and, if it gave a network, what Open would open.

    An edge list's only numeric column becomes its weight, unless the user has chosen otherwise. But if
    `kept_keys` shows that there is work on the file without weights, that work comes back as it was.
    """

    def preview_with(options: ReaderArguments) -> ls.Preview:
        nodes = node_file.open() if node_file else None
        return ls.preview_network(file.open(), nodes=nodes, progress=progress, cancel=task, **options)

    def snapshot_with(preview: ls.Preview, options: ReaderArguments) -> Snapshot:
        nodes = {"nodes": node_file.name} if node_file else {}
        return snapshot_from_preview(preview, NetworkOrigin("file", file.name, {**options, **nodes}))

    preview = preview_with(options)
    if preview.network is None:
        return preview, None
    if _holds_workspace(preview):
        return preview, snapshot_of(ls.Workspace.open(file.open()), NetworkOrigin("workspace", file.name))
    snapshot, column = snapshot_with(preview, options), _only_numeric_column(preview)
    if column is not None and "weight" not in options and snapshot.key not in kept_keys:
        with_weight = {**options, "weight": column}
        weighted = preview_with(with_weight)
        if weighted.network is not None:
            return weighted, snapshot_with(weighted, with_weight)
    return preview, snapshot


def _holds_workspace(preview: ls.Preview) -> bool:
    return preview.found.get("format") == "workspace"


def _notes_of(preview: ls.Preview) -> Sequence[str]:
    return preview.network.notes if preview.network else ()


def _only_numeric_column(preview: ls.Preview) -> str | None:
    """Return the one column that could be the weight, of an edge list that was read without weights."""
    note = find_message(_notes_of(preview), "unused-numbers")
    return note.values["candidates"][0] if note is not None and len(note.values["candidates"]) == 1 else None


def _answer_buttons(
    preview: ls.Preview, atlases: Sequence[AtlasMatch], options: ReaderArguments
) -> dict[str, ReaderArguments]:
    """Return the options that each button under the summary sets, by the button's label."""
    buttons: dict[str, ReaderArguments] = dict(preview.answers)
    if "atlas" in options and "atlas" in options_named(preview.error):
        buttons["Go on without this atlas"] = {"atlas": None}
    else:
        buttons |= {f"Use {match.title}": {"atlas": match.name} for match in atlases if match.fits}
    if find_message(_notes_of(preview), "lookalike-ids"):
        buttons["Merge ids that look alike"] = {"lookalikes": "merge"}
    return buttons


def _summary(name: str, node_file: Upload | None, preview: ls.Preview, atlases: Sequence[AtlasMatch]) -> Html:
    """Say what network the file gave and what the user should check, or else why it gave none."""
    title = tag("b", f"{name} with {node_file.name}" if node_file else name)
    network = preview.network
    if network is None:
        error = in_page_words(preview.error or "").removeprefix(f"{name}: ")  # the title names the file
        css = "question" if preview.answers else "error"
        return tag("div", title, tag("div", error, css=css, role="alert"))

    edges = counted(network.n_edges, "weighted edge" if network.weighted else "unweighted edge")
    counts = f": {preview.found['format']}, {counted(network.n_nodes, 'node')} and {edges}."
    warnings: list[str] = []
    if lookalikes := find_message(network.notes, "lookalike-ids"):
        warnings.append(lookalikes)
    if _may_be_node_table(preview):
        warnings.append(_NODE_TABLE_WARNING)
    remarks = [note for note in network.notes if note not in warnings]
    if not network.nodes.columns.empty:
        remarks.append(f"Node columns: {', '.join(network.nodes.columns[:_MAX_COLUMNS_NAMED])}.")
    if network.weighted and _is_dense(network) and not _holds_workspace(preview):
        remarks.append(_DENSE_HINT)
    highlighted = [
        tag("div", in_page_words(sentence), css="question")
        for sentence in (*warnings, *map(describe_atlas_match, atlases))
    ]
    return tag("div", title, counts, notes(*remarks), *highlighted)


def _is_dense(network: ls.Network) -> bool:
    n_nodes = network.n_nodes
    return n_nodes > _DENSE_NODE_COUNT and network.n_edges > _DENSE_SHARE * n_nodes * (n_nodes - 1) / 2


def _may_be_node_table(preview: ls.Preview) -> bool:
    """Whether an edge list names each of its sources only once, as a table of names and groups would."""
    if preview.found["format"] != "edge list" or preview.adjustable is None:
        return False
    listing = preview.adjustable.listing
    mentions = np.bincount(np.concatenate([listing.sources, listing.targets]))
    return len(listing.sources) >= _MIN_NODE_TABLE_ROWS and bool((mentions[listing.sources] == 1).all())


def _sample_table(preview: ls.Preview) -> Html:
    """Return the file's first rows as a table, in which the source, target and weight are marked."""
    role_of_column = {preview.found.get(role): role for role in ("source", "target", "weight")}
    header = []
    for name in preview.sample.columns:
        role = tag("div", role_of_column[name], css="role") if name in role_of_column else ""
        header.append(tag("th", name[:_MAX_CELL_LENGTH], role))
    rows = [
        tag("tr", *(tag("td", str(cell)[:_MAX_CELL_LENGTH]) for cell in row))
        for row in preview.sample.itertuples(index=False)
    ]
    return tag("div", tag("table", tag("tr", *header), *rows), css="sample")
