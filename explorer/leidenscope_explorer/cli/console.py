"""What commands print."""

import json
import math
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import leidenscope as ls


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


def print_json(value: object) -> None:
    def finite(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: finite(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return list(map(finite, value))
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(finite(value), indent=2))


@contextmanager
def answers_as_flags() -> Iterator[None]:
    """Follow a question about a file with the flags that give each of its answers."""

    def flag(option: str, value: object) -> str:
        name = option.replace("_", "-")
        if value is None:
            return f"--{name} none"
        if isinstance(value, bool):
            return f"--{name}" if value else f"--no-{name}"
        return f"--{name} {shlex.quote(str(value))}"

    try:
        yield
    except ls.InputError as error:
        if not error.answers:
            raise
        lines = [
            f"  {label}: {' '.join(flag(*option) for option in options.items())}"
            for label, options in list(error.answers.items())[:12]
        ]
        raise ls.InputError(
            "\n".join([str(error), *lines]), code=error.message.code, answers=error.answers
        ) from error


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal. In a log, one line for each quarter of a long job."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task, reported = bar.add_task(title, total=1), 0

        def update(done: float) -> None:
            nonlocal reported
            bar.update(task, completed=done)
            if bar.disable and int(4 * done) > reported and (bar.tasks[0].elapsed or 0) > 2:
                reported = int(4 * done)
                tell([f"{title}: {done:.0%}"])

        yield update
