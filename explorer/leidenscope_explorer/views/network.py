"""The large picture of the network, with its own few controls."""

import panel as pn
import panel_material_ui as pmui

from leidenscope.plotting.colors import SIGN_COLORS
from leidenscope.plotting.labels import shortened
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import MAX_DOTS, Appearance

from ..study.controller import Controller
from ..study.display.appearance import appearance_of, measure_titles, node_colors_of
from ..study.display.marks import marks_of
from ..study.numbers import format_number
from ..toolkit.charts.network_plot import PLOT_FIELDS, NetworkPlot
from ..toolkit.figure_titles import MAIN_NETWORK
from ..toolkit.layout_controls import LayoutControls
from ..toolkit.markup import Html, HtmlPane, legend_entry, scale_legend, tag
from ..toolkit.style import phone_stylesheet, result_opacity
from ..toolkit.text_button import TextButton
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT, Dropdown

_MAX_LEGEND_ENTRIES = 10
_EDGE_CHOICES = {"All": "all", "Strongest": "strongest", "Within communities": "within", "None": "none"}
_LABEL_CHOICES = {"Few": "few", "Many": "many", "None": "none"}
_NAME_CHOICES = {"Show": "show", "Hide": "hide"}
_WRAPPING = {"sizing_mode": "stretch_width", "margin": 0, "styles": {"flex-wrap": "wrap", "row-gap": "4px"}}


