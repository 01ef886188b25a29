"""The command `python -m benchmarks [PART ...]`."""

import importlib
import os
import platform
from pathlib import Path
from typing import Annotated, Literal, get_args

import cyclopts

from .measuring import BenchmarkRun

Part = Literal[
    "quality", "recovery", "suggestions", "pieces", "steering", "drags", "peers", "signed", "speed",
    "scale", "reading", "exact", "colors", "picture", "browser", "classroom",
]  # fmt: skip


def main(
    *parts: Part,
    data: Annotated[Path | None, cyclopts.Parameter(env_var="LEIDENSCOPE_DATA")] = None,
    output: Path = Path("build/benchmarks"),
    only: str = "",
) -> None:
    """Run the benchmarks, and print and save their tables.

    Args:
        parts: Which to run; all of them unless given.
        data: A folder of real networks and best known values, as docs/benchmarks.md describes it.
        output: Where tables, plots and generated networks go.
        only: In the parts exact and recovery, run the cases whose name contains this.
    """
    if data is not None and not (data / "networks").is_dir():
        raise SystemExit(f"{data} has no folder named networks.")
    output.mkdir(parents=True, exist_ok=True)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for part in parts or get_args(Part):
        importlib.import_module(f"benchmarks.{part}").measure(BenchmarkRun(data, output, only))


if __name__ == "__main__":
    cyclopts.run(main)
