"""One attempt to read a file: what the user asked for, and what was understood so far."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, Literal, get_args

import pandas as pd

from ..errors import InputError, counted, examples_of, quoted
from ..messages import Answers, Message
from ..monitor import Monitor
from ..option_kinds import check_choice
from .building import Listing, Rules

Layout = Literal["edges", "matrix", "two-mode", "time-series", "neighbours", "baskets", "contacts"]
Side = Literal["columns", "rows"]
Lookalikes = Literal["apart", "merge"]
PREVIEW_ROWS, PREVIEW_COLUMNS = 6, 12
LINES_BETWEEN_REPORTS = 20_000
_PARSING_SHARE = 0.85  # of the whole call; building the network takes the rest


@dataclass
class Reading:
    rules: Rules = field(default_factory=Rules)
    source: str | None = None
    target: str | None = None
    sheet: str | None = None
    layout: Layout | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    subject: int | None = None
    nodes_in: Side | None = None
    diagonal: bool | None = None
    count_from: int | None = None
    lookalikes: Lookalikes = "apart"

    monitor: Monitor = field(default_factory=Monitor)
    notes: list[str] = field(default_factory=list)
    found: dict[str, str] = field(default_factory=dict)  # option → the value that was used
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)  # option → its alternatives
    sample: pd.DataFrame = field(default_factory=pd.DataFrame)
    numbered: bool = False  # the file gave no ids, so nodes are known by position
    has_node_table: bool = False  # one was given, so there is no need to look for one
    listing: Listing | None = None  # what the network was built from
    _parsed: float = 0.0

    def __post_init__(self) -> None:
        for name, values in (
            ("layout", get_args(Layout)),
            ("nodes_in", get_args(Side)),
            ("decimal", (".", ",")),
            ("lookalikes", get_args(Lookalikes)),
        ):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), *values)
        for name in ("subject", "count_from"):  # a preview's `choices` holds them as text
            if isinstance(text := getattr(self, name), str) and text.isdecimal():
                setattr(self, name, int(text))
        if self.count_from not in (None, 0, 1):
            raise InputError(f"count_from must be 0 or 1, not {self.count_from!r}.", code="invalid-option")
        if self.subject is not None and not (isinstance(self.subject, Integral) and self.subject >= 1):
            raise InputError(
                f"subject must be a whole number from 1, not {self.subject!r}.", code="invalid-option"
            )
        if self.separator is not None:
            self.separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(self.separator, self.separator)
            if len(self.separator.encode()) != 1 or self.separator in '"\r\n\0':
                raise InputError(
                    f"separator must be one character, 'tab' or 'space', not {self.separator!r}.",
                    code="invalid-option",
                )

    def companion(self) -> "Reading":
        """Return the reading for a node table, which shares the notes and the locale and nothing else."""
        return Reading(
            decimal=self.decimal,
            encoding=self.encoding,
            count_from=self.count_from,
            monitor=Monitor(cancel=self.monitor),
            notes=self.notes,
        )

    def report(self, share: float) -> None:
        """This share of the file is parsed. A second pass does not move the progress back."""
        self.monitor.advance(_PARSING_SHARE * max(share - self._parsed, 0))
        self._parsed = max(share, self._parsed)

    def show(self, frame: pd.DataFrame) -> None:
        corner = frame.iloc[:PREVIEW_ROWS, :PREVIEW_COLUMNS]
        self.sample = corner.astype(str).where(corner.notna().to_numpy()).rename(columns=str)

    def note(
        self, statement: str, /, *, code: str, advice: str = "", answers: Answers | None = None, **values: Any
    ) -> None:
        """Tell the user what was assumed or left out. The arguments are those of a `Message`."""
        self.notes.append(Message(statement, code=code, advice=advice, answers=answers, **values))

    def note_once(self, statement: str, /, *, code: str) -> None:
        """Add a note unless it is there already, as it may be when a text is parsed a second time."""
        if statement not in self.notes:
            self.note(statement, code=code)

    def note_unused(self, noun: str, names: Iterable[object]) -> None:
        self.notes += unused(noun, names)

    def check_options_applied(self) -> None:
        """Refuse an option that had no effect, as the file is then not what its user believes."""
        kind = self.found.get("format", "input")
        if self.subject not in (None, 1) and "subject" not in self.found:
            raise InputError(
                f"This {kind} is not a stack of matrices.",
                code="needless-option",
                advice="{Leave_out:subject}.",
            )
        if self.layout not in (None, "edges", "matrix", self.found.get("layout")):
            raise InputError(
                f"This {kind} cannot be read as {self.layout!r}.",
                code="needless-option",
                advice="{Leave_out:layout}.",
            )
        if self.lookalikes == "merge" and "lookalikes" not in self.found:
            raise InputError(
                f"This {kind} declares its nodes, so none are merged.",
                code="needless-option",
                advice="{Leave_out:lookalikes}.",
            )
        if self.nodes_in is not None and "nodes_in" not in self.found:
            raise InputError(
                "",
                code="needless-option",
                advice="{Option:nodes_in} is for time series. Set {option:layout} as well.",
            )

    def choose_part(self, kind: str, names: Sequence[str], likely: Sequence[str], total: int = 0) -> str:
        """Settle which sheet, variable or packed file to read.

        `likely` holds the plausible ones, and `total` counts those too that cannot be chosen.
        """
        self.choices["sheet"] = tuple(names)
        if self.sheet is not None:
            likely = [name for name in names if name == self.sheet] or [
                name for name in names if name.casefold() == str(self.sheet).casefold()
            ]
            if not likely:
                raise InputError(
                    f"There is no {kind} {quoted(self.sheet)}. There are: {examples_of(names, 12)}.",
                    code="no-such-part",
                )
        if not likely:
            raise InputError(
                f"No {kind} holds a network. There are: {examples_of(names, 12) or 'none'}.",
                code="no-such-part",
            )
        if len(likely) > 1:
            raise InputError(
                f"More than one {kind} could be the network: {examples_of(likely, 12)}.",
                code="which-part",
                advice="Name one with {option:sheet}.",
                answers={name: {"sheet": name} for name in likely},
            )
        self.found["sheet"] = likely[0]
        if (total := total or len(names)) > 1:
            self.note(f"Read the {kind} {quoted(likely[0])}, one of {total:,}.", code="chosen-part")
        return likely[0]


def unused(noun: str, names: Iterable[object]) -> list[str]:
    """The note on what a file holds beyond the network, if it holds anything."""
    listed = list(names)
    return (
        [Message(f"Did not use {counted(len(listed), noun)}: {examples_of(listed, 5)}.", code="unused-parts")]
        if listed
        else []
    )
