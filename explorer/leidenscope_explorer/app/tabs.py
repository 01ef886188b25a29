"""The network, and beside it the view of the chosen tab. Each part is built when it is first shown."""

import pkgutil
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from .. import views
from ..controls.size_slider import SizeSlider
from ..study.controller import Controller
from ..study.state.tabs import TABS
from ..toolkit.style import stacked
from ..toolkit.view import View
from ..views.members import MembersView
from ..views.network import NetworkView
from ..views.resolution import ResolutionView
from ..views.sizes import SizesView

# In a low window the charts keep a height at which they can be read.
_SCROLLING = "@media (min-width: 600px) and (max-height: 820px) { :host { overflow: hidden auto } }"

_TAB_VIEWS = {
    title: pkgutil.resolve_name(f"{views.__name__}.{tab.view}") for title, tab in TABS.items() if tab.view
}


class _Place:
    """For a view that is built when it is first wanted, and given to `add`. It rests while it is not."""

    def __init__(
        self,
        controller: Controller,
        build: Callable[[Controller], View],
        add: Callable[[Any], None],
        layout: str,
    ) -> None:
        self._controller, self._build, self._add, self._layout = controller, build, add, layout
        self._view: View | None = None

    def want(self, is_wanted: bool, may_build: bool = True) -> None:
        if self._view is not None:
            self._view.panel.visible = is_wanted
            self._view.set_shown(is_wanted)
        elif is_wanted and may_build:
            self._view = self._build(self._controller)
            panel = self._view.panel
            panel.stylesheets = [f":host {{ min-width: 0; {self._layout} }}", *panel.stylesheets]
            self._add(panel)


def _sharing(share: float, order: int, least_height: int = 0) -> str:
    least = f"; min-height: {least_height}px !important" * bool(least_height)
    return f"flex: {share} 1 0 !important; order: {order}{least}"


class Tabs(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self.menu = pmui.TabMenu(
            items=[{"label": name} for name in TABS],
            active=0,
            variant="scrollable",
            sizing_mode="stretch_width",
            margin=0,
            styles={"flex": "1 1 340px"},
            sx={"minHeight": 38, "& .MuiTab-root": {"minHeight": 38, "padding": "6px 8px", "minWidth": 0}},
        )
        self._has_loaded = False
        # Panel would add up the least heights of all tabs, the hidden ones too.
        unbounded = ":host { min-height: 0 !important } " + _SCROLLING
        self._beside = pn.Column(sizing_mode="stretch_both", margin=0, stylesheets=[unbounded, stacked()])
        both = pn.Row(self._beside, sizing_mode="stretch_both", margin=(8, 0, 0, 0), stylesheets=[stacked()])
        self.add(both)
        self._slider = _Place(controller, SizeSlider, partial(self.panel.insert, 0), "")
        self._network = _Place(
            controller,
            NetworkView,
            partial(both.insert, 0),
            _sharing(1.15, 0) + "; margin-right: 16px !important",
        )
        self._sizes = _Place(controller, SizesView, self._beside.append, _sharing(1, 0, 150))
        self._curves = _Place(controller, ResolutionView, self._beside.append, _sharing(2.1, 1, 340))
        self._members = _Place(controller, MembersView, self._beside.append, _sharing(2.1, 2))
        self._others = {
            title: _Place(controller, view, self._beside.append, _sharing(1.4, 0))
            for title, view in _TAB_VIEWS.items()
        }
        self.on_input(self.menu, lambda index: self.state.update(tab=list(TABS)[index]), "active")
        self.follow(self._arrange, "tab", "enlarged", "narrow", "selected_slot", "sought", "result")
        # The charts follow the network, so that they do not delay it.
        self.lane("pictures").submit(lambda _: None, lambda _: self.copy(self._loaded))

    def _loaded(self) -> None:
        self._has_loaded = True
        self._arrange()

    def _arrange(self) -> None:
        state = self.state
        tab, large = state.display.tab, state.large_chart
        lists_nodes = state.lists_nodes and not large
        self.menu.active = list(TABS).index(tab)
        self._beside.styles = {"flex": "1 1 0", "min-width": f"{TABS[tab].min_width}px"}
        self._slider.want(state.browser.narrow)
        self._network.want(TABS[tab].shows_network and large not in TABS[tab].wide_charts)
        self._sizes.want(tab == "Overview" and large in ("", "sizes"), self._has_loaded)
        self._curves.want(tab == "Overview" and large != "sizes" and not lists_nodes, self._has_loaded)
        for name, place in self._others.items():
            place.want(name == tab)
        self._members.want(lists_nodes)
