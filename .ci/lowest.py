"""Prints constraints for pip that hold each dependency at its lower limit in pyproject.toml."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["dask"], *extras["parquet"]):
    if ";" not in requirement:  # those with a marker only narrow another, on some platform
        limit = re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", requirement)
        if limit is None:
            raise SystemExit(f"{requirement} has no lower limit in pyproject.toml.")
        print("{}=={}".format(*limit.groups()))
