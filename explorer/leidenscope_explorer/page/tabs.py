"""The network, and beside it the view of the chosen tab. Each part is built when it is first shown."""

from collections.abc import Callable

import panel as pn
import panel_material_ui as pmui

from ..controls.size_slider import SizeSlider
from ..study.state import TABS
from ..study.visit import Visit
from ..views.communities import CommunitiesView
from ..views.compare import CompareView
from ..views.members import MembersView
from ..views.network import NetworkView
from ..views.range_map import RangeMapView
from ..views.resolution import ResolutionView
from ..views.sizes import SizesView
from ..views.steps import StepsView
from .style import stacked
from .view import View


class _Place:
    """For a view that is built when it is first wanted, and rests while it is not."""

    def __init__(self, visit: Visit, build: Callable[[Visit], View], share: float = 1) -> None:
        self._visit, self._build = visit, build
        self._view: View | None = None
        styles = {"flex": f"{share} 1 0", "min-width": "0"}
        self.panel = pn.Column(
            sizing_mode="stretch_both", margin=0, visible=False, styles=styles, stylesheets=[stacked()]
        )

    def want(self, is_wanted: bool, may_build: bool = True) -> None:
        self.panel.visible = is_wanted
        if self._view is not None:
            self._view.set_shown(is_wanted)
        elif is_wanted and may_build:
            self._view = self._build(self._visit)
            self.panel.objects = [self._view.panel]


class Tabs(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "stretch_both")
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
        self._slider, self._network = _Place(visit, SizeSlider), _Place(visit, NetworkView, 1.15)
        self._sizes, self._curves = _Place(visit, SizesView), _Place(visit, ResolutionView, 2.1)
        self._members = _Place(visit, MembersView, 2.1)
        views = (CommunitiesView, CompareView, RangeMapView, StepsView)
        self._others = {tab: _Place(visit, view, 1.4) for tab, view in zip(TABS[1:], views, strict=True)}
        self._slider.panel.param.update(sizing_mode="stretch_width", styles={})
        self._network.panel.margin = (0, 16, 0, 0)
        beside = (self._sizes, self._curves, *self._others.values(), self._members)
        self._beside = pn.Column(
            *(place.panel for place in beside),
            sizing_mode="stretch_both",
            margin=0,
            stylesheets=[stacked()],
        )
        both = pn.Row(self._network.panel, self._beside, sizing_mode="stretch_both", margin=(8, 0, 0, 0))
        both.stylesheets = [stacked()]
        self.add(self._slider.panel, both)
        self.on_input(self.menu, lambda index: self.state.param.update(tab=TABS[index]), "active")
        self.follow(self._arrange, "tab", "enlarged", "narrow", "selected_slot", "sought", "result")
        # The curves start empty anyway, so they need not delay the first picture.
        self.lane("background").submit(lambda _: None, lambda _: self.copy(self._loaded))

    def _loaded(self) -> None:
        self._has_loaded = True
        self._arrange()

    def _arrange(self) -> None:
        state = self.state
        tab, large = state.tab, state.large_chart
        lists_nodes = state.lists_nodes and not large
        self.menu.active = TABS.index(tab)
        self._beside.styles = {"flex": "1 1 0", "min-width": "400px" if tab == "Communities" else "0"}
        self._slider.want(state.narrow)
        self._network.want(tab != "Compare" and large != "range-map")
        self._sizes.want(tab == "Overview" and large in ("", "sizes"))
        self._curves.want(tab == "Overview" and large != "sizes" and not lists_nodes, self._has_loaded)
        for name, place in self._others.items():
            place.want(name == tab)
        self._members.want(lists_nodes)
