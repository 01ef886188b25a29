"""The Compare tab."""

from typing import Any, NamedTuple

import pandas as pd
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.partition import on_network
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance

from ..study.controller import Controller
from ..study.display.appearance import appearance_of
from ..study.display.departures import (
    CURRENT,
    START,
    departures_table,
    describe_departures,
    start_colors,
    with_departures_highlighted,
)
from ..study.display.members import moves_table
from ..study.state.result import MeasuredResult, SearchResult, describe_adjustments
from ..study.state.start import Succession, succession_of
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.charts.flow import FlowDiagram
from ..toolkit.charts.network_plot import PLOT_FIELDS, NetworkPlot
from ..toolkit.figure_titles import LEFT_NETWORK, RIGHT_NETWORK
from ..toolkit.layout_controls import LayoutControls
from ..toolkit.markup import Html, HtmlPane, caption, plain_label, tag
from ..toolkit.style import result_opacity, stack_on_phone
from ..toolkit.table import PagedTable, TableColumn
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT

# What a side can show. Workspaces store these names, so they must not change.
_PLAIN, _REFERENCE, _PIN_PREFIX = "Plain Leiden", "Reference", "Pinned: "
_SAME_COUNT = "Plain, as many communities"
_SIDE_FIELDS = ("compared_left", "compared_right")
_MOVE_COLUMNS = (TableColumn("name", "Node"), TableColumn("from", "Left"), TableColumn("to", "Right"))
_DEPARTURE_COLUMNS = (TableColumn("name", "Node"), TableColumn("from", "From"), TableColumn("to", "To"))
# The list of moves needs the flow's room, and leaves only its title and the button that enlarges it.
_FOLDED_FLOW = {"flex": "0 0 26px", "min-height": "0", "overflow": "hidden"}


class _ComparedSide(NamedTuple):
    """The partition on one side of the comparison."""

    name: str  # as in the drop-down
    coloring: Coloring
    node_colors: NodeColors
    pin: SearchResult | None = None
    scored: ls.Partition | None = None  # gives the caption's score, in place of the partition shown


