"""The main figures of the result, which are always in sight."""

import leidenscope as ls

from ..study.controller import Controller
from ..study.numbers import format_score
from ..study.state.result import AMI_TITLE, SIZES_TITLE, MeasuredResult
from ..toolkit.markup import Html, HtmlPane, tag
from ..toolkit.view import View

_WAITING = "…"
_EMPTY_LINE = "\xa0"  # a no-break space, with which a tile keeps its height
_COST = "Cost of the range"
_TITLES_WHILE_WAITING = ("Communities", SIZES_TITLE, "Modularity", _COST, AMI_TITLE)
# The tooltips for `MeasuredResult.main_numbers`, in their order.
_TOOLTIPS = (
    "“Plain” is Leiden without size limits.",
    "The sizes of the smallest and the largest community.",
    "The share of edge weight inside communities, minus the share expected by chance.",
)


class HeadlineView(View):
    """A row of five tiles that set the result against plain Leiden's.

    They hold the number of communities, their sizes, the quality, the share of it that the range costs, and
    the AMI with the reference.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._text = HtmlPane("headline")
        self.add(self._text.panel)
        self.follow(self._show_tiles, "result", "refusal", "reference")

    def _show_tiles(self) -> None:
        outcome = self.state.outcome
        if outcome.result is None:
            tiles = [_tile(title, _WAITING, _EMPTY_LINE, "") for title in _TITLES_WHILE_WAITING]
        else:
            tiles = [
                *_figure_tiles(outcome.result),
                _cost_tile(outcome.result),
                _ami_tile(outcome.result, self.state.data.reference),
            ]
        self._text.show(tag("div", *tiles, css="tiles stale" if outcome.refusal else "tiles"))


def _tile(title: str, value: str, remark: str, tooltip: str) -> Html:
    parts = (tag("div", title, css="name"), tag("div", value, css="value"), tag("div", remark, css="beside"))
    return tag("div", *parts, css="tile", title=tooltip)


def _figure_tiles(result: MeasuredResult) -> list[Html]:
    own, plain = result.main_numbers(result.partition), result.main_numbers(result.plain.partition)
    return [
        _tile(title, value, f"plain {plain[title]}", tooltip)
        for (title, value), tooltip in zip(own.items(), _TOOLTIPS, strict=True)
    ]


def _cost_tile(result: MeasuredResult) -> Html:
    quality = "CPM" if result.settings["quality"] == "cpm" else "modularity"
    cost = "–" if result.cost is None else f"{result.cost:.1%}"
    return _tile(_COST, cost, f"of plain {quality}", "How much quality is given up to stay in range.")


def _ami_tile(result: MeasuredResult, reference: ls.Partition | None) -> Html:
    measured_against = result.reference and result.reference.partition
    if measured_against is not reference:  # the user has just chosen another
        value, remark = _WAITING, _EMPTY_LINE
    elif result.ami is None or result.plain_ami is None:
        value, remark = "–", "no reference"
    else:
        value, remark = format_score(result.ami), f"plain {format_score(result.plain_ami)}"
    tooltip = "Adjusted mutual information: 1 is a perfect match, and 0 no better than chance."
    return _tile(AMI_TITLE, value, remark, tooltip)
