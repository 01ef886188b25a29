"""The errors that the library raises for a bad request, and helpers for wording their messages."""

from collections.abc import Iterable, Sized
from itertools import islice
from typing import Any

from .messages import Answers, Message

_MAX_QUOTED_LENGTH = 60


class InputError(ValueError):
    """A file, a graph or an option cannot be used. The message names the cause and the way out.

    It is a `ValueError`. A program should tell errors apart by `message.code`, and not by their words.

    Attributes:
        answers: If the input can be read in several ways, a few words for each way and the options that
            choose it, such as `{"A time series": {"layout": "time-series"}}`. Otherwise it is empty.
        message: The text, as a string with three more attributes. `code` names the kind of error, `values`
            holds the facts that its advice uses, and `options` names the options that can resolve it.

    Examples:
        >>> import leidenscope as ls
        >>> try:
        ...     ls.ami([0, 1], [0, 1, 2])
        ... except ls.InputError as error:
        ...     print(f"{error.message.code}: {error}")
        wrong-count: Cannot compare 2 labels with 3: both need one for each node.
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
    """No partition meets the limits and rules, or none was found. This is a kind of `InputError`.

    Attributes:
        suggestions: The nearest `(min_size, max_size)` ranges that do work. Under rules, `answers` has other
            changes, each as a few words and the options to give, such as
            `{"Allow 4 moves": {"max_moves": 4}}`.
        proven: Whether it is certain that no partition exists. With `node_sizes`, `pieces="forbid"` or rules,
            the search can fail although one does, and then this is False.

    Examples:
        >>> import leidenscope as ls
        >>> try:
        ...     ls.detect(ls.load_example("karate"), min_size=12, max_size=16)
        ... except ls.InfeasibleError as error:
        ...     print(error.suggestions, error.proven)
        ((11, 16), (12, 17)) True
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
    """Return a value in quotes for a message, cut short if it is long."""
    text = str(value)
    if len(text) > _MAX_QUOTED_LENGTH:
        text = text[: _MAX_QUOTED_LENGTH - len("...")] + "..."
    return repr(text)


def examples_of(values: Iterable[object], most: int = 3) -> str:
    """Return the first few values, quoted, for a message.

    >>> print(examples_of(["ash", "elm", "fir", "oak"]))
    'ash', 'elm', 'fir', ...
    """
    shown = ", ".join(quoted(value) for value in islice(values, most))
    return shown + ", ..." if isinstance(values, Sized) and len(values) > most else shown


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return a number with its noun. Give `plural` if that is not the noun with an "s".

    >>> counted(1, "node"), counted(1200, "community", "communities")
    ('1 node', '1,200 communities')
    """
    if count != 1:
        noun = plural or f"{noun}s"
    return f"{count:,} {noun}"
