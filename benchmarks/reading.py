"""A CSV of a million edges, beside `pandas.read_csv`."""

from functools import partial

import numpy as np
import pandas as pd

import leidenscope as ls

from .measuring import Run, median_seconds
from .networks import lfr_file


def measure(run: Run) -> None:
    random = np.random.default_rng(0)
    numbers = pd.DataFrame(random.permutation(np.load(lfr_file(100_000, run))), columns=["source", "target"])
    texts, weights = "user_" + numbers.astype(str), random.uniform(0.01, 1, len(numbers)).round(4)
    path, rows = run.output / "edges.csv", []
    for ids, table in (("numbers", numbers), ("text", texts)):
        for weighted in (False, True):
            (table.assign(weight=weights) if weighted else table).to_csv(path, index=False)
            readers = {"pandas": partial(pd.read_csv, path), "ours": partial(ls.read_network, path)}
            seconds = median_seconds(readers, 7)
            rows.append(
                {"ids": ids, "weighted": weighted, **seconds, "ratio": seconds["ours"] / seconds["pandas"]}
            )
    path.unlink()
    run.report("reading", rows)
