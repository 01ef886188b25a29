"""Timing, and where results go."""

import statistics
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pandas as pd

Outcome = TypeVar("Outcome")
SEEDS = (0, 1, 2)


class Run(NamedTuple):
    data: Path | None
    output: Path
    only: str = ""

    def report(self, name: str, rows: Any) -> None:
        table = pd.DataFrame(rows)
        table.to_csv(self.output / f"{name}.csv", index=False)
        print(f"\n{name}\n{table.to_string(index=False, float_format='{:.6g}'.format)}", flush=True)


def timed(work: Callable[[], Outcome]) -> tuple[Outcome, float]:
    start = time.perf_counter()
    outcome = work()
    return outcome, time.perf_counter() - start


def median_seconds(rivals: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """The rivals take turns, so that a slow spell of the machine hits them alike. One turn warms up."""
    turns = [{name: timed(work)[1] for name, work in rivals.items()} for _ in range(repeats + 1)]
    return {name: statistics.median(turn[name] for turn in turns[1:]) for name in rivals}
