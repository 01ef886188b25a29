"""The registry of tabs. A new tab is one entry here and one module in `views/`."""

from typing import NamedTuple


class Tab(NamedTuple):
    """What the page and its address need to know about a tab.

    Attributes:
        view: The module in `views/` and the class in it that fill the tab. The page looks it up by this name,
            so that the state can be used without Panel. The overview has none, as it is made of several.
        charts: The names of its charts, any of which the user can enlarge.
        wide_charts: Those charts that take the network's place too when they are enlarged.
        shows_network: Whether the picture of the network stays beside it.
        lists_nodes: Whether a selected community's members, or the matches of a search, are listed in it.
        min_width: The least width of its view, in pixels.
    """

    view: str
    charts: tuple[str, ...] = ()
    wide_charts: tuple[str, ...] = ()
    shows_network: bool = True
    lists_nodes: bool = False
    min_width: int = 0


# By title, in the order of the menu. Addresses and workspaces hold the titles and the names of the charts,
# so these must not change once they are released.
TABS = {
    "Overview": Tab("", charts=("sizes", "sizes-by-resolution", "ami-by-resolution"), lists_nodes=True),
    "Communities": Tab("communities.CommunitiesView", lists_nodes=True, min_width=400),
    "Compare": Tab("compare.CompareView", charts=("flow",), shows_network=False),
    "Range map": Tab("range_map.RangeMapView", charts=("range-map",), wide_charts=("range-map",)),
    "Steps": Tab("steps.StepsView", charts=("trace-phi", "trace-violation", "trace-quality")),
    "Chance": Tab("significance.SignificanceView", charts=("chance",), wide_charts=("chance",)),
}
