"""The large picture of the network, with its own few controls."""

import panel as pn
import panel_material_ui as pmui

from ..controls.layout import LayoutControls
from ..drawing.colors import SIGN_COLORS
from ..drawing.labels import shortened
from ..drawing.painting import Painting
from ..drawing.picture import MOST_DOTS, Look
from ..page.charts.stage import ARRANGEMENT, Stage
from ..page.markup import Html, Text, key, scale_key, tag
from ..page.style import faded, on_a_phone
from ..page.text_button import TextButton
from ..page.view import View
from ..page.widgets import COMPACT, Choice
from ..study.numbers import number
from ..study.picture import look_of, measures, paintings_of
from ..study.visit import Visit

_MOST_IN_LEGEND = 10
_EDGES = {"All": "all", "Strongest": "strongest", "Within communities": "within", "None": "none"}
_LABELS = {"Few": "few", "Many": "many", "None": "none"}
_WRAPPING = {"sizing_mode": "stretch_width", "margin": 0, "styles": {"flex-wrap": "wrap", "row-gap": "4px"}}


class NetworkView(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
        arrangement = LayoutControls(visit)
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
        self._stage = Stage(visit, "network", "Network")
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
        self.add(controls, self._styles, self.adopt(self._stage), self._legend.panel)
        self.on_input(self._search, self._find)
        self.on_input(self._more, lambda _: self._toggle_styles(), "clicks")
        self.follow(self._offer_colorings, "opened", "atlas", "reference", "color_by")
        self.follow(self._copy_search, "opened", "sought", "found_node")
        self.follow(self._draw, "result", "color_by", "step", "stability", *ARRANGEMENT)
        self.follow(self._fade, "problem")

    def _fade(self) -> None:
        self._stage.panel.styles = self._legend.panel.styles = faded(self.state.problem is not None)

    def _choice(self, name: str, label: str, description: str) -> Choice:
        return Choice(
            self,
            lambda value: setattr(self.state, name, value),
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

        def offer() -> None:
            titles = measures(self.state, amounts_only=True)
            size.offer(
                [("All the same", "same"), *zip(titles.values(), titles, strict=True)], self.state.size_by
            )
            edges.offer(_EDGES.items(), self.state.edges)
            labels.offer(_LABELS.items(), self.state.labels)
            size.widget.disabled = edges.widget.disabled = self.state.layout in ("surface", "matrix")

        self.follow(offer, "opened", "atlas", "layout", "size_by", "edges", "labels")
        self._styles.objects = [size.widget, edges.widget, labels.widget]

    def _offer_colorings(self) -> None:
        titles = {"result": "Result", "plain": "Plain Leiden"}
        titles |= {"reference": "Reference"} if self.state.reference is not None else {}
        titles |= {"stability": "Stability"} | measures(self.state, amounts_only=False)
        self._color_by.offer(zip(titles.values(), titles, strict=True), self.state.color_by)

    def _copy_search(self) -> None:
        if self.state.sought or self.state.found_node is None:
            self._search.value = self.state.sought

    def _find(self, text: str) -> None:
        """One match shows in its community. Several, or none, are listed."""
        state, text = self.state, text.strip()
        matches = state.document.geometry.find(text)
        node = int(matches[0]) if len(matches) else None
        tab = state.tab if state.tab == "Overview" or not text else "Communities"
        state.param.update(sought="" if len(matches) == 1 else text, found_node=node, tab=tab)
        state.select(
            None if node is None or state.result is None else int(state.result.partition.labels[node])
        )

    def _draw(self) -> None:
        painting, grouping = paintings_of(self.state)
        self._stage.show(painting, grouping, look := look_of(self.state))
        parts = [*self._keys(painting), *self._sign_keys(), *self._remarks(look)] if self.state.result else []
        self._legend.show(tag("div", *parts, css="caption", style="justify-content:center"))

    def _keys(self, painting: Painting) -> list[Html]:
        state, community = self.state, self.state.selected_community
        if painting.scale is not None:
            gaps = [key(painting.colors[-1], painting.names[-1])] * bool((painting.classes < 0).any())
            is_stability = state.color_by == "stability"
            hint = [tag("span", "Bright nodes are uncertain.", css="muted")] * is_stability
            return [tag("span", shortened(painting.title, 60)), scale_key(*painting.scale), *gaps, *hint]
        if state.color_by == "stability" and state.step is None:
            return [tag("span", "Trying other seeds…", css="muted")]
        if (
            community is not None
            and state.result is not None
            and state.color_by == "result"
            and state.step is None
        ):
            size = number(state.result.partition.sizes[community])
            name = key(
                painting.colors[community], f"{shortened(painting.caption(community), 70)}, size {size}"
            )
            return [name, tag("span", "Click the background to see all.", css="muted")]
        count = len(painting.colors) - 1
        shown = [*range(min(count, _MOST_IN_LEGEND)), *([-1] if (painting.classes < 0).any() else [])]
        keys = [key(painting.colors[at], shortened(painting.caption(at, 1), 50)) for at in shown]
        return keys + [tag("span", f"and {count - _MOST_IN_LEGEND:,} more", css="muted")] * (
            count > _MOST_IN_LEGEND
        )

    def _sign_keys(self) -> list[Html]:
        shows_signs = self.state.layout == "matrix" and self.state.document.network.signed
        return [key(color, f"{sign} edge") for sign, color in SIGN_COLORS.items()] * shows_signs

    def _remarks(self, look: Look) -> list[Html]:
        state, geometry = self.state, self.state.document.geometry
        remarks = [look.remarks(state.layout, geometry.network)]
        if state.size_by != "same" and state.document.network.n_nodes > MOST_DOTS:
            remarks.append("Sizes show once you zoom in.")
        if state.layout == "rotating":
            remarks.append("Drag to rotate. Large networks are sampled here.")
        remarks.append(geometry.places.remarks_on(state.layout))
        if (
            state.result
            and state.color_by != "result"
            and (community := state.selected_community) is not None
        ):
            remarks.insert(0, f"Selected: {shortened(state.result.painting().caption(community), 70)}.")
        return [tag("span", remark, css="muted") for remark in remarks if remark]
