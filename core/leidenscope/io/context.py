"""`ReadContext`, which goes along with one attempt to read a network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, Literal, get_args

import pandas as pd

from ..errors import InputError, counted, examples_of, quoted
from ..messages import Answers, Message
from ..monitor import Monitor
from ..option_kinds import check_choice
from .listing import BuildOptions, Listing

Layout = Literal["edges", "matrix", "two-mode", "time-series", "neighbours", "baskets", "contacts"]
NodeAxis = Literal["columns", "rows"]  # Where a time series has its nodes.
Lookalikes = Literal["apart", "merge"]
PREVIEW_ROWS, PREVIEW_COLUMNS = 6, 12
LINES_BETWEEN_REPORTS = 20_000  # A report of progress is also when reading can be cancelled.
_PARSING_SHARE = 0.85  # Parsing takes this share of a call's time, and building the network takes the rest.
_PARTS_SHOWN, _UNUSED_SHOWN = 12, 5  # A message gives at most so many names.
_NAMED_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass
class ReadContext:
    """What the user asked for when reading one input, and what the readers have found out so far.

    Every reader gets it and adds to it. It outlasts an error, so a preview can show how far reading got.
    The fields from `source` to `lookalikes` are options of `read_network`, which documents each.

    Attributes:
        monitor: Reports progress, and raises an error once the call is cancelled.
        notes: What was assumed or left out, for the user.
        found: The file's "format", and for each option that applied, the value that was used, as text.
        choices: For each such option, the values that it could take.
        sample: The first rows, for the preview.
        numbered: Whether the input gave no ids, so that its nodes are known only by position.
        has_node_table: Whether the user gave a node table, so that there is no need to look for one.
        zip_depth: How many zips within each other have been opened.
        listing: What the network is built from, once reading has got that far.
    """

    build_options: BuildOptions = field(default_factory=BuildOptions)
    source: str | None = None
    target: str | None = None
    sheet: str | None = None
    layout: Layout | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    subject: int | None = None
    nodes_in: NodeAxis | None = None
    diagonal: bool | None = None
    count_from: int | None = None
    lookalikes: Lookalikes = "apart"

    monitor: Monitor = field(default_factory=Monitor)
    notes: list[str] = field(default_factory=list)
    found: dict[str, str] = field(default_factory=dict)
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    sample: pd.DataFrame = field(default_factory=pd.DataFrame)
    numbered: bool = False
    has_node_table: bool = False
    zip_depth: int = 0
    listing: Listing | None = None
    _share_parsed: float = 0.0

    def __post_init__(self) -> None:
        for name, values in (
            ("layout", get_args(Layout)),
            ("nodes_in", get_args(NodeAxis)),
            ("decimal", (".", ",")),
            ("lookalikes", get_args(Lookalikes)),
        ):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), *values)
        for name in ("subject", "count_from"):  # A preview's `choices` holds these as text.
            if isinstance(text := getattr(self, name), str) and text.isdecimal():
                setattr(self, name, int(text))
        if self.count_from not in (None, 0, 1):
            raise InputError(f"count_from must be 0 or 1, not {self.count_from!r}.", code="invalid-option")
        if self.subject is not None and not (isinstance(self.subject, Integral) and self.subject >= 1):
            raise InputError(
                f"subject must be a whole number from 1, not {self.subject!r}.", code="invalid-option"
            )
        if self.separator is not None:
            self.separator = _NAMED_SEPARATORS.get(self.separator, self.separator)
            if len(self.separator.encode()) != 1 or self.separator in '"\r\n\0':
                raise InputError(
                    f"separator must be one character, 'tab' or 'space', not {self.separator!r}.",
                    code="invalid-option",
                )

    def for_node_file(self) -> "ReadContext":
        """Return a context for a file that describes the nodes.

        It shares the notes, the cancellation and the options that apply to both files, and nothing else.
        """
        return ReadContext(
            decimal=self.decimal,
            encoding=self.encoding,
            count_from=self.count_from,
            monitor=Monitor(cancel=self.monitor),
            notes=self.notes,
        )

    def report(self, share: float) -> None:
        """Report that this share of the file is parsed. A second pass does not move the progress back."""
        self.monitor.advance(_PARSING_SHARE * max(share - self._share_parsed, 0))
        self._share_parsed = max(share, self._share_parsed)

    def show(self, frame: pd.DataFrame) -> None:
        """Keep the top left corner of a table, as text, for the preview."""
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
        """Note that these columns, variables or other parts were not used, if there are any."""
        self.notes += unused_notes(noun, names)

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
        """Choose which sheet, variable or packed file to read, and return its name.

        The option `sheet` decides if it is set. Otherwise exactly one part must be likely, or the error asks.

        Args:
            kind: What messages call a part, such as "sheet".
            names: The parts that can be chosen.
            likely: Those among them that look like the network.
            total: The number of parts in the file, if it has more than can be chosen.
        """
        self.choices["sheet"] = tuple(names)
        if self.sheet is not None:
            exact = [name for name in names if name == self.sheet]
            likely = exact or [name for name in names if name.casefold() == str(self.sheet).casefold()]
            if not likely:
                raise InputError(
                    f"There is no {kind} {quoted(self.sheet)}. There are: "
                    f"{examples_of(names, _PARTS_SHOWN)}.",
                    code="no-such-part",
                )
        if not likely:
            raise InputError(
                f"No {kind} holds a network. There are: {examples_of(names, _PARTS_SHOWN) or 'none'}.",
                code="no-such-part",
            )
        if len(likely) > 1:
            raise InputError(
                f"More than one {kind} could be the network: {examples_of(likely, _PARTS_SHOWN)}.",
                code="which-part",
                advice="Name one with {option:sheet}.",
                answers={name: {"sheet": name} for name in likely},
            )
        self.found["sheet"] = likely[0]
        total = total or len(names)
        if total > 1:
            self.note(f"Read the {kind} {quoted(likely[0])}, one of {total:,}.", code="chosen-part")
        return likely[0]


def unused_notes(noun: str, names: Iterable[object]) -> list[str]:
    """Return a list with the note that these parts of a file were not used. It is empty if there are none."""
    listed = list(names)
    if not listed:
        return []
    statement = f"Did not use {counted(len(listed), noun)}: {examples_of(listed, _UNUSED_SHOWN)}."
    return [Message(statement, code="unused-parts")]
