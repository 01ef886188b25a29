"""One attempt to read a file: what the user asked for, and what was understood so far."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from ..errors import InputError, examples_of, quoted
from ..monitor import Monitor
from ..settings import check_choice
from .building import Rules

Layout = Literal["edges", "matrix"]
PREVIEW_ROWS, PREVIEW_COLUMNS = 6, 12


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

    monitor: Monitor = field(default_factory=Monitor)
    notes: list[str] = field(default_factory=list)
    found: dict[str, str] = field(default_factory=dict)  # option → the value that was used
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)  # option → its alternatives
    sample: pd.DataFrame = field(default_factory=pd.DataFrame)
    numbered: bool = False  # the file gave no ids, so nodes are known by position

    def __post_init__(self) -> None:
        if self.layout is not None:
            check_choice("layout", self.layout, "edges", "matrix")
        if self.decimal is not None:
            check_choice("decimal", self.decimal, ".", ",")
        if self.separator is not None:
            self.separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(self.separator, self.separator)
            if len(self.separator.encode()) != 1 or self.separator in '"\r\n\0':
                raise InputError(
                    f"separator must be one character, 'tab' or 'space', not {self.separator!r}."
                )

    def companion(self) -> "Reading":
        """For a node table, which shares the notes and the locale but none of the structure."""
        return Reading(decimal=self.decimal, encoding=self.encoding, notes=self.notes)

    def show(self, frame: pd.DataFrame) -> None:
        self.sample = frame.iloc[:PREVIEW_ROWS, :PREVIEW_COLUMNS].astype(str).rename(columns=str)

    def choose_part(self, kind: str, names: Sequence[str], likely: Sequence[str]) -> str:
        """Settle which sheet, variable or packed file to read; `likely` holds the plausible ones."""
        self.choices["sheet"] = tuple(names)
        if self.sheet is not None:
            likely = [name for name in names if name == self.sheet] or [
                name for name in names if name.casefold() == str(self.sheet).casefold()
            ]
            if not likely:
                raise InputError(
                    f"There is no {kind} {quoted(self.sheet)}. There are: {examples_of(names, 12)}."
                )
        if not likely:
            raise InputError(f"No {kind} holds a network. There are: {examples_of(names, 12) or 'none'}.")
        if len(likely) > 1:
            raise InputError(
                f"More than one {kind} could be the network: {examples_of(likely, 12)}. "
                "Name one with the option 'sheet'.",
                answers={name: {"sheet": name} for name in likely},
            )
        self.found["sheet"] = likely[0]
        if len(names) > 1:
            self.notes.append(f"Read the {kind} {quoted(likely[0])}, one of {len(names):,}.")
        return likely[0]
