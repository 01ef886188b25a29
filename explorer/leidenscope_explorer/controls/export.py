"""The export dialog: tables, lists, graph files, figures, a web page, the workspace, a link and code."""

import asyncio
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.io.roster import has_start
from leidenscope.io.writers.output_formats import OUTPUT_FORMATS
from leidenscope.plotting.roster_figure import why_too_large

from ..study.controller import Controller
from ..study.display.appearance import appearance_of, scene_of
from ..study.display.exporting import FIGURE_FORMATS, file_stem, list_file, result_file, snippet
from ..study.display.moves import highlighted_moves
from ..study.display.report.writing import report_file, shareable_columns
from ..study.state.result import MeasuredResult, SearchResult
from ..study.state.snapshot import Snapshot
from ..study.storage.workspaces import WORKSPACE_SUFFIX, workspace_of
from ..toolkit.figure_titles import MAIN_NETWORK, is_network_figure
from ..toolkit.markup import HtmlPane, heading, plain_label, tag
from ..toolkit.text_button import TextButton
from ..toolkit.view import View
from ..toolkit.widgets import Dropdown, dialog

_WORKSPACE = WORKSPACE_SUFFIX[1:]
_ROSTER, _MOVES = "Roster: each community with its members", "List of moves"
_FIGURE, _SHARING = "Figure, as it is shown", "For others, and for later"
_GROUPS = {
    "Membership": {
        each.ending: (each.label, each.description) for each in OUTPUT_FORMATS if not each.is_graph_file
    },
    # A key of the next two groups is a content of `write_partition` and an ending. It ends the file's name.
    _ROSTER: {
        "roster.xlsx": ("Roster (Excel)", "Each community with its head count, its sums and its members."),
        "roster.png": ("Roster (PNG)", "The same as a figure to print."),
        "roster.svg": ("Roster (SVG)", "The same as editable vector graphics."),
    },
    _MOVES: {
        "moves.xlsx": ("Moves (Excel)", "Who moves from where to where, and where new nodes go."),
        "moves.csv": ("Moves (CSV)", "The same as one plain table."),
    },
    "Network with communities, colours and positions": {
        each.ending: (each.label, each.description) for each in OUTPUT_FORMATS if each.is_graph_file
    },
    _FIGURE: {
        "png": ("PNG", "At 300 dots per inch."),
        "svg": ("SVG", "Editable vector graphics."),
    },
    _SHARING: {
        "html": (
            "Web page",
            "One file with this result and the pinned ones. It opens in any browser, offline.",
        ),
        _WORKSPACE: ("Workspace", "The network, references, settings, names and pins, to open here again."),
    },
}
_NEED_COORDINATES = {each.ending for each in OUTPUT_FORMATS if each.needs_coordinates}
_ROSTER_FIGURES = {f"roster.{format}" for format in FIGURE_FORMATS}
_ABOUT_COLUMNS = (
    "The web page has the nodes' labels and the communities' names. "
    "It shows a column, or draws by it, only if you tick it. "
    "Whoever gets the page can then read all its values."
)
_SMALL = {"variant": "outlined", "size": "small", "margin": (4, 0, 4, 10), "align": "center"}