class CompareView(View):
    """Two partitions side by side: any of the result, its start, plain Leiden, the reference and the pins.

    Between the two pictures are a flow chart from left to right, the AMI, and a table of the nodes that
    moved. The user chooses each side, and can unpin the right one. Beside the start, the table is the list of
    moves, and those nodes stand out in the pictures.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._lists_departures = False
        self._make_selectors()
        self._make_displays()
        self._runner = self.new_runner("pictures")
        self._lay_out()
        for selector, field in zip(self._selectors, _SIDE_FIELDS, strict=True):
            selector.styles = {"flex": "2 1 150px"}
            self.on_input(selector, self.state.setter(field))
        self.on_input(self._unpin_button, lambda _: self._unpin_right(), "clicks")
        self.follow(self._make_room_for_flow, "enlarged")
        self.follow(self._update_selectors, "result", "pins", "reference", *_SIDE_FIELDS)
        self.follow(
            self._draw,
            "result",
            "pins",
            "reference",
            "refusal",
            "known_same_count",
            "enlarged",
            *_SIDE_FIELDS,
            *PLOT_FIELDS,
        )

    def _make_selectors(self) -> None:
        self._selectors = [
            pmui.Select(label=side, description=f"The partition to show on the {side.lower()}.", **COMPACT)
            for side in ("Left", "Right")
        ]
        self._unpin_button = pmui.Button(
            label="Unpin",
            variant="text",
            size="small",
            align="center",
            margin=0,
            description="Forget the pinned result on the right.",
        )

    def _make_displays(self) -> None:
        self._plots = [
            NetworkPlot(self.controller, "left", LEFT_NETWORK),
            NetworkPlot(self.controller, "right", RIGHT_NETWORK),
        ]
        self._captions = [HtmlPane("left-caption"), HtmlPane("right-caption")]
        self._flow = FlowDiagram()
        self._agreement = HtmlPane("agreement", margin=(4, 0, 0, 0))
        self._flow_card = ChartCard(self.controller, self._flow.chart, "Flow")
        self._moves = PagedTable(
            self.state.setter("found_node"), label="Nodes that moved", css_classes=["moves"]
        )

    def _lay_out(self) -> None:
        """Put a row of controls above three columns: the left picture, the flow and the right picture."""
        layout_controls = LayoutControls(self.controller)
        self._moves.param.update(styles={"flex": "1 1 0"})
        left = _equal_column(self._captions[0].panel, self.add_child(self._plots[0]))
        middle = _equal_column(self.add_child(self._flow_card), self._agreement.panel, self._moves)
        right = _equal_column(self._captions[1].panel, self.add_child(self._plots[1]))
        self._picture_columns = (left, right)
        controls = (
            self._selectors[0],
            layout_controls.layout,
            layout_controls.hemisphere,
            self._selectors[1],
            self._unpin_button,
        )
        self.add(
            pn.Row(*controls, sizing_mode="stretch_width", margin=0, styles={"flex-wrap": "wrap"}),
            pn.Row(left, middle, right, sizing_mode="stretch_both", margin=0, stylesheets=[stack_on_phone()]),
        )

    def _unpin_right(self) -> None:
        self.controller.unpin(self._selectors[1].value.removeprefix(_PIN_PREFIX))

    @property
    def _is_flow_folded(self) -> bool:
        return self._lists_departures and not (self.state.large_chart or self.state.browser.narrow)

    def _make_room_for_flow(self) -> None:
        for column in self._picture_columns:
            column.visible = not self.state.large_chart
        self._flow_card.panel.styles = _FOLDED_FLOW if self._is_flow_folded else {"flex": "1.5 1 0"}

    def _update_selectors(self) -> None:
        """List what can be compared. By default the right side is the newest pin that differs.

        Without such a pin, a result that has a start is on the right, with the start on the left.
        """
        data, details, result = self.state.data, self.state.details, self.state.outcome.result
        names = [CURRENT, _PLAIN]
        if data.reference:
            names.append(_REFERENCE)
        names += [_PIN_PREFIX + title for title in data.pins]
        differing_pins = [
            _PIN_PREFIX + title for title, pin in data.pins.items() if not (result and result.is_same(pin))
        ]
        default_right = (differing_pins or names)[-1]
        names.insert(names.index(_PLAIN) + 1, _SAME_COUNT)
        has_start = result is not None and succession_of(result.partition) is not None
        if has_start:
            names.insert(names.index(CURRENT) + 1, START)
        is_right_free = details.compared_right == CURRENT or not (
            details.compared_right in names or differing_pins
        )
        default_left = START if has_start and is_right_free else CURRENT
        left = details.compared_left if details.compared_left in names else default_left
        if left == START:
            default_right = CURRENT
        right = details.compared_right if details.compared_right in names else default_right
        for selector, value in zip(self._selectors, (left, right), strict=True):
            selector.param.update(options={plain_label(name): name for name in names}, value=value)

    def _sides(self, result: MeasuredResult) -> tuple[_ComparedSide, _ComparedSide]:
        """Return the two chosen partitions, in which a number or a colour means the same on both sides.

        The current result always keeps its own. Of two others, the left follows it and the right the left.
        """
        left_name, right_name = (selector.value for selector in self._selectors)
        left = self._side_named(left_name, result, result.coloring)
        return left, self._side_named(right_name, result, left.coloring)

    def _side_named(self, name: str, result: MeasuredResult, beside: Coloring) -> _ComparedSide:
        """Return the partition of this name in the terms of `beside`, or else the current result."""

        def matched(coloring: Coloring) -> Coloring:
            """Take a colouring that matches the current result, and make it match `beside`."""
            return coloring if beside is result.coloring else beside.counterpart(coloring.partition, coloring)

        if name == _SAME_COUNT and (same_count := self.state.same_count) is not None:
            plain = matched(result.coloring.counterpart(same_count.partition))
            return _ComparedSide(name, plain, NodeColors.numbered(plain, "Plain"), scored=same_count.rescored)
        if name == START and (succession := succession_of(result.partition)) is not None:
            start = start_colors(result, succession)
            assert start.coloring is not None
            coloring = matched(start.coloring)
            node_colors = NodeColors.from_coloring(coloring, start.names[:-1], start.title, start.names[-1])
            scored = ls.Partition(
                result.partition.network, coloring.partition.labels, result.partition.internals.settings
            )
            return _ComparedSide(name, coloring, node_colors, scored=scored)
        if name == _PLAIN:
            plain = matched(result.plain)
            return _ComparedSide(name, plain, NodeColors.numbered(plain, "Plain"))
        if name == _REFERENCE and result.reference is not None:
            groups = matched(result.reference)
            return _ComparedSide(
                name, groups, NodeColors.from_coloring(groups, groups.partition.names, "Reference")
            )
        pin = self.state.data.pins.get(name.removeprefix(_PIN_PREFIX))
        if pin is None or not name.startswith(_PIN_PREFIX):
            return _ComparedSide(name, result.coloring, result.node_colors())
        coloring = matched(pin.beside(result.coloring).coloring)
        return _ComparedSide(name, coloring, NodeColors.numbered(coloring, "Community", pin.shown_names), pin)

    def _draw(self) -> None:
        result = self.state.outcome.result
        self._unpin_button.visible = self._selectors[1].value.startswith(_PIN_PREFIX)
        self.panel.styles = result_opacity(self.state.outcome.refusal is not None)
        appearance = appearance_of(self.state)
        is_asked_for = any(selector.value == _SAME_COUNT for selector in self._selectors)
        if result is None or (is_asked_for and self.state.same_count is None):
            self._draw_blank(appearance)
            return
        left, right = self._sides(result)
        succession = succession_of(result.partition) if {left.name, right.name} == {START, CURRENT} else None
        if succession is not None:
            appearance = with_departures_highlighted(appearance, succession)
        for side, plot, text in zip((left, right), self._plots, self._captions, strict=True):
            # Both pictures group their nodes by the left partition, so each node has the same position.
            plot.show(side.node_colors, left.node_colors, appearance)
            text.show(_side_caption(side, result))
        self._lists_departures = succession is not None
        self._draw_flow(left, right, result)
        self._make_room_for_flow()
        if succession is None:
            self._compute_moves(left, right)
        else:
            self._list_departures(result, succession)

    def _draw_blank(self, appearance: Appearance) -> None:
        blank = NodeColors.blank(self.state.data.dataset.network.n_nodes)
        for plot in self._plots:
            plot.show(blank, blank, appearance)
        for text in (*self._captions, self._agreement):
            text.show(tag("div", "…"))
        self._flow.chart.clear()
        self._runner.cancel()
        self._moves.fill(pd.DataFrame(), ())

    def _draw_flow(self, left: _ComparedSide, right: _ComparedSide, result: MeasuredResult) -> None:
        is_complete = self._flow.show(left.node_colors, right.node_colors, self.state.browser.dark)
        titles = {CURRENT: result.describe(), _REFERENCE: self.state.data.reference_name}
        if self.state.same_count is not None:
            titles[_SAME_COUNT] = self.state.same_count.title
        self._flow.name_sides(titles.get(left.name, left.name), titles.get(right.name, right.name))
        remarks = [tag("span", "enlarge to see", css="muted")] if self._is_flow_folded else []
        self._flow_card.describe("Flow" if is_complete else "Flow, only where most nodes moved", (), *remarks)

    def _compute_moves(self, left: _ComparedSide, right: _ComparedSide) -> None:
        """Work out the AMI and the nodes that moved in the background, and then show them."""
        dataset, names = self.state.data.dataset, [left.name, right.name]
        reference_side = names.index(_REFERENCE) if _REFERENCE in names else None

        def compare(_: object) -> tuple[float, pd.DataFrame]:
            ami = ls.ami(left.coloring.partition, right.coloring.partition)
            return ami, moves_table(dataset, [left.node_colors, right.node_colors], reference_side)

        def show(comparison: tuple[float, pd.DataFrame]) -> None:
            ami, moves = comparison
            what = "moved" if reference_side is None else "outside their community's main group"
            title = f"{counted(len(moves), 'node')} {what}"
            self._agreement.show(caption(title, tag("span", f"AMI between them: {ami:.3f}")))
            self._moves.fill(moves, _MOVE_COLUMNS if len(moves) else ())

        self._runner.submit(compare, show)

    def _list_departures(self, result: MeasuredResult, succession: Succession) -> None:
        """List the moves as the limit on them counts them, and where the new nodes went."""

        def compare(_: object) -> tuple[float, pd.DataFrame]:
            return ls.ami(result.partition, succession.start), departures_table(result, succession)

        def show(comparison: tuple[float, pd.DataFrame]) -> None:
            ami, moves = comparison
            self._agreement.show(
                caption(describe_departures(succession), tag("span", f"AMI between them: {ami:.3f}"))
            )
            self._moves.fill(moves, _DEPARTURE_COLUMNS if len(moves) else ())

        self._runner.submit(compare, show)


def _equal_column(*parts: Any) -> Any:
    """Return a column that shares the width of its row equally with the others."""
    return pn.Column(
        *parts,
        sizing_mode="stretch_both",
        margin=(6, 14, 0, 0),
        styles={"flex": "1 1 0", "min-width": "0"},
        stylesheets=[stack_on_phone()],
    )


def _side_caption(side: _ComparedSide, result: MeasuredResult) -> Html:
    """Return the line above a picture, which has its number of communities and its modularity.

    A pin is scored on the edges that it was found on, and anything else on those of the current result.
    """
    partition, pin = side.scored or side.coloring.partition, side.pin
    scored = pin.partition if pin else on_network(partition, result.partition.network)
    score = f"modularity {scored.modularity:.3f}"
    resolution = partition.settings.get("resolution", 1)
    if resolution != 1 and partition.settings["quality"] != "cpm":  # CPM's resolution is not modularity's
        score += f" at resolution {resolution:g}"
    if pin and pin.adjustments != result.adjustments:
        score += f" on its own edges ({', '.join(describe_adjustments(pin.adjustments)) or 'unadjusted'})"
    title = counted(len(side.coloring.slots), "community", "communities")
    return caption(title, tag("span", score, css="muted"))
