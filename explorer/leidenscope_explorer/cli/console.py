"""How the commands print notes, JSON, questions and progress."""

import json
import math
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import leidenscope as ls

_MAX_ANSWERS = 12  # that are listed for one question
_MIN_LOGGED_SECONDS = 2  # a shorter job writes no progress to a log


def print_notes(notes: Iterable[str]) -> None:
    """Print each note on standard error, which keeps standard output for the result."""
    for note in notes:
        print(note, file=sys.stderr)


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
        lines = [
            f"  {label}: {' '.join(_flag_for(option, value) for option, value in options.items())}"
            for label, options in list(error.answers.items())[:_MAX_ANSWERS]
        ]
        raise ls.InputError(
            "\n".join([str(error), *lines]), code=error.message.code, answers=error.answers
        ) from error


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
