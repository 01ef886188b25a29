"""The figures that are always in sight."""

import leidenscope as ls

from ..page.markup import Html, Text, tag
from ..page.view import View
from ..study.result import Result, number
from ..study.visit import Visit

_WAITING = "…"


class Headline(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._text = Text("headline")
        self.add(self._text.panel)
        self.follow(self._show, "result", "problem", "reference")

    def _show(self) -> None:
        result = self.state.result
        names = (
            "Communities",
            "Smallest to largest",
            "Modularity",
            "Cost of the range",
            "AMI with reference",
        )
        tiles = (
            _tiles(result, self.state.reference)
            if result
            else [_tile(name, _WAITING, "\xa0", "") for name in names]
        )
        self._text.show(tag("div", *tiles, css="tiles stale" if self.state.problem else "tiles"))


def _tile(name: str, value: str, beside: str, explanation: str) -> Html:
    parts = (tag("div", name, css="name"), tag("div", value, css="value"), tag("div", beside, css="beside"))
    return tag("div", *parts, css="tile", title=explanation)


def _score(value: float) -> str:
    return f"{round(value, 3) + 0:.3f}"


def _tiles(result: Result, reference: ls.Partition | None) -> list[Html]:
    found, plain = result.partition, result.plain.partition
    spans = [f"{number(each.sizes.min())} to {number(each.sizes.max())}" for each in (found, plain)]
    quality = "CPM" if result.settings["quality"] == "cpm" else "modularity"
    cost = "–" if result.cost is None else f"{result.cost:.1%}"
    ami = ("–", "no reference")
    if reference is not (result.reference and result.reference.partition):
        ami = (_WAITING, "\xa0")
    elif result.ami is not None and result.plain_ami is not None:
        ami = (_score(result.ami), f"plain {_score(result.plain_ami)}")
    return [
        _tile(
            "Communities",
            number(len(found.sizes)),
            f"plain {number(len(plain.sizes))}",
            "“Plain” is Leiden without size limits.",
        ),
        _tile(
            "Smallest to largest",
            spans[0],
            f"plain {spans[1]}",
            "The sizes of the smallest and the largest community.",
        ),
        _tile(
            result.quality_name,
            _score(found.quality),
            f"plain {_score(plain.quality)}",
            "The share of edge weight inside communities, minus the share expected by chance.",
        ),
        _tile(
            "Cost of the range", cost, f"of plain {quality}", "How much quality is given up to stay in range."
        ),
        _tile(
            "AMI with reference",
            *ami,
            "Adjusted mutual information: 1 is a perfect match, and 0 no better than chance.",
        ),
    ]
