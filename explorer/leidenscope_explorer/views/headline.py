"""The figures that are always in sight."""

import leidenscope as ls

from ..study.controller import Controller
from ..study.numbers import score
from ..study.state.result import AGREEMENT, EXTREMES, MeasuredResult
from ..toolkit.markup import Html, Text, tag
from ..toolkit.view import View

_WAITING = "…"
_EXPLANATIONS = (  # of a result's figures
    "“Plain” is Leiden without size limits.",
    "The sizes of the smallest and the largest community.",
    "The share of edge weight inside communities, minus the share expected by chance.",
)


class Headline(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._text = Text("headline")
        self.add(self._text.panel)
        self.follow(self._show, "result", "refusal", "reference")

    def _show(self) -> None:
        result = self.state.outcome.result
        names = (
            "Communities",
            EXTREMES,
            "Modularity",
            "Cost of the range",
            AGREEMENT,
        )
        tiles = (
            _tiles(result, self.state.data.reference)
            if result
            else [_tile(name, _WAITING, "\xa0", "") for name in names]
        )
        self._text.show(tag("div", *tiles, css="tiles stale" if self.state.outcome.refusal else "tiles"))


def _tile(name: str, value: str, beside: str, explanation: str) -> Html:
    parts = (tag("div", name, css="name"), tag("div", value, css="value"), tag("div", beside, css="beside"))
    return tag("div", *parts, css="tile", title=explanation)


def _tiles(result: MeasuredResult, reference: ls.Partition | None) -> list[Html]:
    found, plain = result.figures(result.partition), result.figures(result.plain.partition)
    quality = "CPM" if result.settings["quality"] == "cpm" else "modularity"
    cost = "–" if result.cost is None else f"{result.cost:.1%}"
    ami = ("–", "no reference")
    if reference is not (result.reference and result.reference.partition):
        ami = (_WAITING, "\xa0")
    elif result.ami is not None and result.plain_ami is not None:
        ami = (score(result.ami), f"plain {score(result.plain_ami)}")
    return [
        *(
            _tile(name, value, f"plain {plain[name]}", explanation)
            for (name, value), explanation in zip(found.items(), _EXPLANATIONS, strict=True)
        ),
        _tile(
            "Cost of the range", cost, f"of plain {quality}", "How much quality is given up to stay in range."
        ),
        _tile(
            AGREEMENT,
            *ami,
            "Adjusted mutual information: 1 is a perfect match, and 0 no better than chance.",
        ),
    ]