class ExportDialog(View):
    """A dialog with a download button for each format, the page's link, and Python that repeats the search.

    The user also chooses which figure to save, and which node columns the web page may hold. The dialog is
    built when it is first opened.

    Attributes:
        button: Opens the dialog. The page puts it in its header.
        holder: An empty place in the page, into which the dialog goes.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.button = pmui.Button(
            label="Export",
            icon="download",
            variant="text",
            sx={"color": "white"},
            margin=(0, 4),
            description="Save the result, a figure or the whole workspace, or copy the link.",
        )
        self.holder = pn.Column(sizing_mode="stretch_width", margin=0)
        self._dialog: Any = None
        self._downloads: dict[str, Any] = {}
        self._parts: dict[str, tuple[Any, Any]] = {}  # each group's heading and its row of buttons
        self._figure = ""  # the title of the figure that PNG and SVG save
        self._shared: dict[str, set[str]] = {}  # the node columns for the web page, by the study's key
        self.on_input(self.button, lambda _: self._open(), "clicks")

    def _open(self) -> None:
        if self._dialog is None:
            self._build()
        self.clear_error()
        self._copied.show(None)
        self._figure = ""
        self._dialog.open = True
        self.run_refresh(self._update_dialog)
        if not self.holder.objects:
            self.holder.append(self._dialog)

    def _build(self) -> None:
        self._status = HtmlPane("export-status", margin=(0, 10))
        self._code = HtmlPane("snippet", margin=(4, 10))
        self._copied = HtmlPane("copied", margin=(0, 10))
        self._roster_limit = HtmlPane("roster-limit", margin=(0, 10))
        self._figures = Dropdown(
            self, self._choose_figure, label="Figure", size="small", width=230, margin=(8, 0, 4, 10),
            description="The network, or a chart of this tab.",
        )  # fmt: skip
        link = TextButton(
            label="Copy link", icon="link", description="To the page with these settings.", margin=(4, 10)
        )
        self.on_input(link, lambda _: self._confirm_copy(), "clicks")
        self._make_column_checkboxes()
        self._dialog = dialog("Export", self.panel)
        self.add(self._status.panel)
        for title, formats in _GROUPS.items():
            for format, (label, explanation) in formats.items():
                self._downloads[format] = pmui.FileDownload(
                    label=label, callback=partial(self._content, format), description=explanation, **_SMALL
                )
            buttons = [self._downloads[each] for each in formats]
            if title == _FIGURE:
                buttons.insert(0, self._figures.widget)
            if title == _SHARING:
                buttons.append(link)
            row = pn.Row(*buttons, sizing_mode="stretch_width", margin=0, styles={"flex-wrap": "wrap"})
            self._parts[title] = (heading(title), row)
            self.add(*self._parts[title])
            if title == _ROSTER:
                self.add(self._roster_limit.panel)
        self.add(self._columns, self._about_columns.panel, self._copied.panel)
        self.add(heading("Python that gives the same partition"), self._code.panel)
        self.follow(self._update_dialog, "result", "refusal")

    def _make_column_checkboxes(self) -> None:
        self._columns = pmui.CheckBoxGroup(
            label="Node columns to add to the web page",
            css_classes=["shared-columns"],
            inline=True,
            sx={"& .MuiFormLabel-root, & .MuiFormControlLabel-label": {"fontSize": 13}},
            sizing_mode="stretch_width",
            margin=(12, 10, 0, 10),
        )
        self.on_input(self._columns, self._choose_shared_columns)
        self._about_columns = HtmlPane("shared-columns-note", margin=(0, 10))

    def _confirm_copy(self) -> None:
        self._copied.show(
            tag("div", f"Copied. {self.controller.describe_link()}", css="muted", role="status")
        )

    def _choose_shared_columns(self, labels: list[str]) -> None:
        names = shareable_columns(self.state.data.dataset)
        self._shared[self.state.data.key] = {name for name in names if plain_label(name) in labels}

    def _figures_on_show(self) -> dict[str, Callable[[], Callable[[str], bytes]]]:
        """Return the figures in sight by title, each with a function that captures it for drawing."""
        return dict(filter(None, (figure() for figure in self.controller.figures)))

    def _choose_figure(self, title: str) -> None:
        self._figure = title
        self.run_refresh(self._update_dialog)

    def _update_dialog(self) -> None:
        if not self._dialog.open:
            return
        result = self.state.result_to_keep
        self._list_figures()
        self._update_downloads()
        self._update_column_checkboxes()
        self._code.show(tag("pre", snippet(result)) if result else None)
        self._status.show(tag("div", self._describe_result(), css="muted"))

    def _list_figures(self) -> None:
        """List the pictures of the network first, and then the charts. The first is the default."""
        titles = sorted(self._figures_on_show(), key=lambda title: not is_network_figure(title))
        if self._figure not in titles:
            self._figure = titles[0] if titles else ""
        self._figures.set_options(zip(titles, titles, strict=True), self._figure)

    def _update_downloads(self) -> None:
        """Give each button its file's name, and disable those that have nothing to save."""
        state, result = self.state, self.state.result_to_keep
        for format, download in self._downloads.items():
            stem = file_stem(state.data.dataset, state.settings())
            if result and format != _WORKSPACE:
                stem = file_stem(result.dataset, result.settings)
            if format in FIGURE_FORMATS and self._figure != MAIN_NETWORK:
                stem += "_" + "-".join(self._figure.split(",")[0].lower().split())
            lacks_result = result is None and format != _WORKSPACE
            lacks_coordinates = (
                format in _NEED_COORDINATES and not state.data.dataset.plot_data.node_info.is_anatomical
            )
            is_too_large = format in _ROSTER_FIGURES and bool(result and why_too_large(result.partition))
            download.param.update(
                filename=f"{stem}_{format}" if "." in format else f"{stem}.{format}",
                disabled=lacks_result or lacks_coordinates or is_too_large,
            )
        for part in self._parts[_MOVES]:
            part.visible = bool(result and has_start(result.partition))
        limit = why_too_large(result.partition) if result else ""
        self._roster_limit.show(tag("div", limit, css="muted") if limit else None)

    def _update_column_checkboxes(self) -> None:
        data = self.state.data
        names = shareable_columns(data.dataset)
        shared = [plain_label(name) for name in names if name in self._shared.get(data.key, ())]
        self._columns.param.update(options=list(map(plain_label, names)), value=shared, visible=bool(names))
        self._about_columns.show(tag("div", _ABOUT_COLUMNS, css="muted") if names else None)

    def _describe_result(self) -> str:
        """Say which result the files will hold."""
        result = self.state.outcome.result
        if result is None:
            return "There is no result yet."
        if result.found_by == "preview":
            return "The picture is only a preview. The files will hold the thorough result, once it is there."
        text = f"The {result.found_by} result for {result.describe()}."
        if self.state.current is None:
            text += " It is not for the settings as they are now."
        if result.found_by not in ("quick", "thorough") and not result.partition.in_range:
            text += " It breaks a limit or a rule."
        if self.state.selected_community is not None:
            text += " The network's figure will show the selection, with all other communities faded."
        elif highlighted_moves(self.state) is not None:
            text += " The network's figure will show the nodes that moved, with all others faded."
        return text

    async def _content(self, format: str) -> io.BytesIO | None:
        """Make the file for a download button, on another thread."""
        snapshot = self.controller.as_shown()
        # The browser saves a file only when the button's data changes, so that is emptied first.
        self._downloads[format].data = None
        try:
            content = await asyncio.to_thread(self._maker(format, snapshot))
        except Exception as error:
            self.show_error(error)
            raise
        self.clear_error()
        if format == _WORKSPACE:
            self.controller.note_exported(snapshot)
        return io.BytesIO(content)

    def _maker(self, format: str, snapshot: Snapshot) -> Callable[[], bytes]:
        """Return a function that makes the file. It runs on another thread, so the state is read here."""
        result = self.state.result_to_keep
        if format == _WORKSPACE:
            return partial(_workspace_file, snapshot)
        if result is None:
            raise ls.InputError("There is no result yet. Try again in a moment.")
        if format == "html":
            return self._web_page_maker(result)
        carried = self.controller.carrier.carried
        left = carried.left if carried is not None and self.state.current is result else ()
        if "." in format:
            content, ending = format.split(".")
            return partial(list_file, result, content, ending, left)
        if format in FIGURE_FORMATS:
            figures = self._figures_on_show()
            return partial(figures.get(self._figure, next(iter(figures.values())))(), format)
        reference, name = self.state.data.reference, self.state.data.reference_name
        return lambda: result_file(result.measured_against(reference), name, format, left)

    def _web_page_maker(self, result: MeasuredResult) -> Callable[[], bytes]:
        """Return a function that makes the web page, with this result and the pins that differ from it."""
        state = self.state
        pins = {title: pin for title, pin in state.data.pins.items() if not pin.is_same(result)}
        results: dict[str, SearchResult] = {
            result.describe(): result.without_measures(),
            **{f"Pinned: {title}": pin for title, pin in pins.items()},
        }
        scene = scene_of(state, result.node_colors())
        shown = (result.dataset, results, state.data.reference, scene, appearance_of(state))
        return partial(report_file, *shown, shared=frozenset(self._shared.get(state.data.key, ())))


def _workspace_file(snapshot: Snapshot) -> bytes:
    stream = io.BytesIO()
    workspace_of(snapshot).save(stream)
    return stream.getvalue()
