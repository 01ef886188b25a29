"""Modularity and time within a range, beside the published method. igraph scores every partition."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import gmean

import leidenscope as ls

from .measuring import SEEDS, BenchmarkRun, timed
from .networks import Case, builtin_cases, data_folder_cases, ends_of, igraph_of
from .plot import plot_quality
from .published import run_published


def measure(run: BenchmarkRun) -> None:
    ls.detect(ls.load_example("brain"), min_size=17, max_size=74)  # compiles or loads every kernel
    for name, cases in (("own", builtin_cases(run)), ("given", data_folder_cases(run))):
        if not (table := _by_case(cases)).empty:
            run.report(f"quality-{name}", table)
            run.report(f"quality-{name}-summary", _summary(table))
            plot_quality(table, run.output / f"quality-{name}.png")


def _runs(case: Case) -> Iterator[dict[str, Any]]:
    """Yield a row for each method and seed on one case."""
    ends, graph, limits = ends_of(case.network), igraph_of(case.network), case.limits
    for seed in SEEDS:
        outcomes = {"leidenalg": run_published(graph.vcount(), ends, **limits, seed=seed)}
        for effort in ("quick", "thorough"):
            search = partial(ls.detect, case.network, **limits, effort=effort, seed=seed, threads=1)
            partition, seconds = timed(search)
            outcomes[effort] = (partition.labels.tolist(), seconds)
        for method, (labels, seconds) in outcomes.items():
            in_range = labels is not None and case.is_in_range(labels)
            modularity = graph.modularity(labels) if in_range else np.nan
            yield {"method": method, "in_range": in_range, "modularity": modularity, "seconds": seconds}


def _by_case(cases: Iterable[Case]) -> pd.DataFrame:
    """Return a row for each case and method. Where no best is known, the best of this run stands in."""
    rows = []
    for case in cases:
        runs = pd.DataFrame(_runs(case))
        best = runs["modularity"].max() if np.isnan(case.best_known) else case.best_known
        for method, own in runs.groupby("method"):
            rows.append(
                {
                    "case": case.title,
                    "method": method,
                    "in_range": own["in_range"].sum(),
                    "share_of_best": own["modularity"].mean() / best,
                    "seconds": own["seconds"].mean(),
                }
            )
    return pd.DataFrame(rows)


def _summary(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    published = gmean(table.query("method == 'leidenalg'")["seconds"])
    for method, rows in table.groupby("method"):
        yield {
            "method": method,
            "in_range": f"{rows['in_range'].sum()} of {len(rows) * len(SEEDS)}",
            "mean_share": rows["share_of_best"].mean(),
            "worst_share": rows["share_of_best"].min(),
            "geometric_mean_seconds": gmean(rows["seconds"]),
            "times_as_fast": published / gmean(rows["seconds"]),
        }
