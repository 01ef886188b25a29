"""How the commands print notes, JSON, questions and progress."""

import json
import math
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import leidenscope as ls
from leidenscope.messages import Message, Vocabulary
from leidenscope.settings import STEERING

_MAX_ANSWERS = 12  # that are listed for one question
_MIN_LOGGED_SECONDS = 2  # a shorter job writes no progress to a log


class _FlagVocabulary(Vocabulary):
    """Names each option by its flag. `renamed` has the options whose flag goes by another name."""

    def __init__(self, renamed: Mapping[str, str]) -> None:
        self._renamed = renamed

    def option(self, names: Sequence[str]) -> str:
        return " and ".join(flag_name(self._renamed.get(name, name)) for name in names)


def flag_name(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def _worded(text: str) -> str:
    """Return a note or an error about steering with flags in place of the library's names."""
    if not isinstance(text, Message):
        return text
    if text.code == "rules-sheet":
        return f"{text.statement} To use them, add --rules-sheet {shlex.quote(text.values['sheet'])}."
    if text.code == "not-a-number" and "example" in text.values:
        return f"{text.statement} To count the nodes that have one value, write COLUMN=VALUE:LEAST:MOST."
    return text.in_words_of(_FlagVocabulary({})) if set(text.options) & set(STEERING) else text


def error_text(error: Exception) -> str:
    """Return what to print for an error. A refusal of rules ends with the flags that are known to work."""
    if not isinstance(error, ls.InputError):
        return str(error)
    lines = [_worded(error.message)]
    if isinstance(error, ls.InfeasibleError) and "rules" in error.message.values:
        changes = [
            *error.answers.values(),
            *({"min_size": low, "max_size": high} for low, high in error.suggestions),
        ]
        for change in changes:
            if all(isinstance(value, int | float | str) for value in change.values()):
                lines.append(f"  Try: {_flags_for(change, {})}")
    return "\n".join(lines)


def print_notes(notes: Iterable[str]) -> None:
    """Print each note on standard error, which keeps standard output for the result."""
    for note in notes:
        print(_worded(note), file=sys.stderr)


def print_json(value: object) -> None:
    """Print a value as JSON. NaN and infinity, which JSON lacks, become null."""
    print(json.dumps(_with_nulls(value), indent=2))


def _with_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_nulls(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_with_nulls(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def answers_as_flags() -> Iterator[None]:
    """If the block raises a question about a file, add a line for each answer with the flags that give it."""
    try:
        yield
    except ls.InputError as error:
        if not error.answers:
            raise
        raise _with_answers(str(error), error, {}) from error


@contextmanager
def in_flag_words(**renamed: str) -> Iterator[None]:
    """Do the same for a second file, whose flags have other names, and name flags in any error's advice."""
    try:
        yield
    except ls.InputError as error:
        text = error.message.in_words_of(_FlagVocabulary(renamed))
        raise _with_answers(text, error, renamed) from error


def _with_answers(text: str, error: ls.InputError, renamed: Mapping[str, str]) -> ls.InputError:
    answers = list(error.answers.items())[:_MAX_ANSWERS]
    lines = [f"  {label}: {_flags_for(options, renamed)}" for label, options in answers]
    return ls.InputError("\n".join([text, *lines]), code=error.message.code, answers=error.answers)


def _flags_for(options: Mapping[str, object], renamed: Mapping[str, str]) -> str:
    return " ".join(_flag_for(renamed.get(option, option), value) for option, value in options.items())


def _flag_for(option: str, value: object) -> str:
    """Return what to type in a shell to give an option this value, such as `--nodes-in rows`."""
    name = option.replace("_", "-")
    if value is None:
        return f"--{name} none"
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    return f"--{name} {shlex.quote(str(value))}"


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a `progress` callback for the library, which draws a bar on a terminal.

    If standard error goes to a log, it prints one line for each quarter of a long job instead.
    """
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task(title, total=1)
        logged_quarters = 0

        def update(done: float) -> None:
            nonlocal logged_quarters
            bar.update(task, completed=done)
            quarters = int(4 * done)
            is_new_quarter = quarters > logged_quarters
            if bar.disable and is_new_quarter and (bar.tasks[0].elapsed or 0) > _MIN_LOGGED_SECONDS:
                logged_quarters = quarters
                print_notes([f"{title}: {done:.0%}"])

        yield update
