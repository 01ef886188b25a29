"""The tabs: the picture of the network, and beside it the view of the chosen tab."""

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
from ..toolkit.style import phone_stylesheet, stack_on_phone
from ..toolkit.view import View
from ..views.edit_bar import EditBarView
from ..views.members import MembersView
from ..views.network import NetworkView
from ..views.resolution import ResolutionView
from ..views.sizes import SizesView

# In a low window the charts scroll, and so keep a height at which they can be read.
_SCROLLING = "@media (min-width: 600px) and (max-height: 820px) { :host { overflow: hidden auto } }"
# On a phone the edit bar lies over the foot of the screen, and all else must be able to scroll clear of it.
_ROOM_FOR_EDIT_BAR = phone_stylesheet("padding-bottom: 130px")

_TAB_VIEWS = {
    title: pkgutil.resolve_name(f"{views.__name__}.{tab.view}") for title, tab in TABS.items() if tab.view
}


class _LazyView:
    """A view that is built only when it is first shown, so that the page loads sooner.

    Args:
        controller: The page's controller, which is passed to `build`.
        build: Makes the view. Usually it is the view's class.
        add: Puts the view's panel into the page.
        css: The declarations that size the panel among its neighbours.
    """

    def __init__(
        self,
        controller: Controller,
        build: Callable[[Controller], View],
        add: Callable[[Any], None],
        css: str,
    ) -> None:
        self._controller, self._build, self._add, self._css = controller, build, add, css
        self._view: View | None = None

    def set_visible(self, visible: bool, may_build: bool = True) -> None:
        """Show or hide the view. With `may_build` false, a view that does not exist yet stays unbuilt."""
        if self._view is not None:
            self._view.panel.visible = visible
            self._view.set_shown(visible)
        elif visible and may_build:
            self._view = self._build(self._controller)
            panel = self._view.panel
            panel.stylesheets = [f":host {{ min-width: 0; {self._css} }}", *panel.stylesheets]
            self._add(panel)


def _flex(grow: float, order: int, min_height: int = 0) -> str:
    """Return the CSS that gives a view its share of the space, and its place among its neighbours."""
    css = f"flex: {grow} 1 0 !important; order: {order}"
    return f"{css}; min-height: {min_height}px !important" if min_height else css


class Tabs(View):
    """The menu of tabs and the area below it, which shows the views that the chosen tab calls for."""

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
        # Panel would add up the minimum heights of all tabs, the hidden ones too.
        unbounded = ":host { min-height: 0 !important } " + _SCROLLING
        self._beside_network = pn.Column(
            sizing_mode="stretch_both",
            margin=0,
            stylesheets=[unbounded, stack_on_phone(), _ROOM_FOR_EDIT_BAR],
        )
        row = pn.Row(
            self._beside_network,
            sizing_mode="stretch_both",
            margin=(8, 0, 0, 0),
            stylesheets=[stack_on_phone()],
        )
        self.add(row)
        self._slider = _LazyView(controller, SizeSlider, partial(self.panel.insert, 0), "")
        self._network = _LazyView(
            controller,
            NetworkView,
            partial(row.insert, 0),
            _flex(1.15, 0) + "; margin-right: 16px !important",
        )
        self._sizes = _LazyView(controller, SizesView, self._beside_network.append, _flex(1, 0, 145))
        self._resolution = _LazyView(
            controller, ResolutionView, self._beside_network.append, _flex(2.1, 1, 320)
        )
        self._members = _LazyView(controller, MembersView, self._beside_network.append, _flex(2.1, 2))
        self._edit_bar = _LazyView(
            controller, EditBarView, self._beside_network.append, "flex: none !important; order: 3"
        )
        self._tab_views = {
            title: _LazyView(controller, view, self._beside_network.append, _flex(1.4, 0))
            for title, view in _TAB_VIEWS.items()
        }
        self.on_input(self.menu, lambda index: self.state.update(tab=list(TABS)[index]), "active")
        self.follow(self._arrange, "tab", "enlarged", "narrow", "selected_slot", "sought", "result")
        self.follow(
            self._place_edit_bar,
            "tab",
            "selected_slot",
            "sought",
            "found_node",
            "result",
            "chosen",
            "is_choosing",
        )
        # The charts are built after the network, so that they do not delay it. This empty task ends once
        # the page has loaded and has started its background work.
        self.new_runner("pictures").submit(lambda _: None, lambda _: self.run_refresh(self._on_loaded))

    def _on_loaded(self) -> None:
        self._has_loaded = True
        self._arrange()

    def _place_edit_bar(self) -> None:
        self._edit_bar.set_visible(self.state.offers_edits)

    def _arrange(self) -> None:
        """Show the views that belong on screen, and hide the others."""
        state = self.state
        tab, enlarged = state.display.tab, state.large_chart
        lists_nodes = state.lists_nodes and not enlarged
        self.menu.active = list(TABS).index(tab)
        self._beside_network.styles = {"flex": "1 1 0", "min-width": f"{TABS[tab].min_width}px"}
        self._slider.set_visible(state.browser.narrow)
        self._network.set_visible(TABS[tab].shows_network and enlarged not in TABS[tab].wide_charts)
        self._sizes.set_visible(tab == "Overview" and enlarged in ("", "sizes"), self._has_loaded)
        self._resolution.set_visible(
            tab == "Overview" and enlarged != "sizes" and not lists_nodes, self._has_loaded
        )
        for title, view in self._tab_views.items():
            view.set_visible(title == tab)
        self._members.set_visible(lists_nodes)
