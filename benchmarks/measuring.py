"""Timing a call, and reporting the results."""

import statistics
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pandas as pd

Result = TypeVar("Result")
SEEDS = (0, 1, 2)


class BenchmarkRun(NamedTuple):
    """The options of one run of the benchmarks.

    Attributes:
        data: The folder of real networks and best known values, if there is one.
        output: The folder for tables, plots and generated networks.
        only: A text that the names of the cases must contain, in the parts that heed it.
    """

    data: Path | None
    output: Path
    only: str = ""

    def report(self, name: str, rows: Any) -> None:
        """Print the rows as a table, and save it under this name as CSV."""
        table = pd.DataFrame(rows)
        table.to_csv(self.output / f"{name}.csv", index=False)
        print(f"\n{name}\n{table.to_string(index=False, float_format='{:.6g}'.format)}", flush=True)


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """Call the function, and return its result and the seconds that it took."""
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start


def median_seconds(contenders: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """Return the median time of each function, after one call of each to warm up.

    They take turns, so that a slow spell of the machine hits them alike.
    """
    turns = [{name: timed(work)[1] for name, work in contenders.items()} for _ in range(repeats + 1)]
    return {name: statistics.median(turn[name] for turn in turns[1:]) for name in contenders}
