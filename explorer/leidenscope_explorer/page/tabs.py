"""The network, and beside it the view of the chosen tab. A tab is built when it is first opened."""

from collections.abc import Callable

import panel as pn
import panel_material_ui as pmui

from ..study.state import TABS
from ..study.visit import Visit
from ..views.communities import CommunitiesView
from ..views.compare import CompareView
from ..views.network import NetworkView
from ..views.range_map import RangeMapView
from ..views.resolution import ResolutionView
from ..views.sizes import SizesView
from ..views.steps import StepsView
from .view import View


class _Overview(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
        sizes = self.adopt(SizesView(visit))
        sizes.styles = {"flex": "1 1 0"}
        below = pn.Column(sizing_mode="stretch_both", margin=0, styles={"flex": "2.1 1 0"})
        self.add(sizes, below)
        # These charts start empty anyway, so they need not delay the first picture.
        self.lane("background").submit(
            lambda _: None,
            lambda _: below.append(self.adopt(ResolutionView(visit))),
        )


_VIEWS: dict[str, Callable[[Visit], View]] = dict(
    zip(TABS, (_Overview, CommunitiesView, CompareView, RangeMapView, StepsView), strict=True)
)


class Tabs(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
        self.menu = pmui.TabMenu(
            items=[{"label": name} for name in TABS],
            active=0,
            sizing_mode="stretch_width",
            margin=0,
            sx={"minHeight": 38, "& .MuiTab-root": {"minHeight": 38, "padding": "6px 12px", "minWidth": 0}},
        )
        self._network = NetworkView(visit)
        self._views: dict[str, View] = {}
        self._places = {name: pn.Column(sizing_mode="stretch_both", margin=0, visible=False) for name in TABS}
        self._places["Communities"].styles = {"min-width": "410px"}  # for the whole table
        self._network.panel.param.update(styles={"flex": "1.15 1 0"}, margin=(0, 16, 0, 0))
        self.add(
            pn.Row(
                self._network.panel, *self._places.values(), sizing_mode="stretch_both", margin=(8, 0, 0, 0)
            )
        )
        self.on_input(self.menu, lambda index: self.state.param.update(tab=TABS[index]), "active")
        self.follow(self._switch, "tab")

    def _switch(self) -> None:
        tab = self.state.tab
        self.menu.active = TABS.index(tab)
        self._network.panel.visible = tab != "Compare"
        self._network.set_shown(tab != "Compare")
        for name, view in self._views.items():
            view.set_shown(name == tab)
        for name, place in self._places.items():
            place.visible = name == tab
        if tab not in self._views:
            self._views[tab] = _VIEWS[tab](self.visit)
            self._places[tab].objects = [self._views[tab].panel]
