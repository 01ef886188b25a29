"""The large picture of the network, with its own few controls."""

from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

from ..drawing.painting import Painting
from ..page.markup import Html, Text, key, scale_key, tag
from ..page.style import faded
from ..page.view import View
from ..page.widgets import COMPACT
from ..study.picture import paintings_of
from ..study.result import STABILITY_SEEDS, number
from ..study.visit import Visit
from .stage import ARRANGEMENT, LAYOUT_NAMES, Stage

_MOST_IN_LEGEND = 10


class LayoutControls(View):
    """The layout and the hemisphere, which all pictures of the network share."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.layout = pmui.Select(
            label="Layout",
            description="Where the nodes are drawn. Drag to pan, and scroll to zoom.",
            **COMPACT,
        )
        sides = {"Both": "both", "Left": "left", "Right": "right"}
        self.hemisphere = pmui.Select(
            label="Side",
            options=sides,
            description="Draw one hemisphere only. The search still uses both.",
            **COMPACT,
        )
        self.on_input(self.layout, lambda value: self.state.param.update(layout=value))
        self.on_input(self.hemisphere, lambda value: self.state.param.update(hemisphere=value))
        self.follow(self._copy, "document", "layout", "hemisphere")

    def _copy(self) -> None:
        geometry = self.state.document.geometry
        self.layout.param.update(
            options={LAYOUT_NAMES[name]: name for name in geometry.layouts}, value=self.state.layout
        )
        self.hemisphere.param.update(value=self.state.hemisphere, visible=geometry.is_anatomical)


class NetworkView(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
        arrangement = LayoutControls(visit)
        self._color_by = pmui.Select(
            label="Colour",
            description="What the colours show. Stability marks the nodes that other seeds place elsewhere.",
            **COMPACT,
        )
        self._search = pmui.TextInput(
            label="Find",
            placeholder="node name",
            description="Type part of a name or an id, and press Enter.",
            **COMPACT,
        )
        self._stage = Stage(visit, "network")
        self._legend = Text("legend", min_height=36)
        controls = pn.Row(
            arrangement.layout,
            arrangement.hemisphere,
            self._color_by,
            self._search,
            sizing_mode="stretch_width",
            margin=0,
            styles={"flex-wrap": "wrap", "row-gap": "4px"},
        )
        self.add(controls, self.adopt(self._stage), self._legend.panel)
        self.on_input(self._color_by, lambda value: self.state.param.update(color_by=value))
        self.on_input(self._search, self._find)
        self.follow(self._offer_colorings, "reference", "color_by")
        self.follow(self._copy_search, "opened")
        self.follow(self._draw, "result", "color_by", "step", "stability", *ARRANGEMENT)
        self.follow(self._fade, "problem")

    def _offer_colorings(self) -> None:
        options = {
            "Result": "result",
            "Plain Leiden": "plain",
            "Reference": "reference",
            "Stability": "stability",
        }
        if self.state.reference is None:
            del options["Reference"]
        chosen = self.state.color_by
        self._color_by.param.update(options=options, value=chosen if chosen in options.values() else "result")

    def _copy_search(self) -> None:
        node, names = self.state.found_node, self.state.document.geometry.names
        self._search.param.update(value="" if node is None else names[node], error_state=False)

    def _fade(self) -> None:
        self._stage.panel.styles = faded(self.state.problem is not None)

    def _find(self, text: str) -> None:
        state = self.state
        node = state.document.geometry.find(text.strip())
        self._search.error_state = bool(text.strip()) and node is None
        state.found_node = node
        state.select(
            None if node is None or state.result is None else int(state.result.partition.labels[node])
        )

    def _draw(self) -> None:
        painting, grouping = paintings_of(self.state)
        self._stage.show(painting, grouping)
        self._legend.show(
            tag("div", *self._legend_of(painting), css="caption", style="justify-content:center")
        )

    def _legend_of(self, painting: Painting) -> list[Html]:
        state, geometry = self.state, self.state.document.geometry
        parts: list[Any] = []
        if state.result is None:
            return parts
        if painting.is_scale:
            parts = [scale_key("uncertain", f"same in {STABILITY_SEEDS} other seeds", reverse=True)]
        elif state.color_by == "stability" and state.step is None:
            parts = [tag("span", "Trying other seeds…", css="muted")]
        elif (community := state.selected_community) is not None:
            size = number(state.result.partition.sizes[community])
            name, color = state.result.community_names()[community][:60], state.result.found.colors[community]
            parts = [
                key(color, f"{name}, size {size}"),
                tag("span", "Click the background to see all.", css="muted"),
            ]
        else:
            count = len(painting.colors) - 1
            shown = [*range(min(count, _MOST_IN_LEGEND)), *([-1] if (painting.classes < 0).any() else [])]
            parts = [
                key(painting.colors[at], painting.names[at].removeprefix("Community ")[:30]) for at in shown
            ]
            parts += [tag("span", f"and {count - _MOST_IN_LEGEND:,} more", css="muted")] * (
                count > _MOST_IN_LEGEND
            )
        if state.layout == "rotating":
            parts.append(tag("span", "Drag to rotate. Large networks are sampled here.", css="muted"))
        is_own = geometry.points is not None and state.layout not in ("force", "grouped", "matrix")
        if is_own and (lost := int(np.isnan(np.asarray(geometry.points)[:, 0]).sum())):
            parts.append(tag("span", f"Not drawn: {lost:,} without coordinates.", css="muted"))
        return parts
