"""The main figures of the result, which are always in sight."""

import leidenscope as ls
from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.numbers import format_number, format_score
from ..study.state.guidance import SameCount
from ..study.state.result import AMI_TITLE, SIZES_TITLE, MeasuredResult
from ..study.state.search_options import is_steered
from ..study.state.start import Succession, succession_of
from ..toolkit.markup import Html, HtmlPane, tag
from ..toolkit.view import View

_WAITING = "…"
_EMPTY_LINE = "\xa0"  # a no-break space, with which a tile keeps its height
_COST = "Cost of the range"
_TITLES_WHILE_WAITING = ("Communities", SIZES_TITLE, "Modularity", _COST, AMI_TITLE)
# The tooltips for `MeasuredResult.main_numbers`, in their order.
_TOOLTIPS = (
    "“Plain” is Leiden without size limits. A second line gives it at a resolution where it has about as "
    "many communities as your result, which is the fairer comparison. That line does not count components "
    "that are smaller than your minimum.",
    "The sizes of the smallest and the largest community.",
    "The share of edge weight inside communities, minus the share expected by chance.",
)


class HeadlineView(View):
    """A row of five tiles that set the result against plain Leiden's.

    They hold the number of communities, their sizes, the quality, the share of it that the range costs, and
    the AMI with the reference. Where the range has changed the number of communities, a second line gives
    each figure for plain Leiden with that number too. With a start, a sixth tile counts the moves.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._text = HtmlPane("headline")
        self.add(self._text.panel)
        self.follow(self._show_tiles, "result", "refusal", "reference", "known_same_count")

    def _show_tiles(self) -> None:
        outcome = self.state.outcome
        if outcome.result is None:
            tiles = [_tile(title, _WAITING, "") for title in _TITLES_WHILE_WAITING]
        else:
            result, same_count = outcome.result, self.state.same_count
            if same_count is not None and not same_count.has_own_resolution:
                same_count = None
            tiles = [
                *_figure_tiles(result, same_count),
                _cost_tile(result),
                _ami_tile(result, self.state.data.reference, same_count),
            ]
            if (succession := succession_of(result.partition)) is not None:
                tiles.append(_moves_tile(succession))
        css = "tiles six" if len(tiles) > len(_TITLES_WHILE_WAITING) else "tiles"
        self._text.show(tag("div", *tiles, css=f"{css} stale" if outcome.refusal else css))


def _tile(title: str, value: str, tooltip: str, remark: str = "", second_remark: str = "") -> Html:
    remarks = (
        tag("div", text or _EMPTY_LINE, css=css)
        for text, css in ((remark, "beside"), (second_remark, "second"))
    )
    return tag(
        "div",
        tag("div", title, css="name"),
        tag("div", value, css="value"),
        *remarks,
        css="tile",
        title=tooltip,
    )


def _figure_tiles(result: MeasuredResult, same_count: SameCount | None) -> list[Html]:
    own, plain = result.main_numbers(result.partition), result.main_numbers(result.plain.partition)
    second_remarks = ["", "", ""]
    if same_count is not None:
        _, sizes, quality = result.main_numbers(same_count.rescored).values()
        second_remarks = [
            f"plain {same_count.n_communities:,} at resolution "
            f"{format_number(same_count.partition.resolution)}",
            _with_count(same_count, sizes),
            _with_count(same_count, quality),
        ]
    return [
        _tile(title, value, tooltip, f"plain {plain[title]}", second)
        for (title, value), tooltip, second in zip(own.items(), _TOOLTIPS, second_remarks, strict=True)
    ]


def _with_count(same_count: SameCount, figure: str) -> str:
    return f"{same_count.title.lower()}: {figure}"


def _cost_tile(result: MeasuredResult) -> Html:
    quality = "CPM" if result.settings["quality"] == "cpm" else "modularity"
    cost = "–" if result.cost is None else f"{result.cost:.1%}"
    if is_steered(result.settings):
        tooltip = "How much quality is given up for the range, the start and the rules together."
        return _tile("Cost of all rules", cost, tooltip, f"of plain {quality}", "range included")
    return _tile(_COST, cost, "How much quality is given up to stay in range.", f"of plain {quality}")


def _moves_tile(succession: Succession) -> Html:
    n_new = len(succession.new)
    return _tile(
        "Moves from the start",
        f"{len(succession.moved):,}",
        "The nodes that are in another community than at the start. The tab Compare lists them.",
        f"of {counted(len(succession.start.labels) - n_new, 'node')}",
        f"and {n_new:,} new" if n_new else "",
    )


def _ami_tile(result: MeasuredResult, reference: ls.Partition | None, same_count: SameCount | None) -> Html:
    tooltip = "Adjusted mutual information: 1 is a perfect match, and 0 no better than chance."
    measured_against = result.reference and result.reference.partition
    if measured_against is not reference:  # the user has just chosen another
        return _tile(AMI_TITLE, _WAITING, tooltip)
    if result.ami is None or result.plain_ami is None:
        return _tile(AMI_TITLE, "–", tooltip, "no reference")
    second_remark = ""
    if same_count is not None and same_count.ami is not None:
        second_remark = _with_count(same_count, format_score(same_count.ami))
    plain = f"plain {format_score(result.plain_ami)}"
    return _tile(AMI_TITLE, format_score(result.ami), tooltip, plain, second_remark)
