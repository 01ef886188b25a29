"""The dialog that shows how a file was understood before it is opened."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.atlases import AtlasMatch
from leidenscope.messages import find_message

from ..study.controller import Controller
from ..study.display.new_rules import sheets_of_rules
from ..study.state.origin import Upload
from ..study.state.snapshot import Snapshot
from ..study.storage.uploads import holds_workspace, notes_of, read_upload
from ..study.wording import LABELS, options_named
from ..study.worker import Task
from ..toolkit.answers import AnswerButtons, ReaderArguments
from ..toolkit.file_button import file_button
from ..toolkit.markup import HtmlPane, tag
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, Collapsible, Dropdown, dialog
from .preview_summary import sample_table, summary_of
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
            return read_upload(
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
        has_isolated = find_message(notes_of(preview), "rows-without-edges") is not None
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
        self._is_workspace = holds_workspace(preview)
        atlases = [] if snapshot is None or self._is_workspace else snapshot.dataset.atlas_matches
        includes_isolated = self._node_file is file
        has_isolated = find_message(notes_of(preview), "rows-without-edges") is not None
        self._isolated_checkbox.param.update(
            value=includes_isolated, visible=includes_isolated or has_isolated
        )
        separate_node_file = None if includes_isolated else self._node_file
        self._summary.show(summary_of(file.name, separate_node_file, preview, atlases))
        self._answers.set_options(_answer_buttons(preview, atlases, self._options))
        self._sample.show(None if preview.sample.empty else sample_table(preview))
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


def _answer_buttons(
    preview: ls.Preview, atlases: Sequence[AtlasMatch], options: ReaderArguments
) -> dict[str, ReaderArguments]:
    """Return the options that each button under the summary sets, by the button's label."""
    buttons: dict[str, ReaderArguments] = dict(preview.answers)
    if "atlas" in options and "atlas" in options_named(preview.error):
        buttons["Go on without this atlas"] = {"atlas": None}
    else:
        buttons |= {f"Use {match.title}": {"atlas": match.name} for match in atlases if match.fits}
    if find_message(notes_of(preview), "lookalike-ids"):
        buttons["Merge ids that look alike"] = {"lookalikes": "merge"}
    return buttons
