"""What the library raises when the trouble lies with the request."""

from collections.abc import Iterable, Sized
from itertools import islice
from typing import Any

from .messages import Answers, Message


class InputError(ValueError):
    """A file, graph or option cannot be used. The message names the cause and the way out.

    Attributes:
        answers: Where the input can be read in several ways, a few words for each and the options
            that choose it, such as `{"A time series": {"layout": "time-series"}}`. Otherwise empty.
        message: The text as a `Message`, which has the error's `code`, `values` and `options`.
    """

    def __init__(
        self,
        message: str = "",
        *,
        code: str = "invalid-input",
        advice: str = "",
        answers: Answers | None = None,
        **values: Any,
    ) -> None:
        if not isinstance(message, Message):
            message = Message(message, code=code, advice=advice, answers=answers, **values)
        super().__init__(message)
        self.message = message
        self.answers = message.answers


class InfeasibleError(InputError):
    """No partition meets the limits.

    Attributes:
        suggestions: The nearest `(min_size, max_size)` ranges that work.
        proven: False when none was found but one may exist, with `node_sizes` or `pieces="forbid"`.
    """

    def __init__(
        self,
        message: str,
        suggestions: Iterable[tuple[float, float]] = (),
        proven: bool = True,
        *,
        code: str = "infeasible",
        advice: str = "",
        **values: Any,
    ) -> None:
        super().__init__(message, code=code, advice=advice, **values)
        self.suggestions = tuple(suggestions)
        self.proven = proven


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def examples_of(values: Iterable[object], most: int = 3) -> str:
    """A few of the values, quoted, for a message."""
    shown = ", ".join(quoted(value) for value in islice(values, most))
    return shown + ", ..." if isinstance(values, Sized) and len(values) > most else shown


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
