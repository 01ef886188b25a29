"""The large picture of the network, with its own few controls."""

import panel as pn
import panel_material_ui as pmui

from leidenscope.plotting.colors import SIGN_COLORS
from leidenscope.plotting.labels import shortened
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import MOST_DOTS, Appearance

from ..study.controller import Controller
from ..study.display.appearance import appearance_of, measures, node_colors_of
from ..study.numbers import number
from ..toolkit.charts.network_plot import ARRANGEMENT, NetworkPlot
from ..toolkit.layout_controls import LayoutControls
from ..toolkit.markup import Html, Text, key, scale_key, tag
from ..toolkit.style import faded, on_a_phone
from ..toolkit.text_button import TextButton
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT, Dropdown

_MOST_IN_LEGEND = 10
_EDGES = {"All": "all", "Strongest": "strongest", "Within communities": "within", "None": "none"}
_LABELS = {"Few": "few", "Many": "many", "None": "none"}
_WRAPPING = {"sizing_mode": "stretch_width", "margin": 0, "styles": {"flex-wrap": "wrap", "row-gap": "4px"}}


class NetworkView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        arrangement = LayoutControls(controller)
        self._color_by = self._choice(
            "color_by",
            "Colour",
            "What the colours show. Stability marks the nodes that other seeds place elsewhere.",
        )
        self._search = pmui.TextInput(
            label="Find",
            placeholder="node name",
            description="Type part of a name or an id, and press Enter.",
            **COMPACT,
        )
        self._more = TextButton(label="Style", expanded=False, description="Sizes, edges and labels.")
        self._styles = pn.Row(**_WRAPPING)
        self._plot = NetworkPlot(controller, "network", "Network")
        self._legend = Text("legend", min_height=36)
        choices = (
            arrangement.layout,
            arrangement.hemisphere,
            self._color_by.widget,
            self._search,
            self._more,
        )
        controls = pn.Row(*choices, **_WRAPPING)
        for row in (controls, self._styles):
            row.stylesheets = [on_a_phone("order: 1")]  # the picture belongs right under the slider
        self.add(controls, self._styles, self.adopt(self._plot), self._legend.panel)
        self.on_input(self._search, self._find)
        self.on_input(self._more, lambda _: self._toggle_styles(), "clicks")
        self.follow(self._offer_colorings, "open_count", "atlas", "reference", "color_by")
        self.follow(self._copy_search, "open_count", "sought", "found_node")
        self.follow(self._draw, "result", "color_by", "trace_step", "stability", *ARRANGEMENT)
        self.follow(self._fade, "refusal")

    def _fade(self) -> None:
        self._plot.panel.styles = self._legend.panel.styles = faded(self.state.outcome.refusal is not None)

    def _choice(self, name: str, label: str, description: str) -> Dropdown:
        return Dropdown(
            self,
            self.state.setter(name),
            label=label,
            description=description,
            **COMPACT,
        )

    def _toggle_styles(self) -> None:
        self._more.expanded = self._styles.visible = not self._more.expanded
        if self._styles.objects:
            return
        size = self._choice("size_by", "Size", "What the size of a node shows.")
        edges = self._choice(
            "edges", "Edges", "The strongest are each node's three: by weight, or by shared neighbours."
        )
        labels = self._choice("labels", "Labels", "Of the largest nodes in sight. Zoom in for others.")

        def set_options() -> None:
            titles = measures(self.state, amounts_only=True)
            size.set_options(
                [("All the same", "same"), *zip(titles.values(), titles, strict=True)],
                self.state.display.size_by,
            )
            edges.set_options(_EDGES.items(), self.state.display.edges)
            labels.set_options(_LABELS.items(), self.state.display.labels)
            size.widget.disabled = edges.widget.disabled = self.state.display.layout in ("surface", "matrix")

        self.follow(set_options, "open_count", "atlas", "layout", "size_by", "edges", "labels")
        self._styles.objects = [size.widget, edges.widget, labels.widget]

    def _offer_colorings(self) -> None:
        titles = {"result": "Result", "plain": "Plain Leiden"}
        titles |= {"reference": "Reference"} if self.state.data.reference is not None else {}
        titles |= {"stability": "Stability"} | measures(self.state, amounts_only=False)
        self._color_by.set_options(zip(titles.values(), titles, strict=True), self.state.display.color_by)

    def _copy_search(self) -> None:
        if self.state.details.sought or self.state.details.found_node is None:
            self._search.value = self.state.details.sought

    def _find(self, text: str) -> None:
        """One match shows in its community. Several, or none, are listed."""
        state, text = self.state, text.strip()
        matches = state.data.dataset.geometry.find(text)
        node = int(matches[0]) if len(matches) else None
        tab = state.display.tab if state.display.tab == "Overview" or not text else "Communities"
        state.update(sought="" if len(matches) == 1 else text, found_node=node, tab=tab)
        state.select(
            None
            if node is None or state.outcome.result is None
            else int(state.outcome.result.partition.labels[node])
        )

    def _draw(self) -> None:
        node_colors, grouping = node_colors_of(self.state)
        self._plot.show(node_colors, grouping, appearance := appearance_of(self.state))
        parts = (
            [*self._keys(node_colors), *self._sign_keys(), *self._remarks(appearance)]
            if self.state.outcome.result
            else []
        )
        self._legend.show(tag("div", *parts, css="caption", style="justify-content:center"))

    def _keys(self, node_colors: NodeColors) -> list[Html]:
        state, community = self.state, self.state.selected_community
        if node_colors.scale is not None:
            gaps = [key(node_colors.colors[-1], node_colors.names[-1])] * bool(
                (node_colors.classes < 0).any()
            )
            is_stability = state.display.color_by == "stability"
            hint = [tag("span", "Bright nodes are uncertain.", css="muted")] * is_stability
            return [
                tag("span", shortened(node_colors.title, 60)),
                scale_key(*node_colors.scale),
                *gaps,
                *hint,
            ]
        if state.display.color_by == "stability" and state.browser.trace_step is None:
            return [tag("span", "Trying other seeds…", css="muted")]
        if (
            community is not None
            and state.outcome.result is not None
            and state.display.color_by == "result"
            and state.browser.trace_step is None
        ):
            size = number(state.outcome.result.partition.sizes[community])
            name = key(
                node_colors.colors[community], f"{shortened(node_colors.caption(community), 70)}, size {size}"
            )
            return [name, tag("span", "Click the background to see all.", css="muted")]
        count = len(node_colors.colors) - 1
        shown = [*range(min(count, _MOST_IN_LEGEND)), *([-1] if (node_colors.classes < 0).any() else [])]
        keys = [key(node_colors.colors[at], shortened(node_colors.caption(at, 1), 50)) for at in shown]
        return keys + [tag("span", f"and {count - _MOST_IN_LEGEND:,} more", css="muted")] * (
            count > _MOST_IN_LEGEND
        )

    def _sign_keys(self) -> list[Html]:
        shows_signs = self.state.display.layout == "matrix" and self.state.data.dataset.network.signed
        return [key(color, f"{sign} edge") for sign, color in SIGN_COLORS.items()] * shows_signs

    def _remarks(self, appearance: Appearance) -> list[Html]:
        state, geometry = self.state, self.state.data.dataset.geometry
        remarks = [appearance.remarks(state.display.layout, geometry.network)]
        if state.display.size_by != "same" and state.data.dataset.network.n_nodes > MOST_DOTS:
            remarks.append("Sizes show once you zoom in.")
        if state.display.layout == "rotating":
            remarks.append("Drag to rotate. Large networks are sampled here.")
        remarks.append(geometry.places.remarks_on(state.display.layout))
        if (
            state.outcome.result
            and state.display.color_by != "result"
            and (community := state.selected_community) is not None
        ):
            remarks.insert(
                0, f"Selected: {shortened(state.outcome.result.node_colors().caption(community), 70)}."
            )
        return [tag("span", remark, css="muted") for remark in remarks if remark]