class NetworkView(View):
    """The picture of the network, with a legend below it.

    Above it, the user chooses the layout and what the colours show, and finds nodes by name. Style opens a
    second row of controls, for the nodes' sizes, the edges, the labels and the communities' names.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        layout_controls = LayoutControls(controller)
        self._color_by = self._dropdown_for(
            "color_by",
            "Colour",
            "What the colours show. Stability marks the nodes that other seeds place elsewhere.",
        )
        self._find_box = pmui.TextInput(
            label="Find",
            placeholder="node name",
            description="Type part of a name or an id, and press Enter.",
            **COMPACT,
        )
        self._style_button = TextButton(
            label="Style", expanded=False, description="Sizes, edges, labels and names."
        )
        self._style_row = pn.Row(**_WRAPPING)
        self._plot = NetworkPlot(controller, "network", MAIN_NETWORK)
        self._legend = HtmlPane("legend", min_height=36)
        self._lay_out(layout_controls)
        self.on_input(self._find_box, self._find_nodes)
        self.on_input(self._style_button, lambda _: self._toggle_style_row(), "clicks")
        self.follow(self._update_color_choices, "open_count", "atlas", "reference", "color_by")
        self.follow(self._update_find_box, "open_count", "sought", "found_node")
        self.follow(self._draw, "result", "color_by", "trace_step", "stability", *PLOT_FIELDS)
        self.follow(self._fade_if_stale, "refusal")

    def _dropdown_for(self, field: str, label: str, description: str) -> Dropdown:
        return Dropdown(self, self.state.setter(field), label=label, description=description, **COMPACT)

    def _lay_out(self, layout_controls: LayoutControls) -> None:
        main_row = pn.Row(
            layout_controls.layout,
            layout_controls.hemisphere,
            self._color_by.widget,
            self._find_box,
            self._style_button,
            **_WRAPPING,
        )
        for row in (main_row, self._style_row):
            row.stylesheets = [phone_stylesheet("order: 1")]  # the picture belongs right under the slider
        self.add(main_row, self._style_row, self.add_child(self._plot), self._legend.panel)

    # The controls.

    def _toggle_style_row(self) -> None:
        self._style_button.expanded = self._style_row.visible = not self._style_button.expanded
        if not self._style_row.objects:
            self._build_style_row()

    def _build_style_row(self) -> None:
        size = self._dropdown_for("size_by", "Size", "What the size of a node shows.")
        edges = self._dropdown_for(
            "edges", "Edges", "The strongest are each node's three: by weight, or by shared neighbours."
        )
        labels = self._dropdown_for("labels", "Labels", "Of the largest nodes in sight. Zoom in for others.")
        names = self._dropdown_for(
            "community_names", "Names", "Of the communities that have room. Zoom in for others."
        )

        def update_choices() -> None:
            display = self.state.display
            titles = {"same": "All the same"} | measure_titles(self.state, numeric_only=True)
            size.set_options([(title, value) for value, title in titles.items()], display.size_by)
            edges.set_options(_EDGE_CHOICES.items(), display.edges)
            labels.set_options(_LABEL_CHOICES.items(), display.labels)
            size.widget.disabled = edges.widget.disabled = display.layout in ("surface", "matrix")
            names.set_options(_NAME_CHOICES.items(), display.community_names)
            for_nodes = [] if display.layout == "discs" else [size.widget, edges.widget, labels.widget]
            if self._style_row.objects != [*for_nodes, names.widget]:
                self._style_row.objects = [*for_nodes, names.widget]

        self.follow(
            update_choices, "open_count", "atlas", "layout", "size_by", "edges", "labels", "community_names"
        )

    def _update_color_choices(self) -> None:
        titles = {"result": "Result", "plain": "Plain Leiden"}
        if self.state.data.reference is not None:
            titles["reference"] = "Reference"
        titles["stability"] = "Stability"
        titles |= measure_titles(self.state, numeric_only=False)
        choices = [(title, value) for value, title in titles.items()]
        self._color_by.set_options(choices, self.state.display.color_by)

    def _update_find_box(self) -> None:
        """Show the state's text in the box. After a single match it has none, and what was typed stays."""
        details = self.state.details
        if details.sought or details.found_node is None:
            self._find_box.value = details.sought

    def _find_nodes(self, text: str) -> None:
        """Mark the first node that matches, and select its community.

        A single match is shown among the members of that community. Several matches, or none, get a list of
        their own.
        """
        state, text = self.state, text.strip()
        matches = state.data.dataset.plot_data.find(text)
        node = int(matches[0]) if len(matches) else None
        tab = state.display.tab
        if text and tab != "Overview":
            tab = "Communities"  # which has room for the list
        state.update(sought="" if len(matches) == 1 else text, found_node=node, tab=tab)
        result = state.outcome.result
        if len(matches) == 1 and state.outcome.is_choosing:
            state.choose(matches)
        if node is None or result is None:
            state.select(None)
        else:
            state.select(int(result.partition.labels[node]))

    # The picture and its legend.

    def _fade_if_stale(self) -> None:
        self._plot.panel.styles = self._legend.panel.styles = result_opacity(
            self.state.outcome.refusal is not None
        )

    def _draw(self) -> None:
        node_colors, grouping = node_colors_of(self.state)
        appearance = appearance_of(self.state)
        self._plot.show(node_colors, grouping, appearance)
        legend = []
        if self.state.outcome.result is not None:
            legend = [*self._color_legend(node_colors), *self._sign_legend(), *self._remarks(appearance)]
        self._legend.show(tag("div", *legend, css="caption", style="justify-content:center"))

    def _color_legend(self, node_colors: NodeColors) -> list[Html]:
        """Return the part of the legend that says what the nodes' colours mean."""
        state = self.state
        result, community, color_by = state.outcome.result, state.selected_community, state.display.color_by
        if node_colors.scale is not None:
            legend = [tag("span", shortened(node_colors.title, 60)), scale_legend(*node_colors.scale)]
            if (node_colors.classes < 0).any():  # some nodes have no value
                legend.append(legend_entry(node_colors.colors[-1], node_colors.names[-1]))
            if color_by == "stability":
                legend.append(_muted("Bright nodes are uncertain."))
            return legend
        if state.browser.trace_step is not None:
            return _class_legend(node_colors)
        if color_by == "stability":  # which has no scale until it has been computed
            return [_muted("Trying other seeds…")]
        if color_by == "result" and result is not None and community is not None:
            name = shortened(node_colors.names[community], 70)
            size = format_number(result.partition.sizes[community])
            entry = legend_entry(node_colors.colors[community], f"{name}, size {size}")
            return [entry, _muted("Click the background to see all.")]
        return _class_legend(node_colors)

    def _sign_legend(self) -> list[Html]:
        """Return the colours of positive and negative edges or ties, if the picture has both."""
        noun = {"matrix": "edge", "discs": "tie"}.get(self.state.display.layout)
        if noun and self.state.data.dataset.network.signed:
            return [legend_entry(color, f"{sign} {noun}") for sign, color in SIGN_COLORS.items()]
        return []

    def _remarks(self, appearance: Appearance) -> list[Html]:
        """Return the sentences after the legend, which say what else the picture shows or leaves out."""
        display, dataset = self.state.display, self.state.data.dataset
        result, community = self.state.outcome.result, self.state.selected_community
        plot_data = dataset.plot_data
        remarks = []
        if result is not None and community is not None and display.color_by != "result":
            remarks.append(f"Selected: {shortened(result.node_colors().caption(community), 70)}.")
        remarks += [appearance.about_selected, appearance.remarks(display.layout, plot_data.network)]
        remarks.append(self._plot.remarks())
        if result is not None and display.layout not in ("discs", "rotating"):
            marks = marks_of(result)
            if marks.fixed.any() or marks.in_locked.any():
                remarks.append("▪ Locked.")
            if marks.offending:
                remarks.append("Red rings: breaks a limit.")
        if display.size_by != "same" and dataset.network.n_nodes > MAX_DOTS and display.layout != "discs":
            remarks.append("Sizes show once you zoom in.")
        if display.layout == "rotating":
            remarks.append("Drag to rotate. Large networks are sampled here.")
        remarks.append(plot_data.node_info.remarks_on(display.layout))
        return [_muted(remark) for remark in remarks if remark]


def _class_legend(node_colors: NodeColors) -> list[Html]:
    """Return an entry for each of the first few communities or groups, and one for the nodes in none.

    If there are too many, those with a name are listed before those that have only a number.
    """
    count = len(node_colors.colors) - 1  # the last colour is that of the nodes in none
    in_order, named = node_colors.in_legend_order(range(count)), node_colors.given_names or ()
    named_first = sorted(in_order, key=lambda community: community not in named)
    listed = node_colors.in_legend_order(named_first[:_MAX_LEGEND_ENTRIES])
    if (node_colors.classes < 0).any():
        listed.append(-1)
    legend = [legend_entry(node_colors.colors[at], shortened(node_colors.caption(at), 50)) for at in listed]
    if count > _MAX_LEGEND_ENTRIES:
        legend.append(_muted(f"and {count - _MAX_LEGEND_ENTRIES:,} more"))
    return legend


def _muted(text: str) -> Html:
    return tag("span", text, css="muted")
