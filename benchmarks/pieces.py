"""What it costs in modularity and time to keep communities connected. igraph checks every partition."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import gmean

import leidenscope as ls

from .measuring import SEEDS, BenchmarkRun, median_seconds
from .networks import Case, builtin_cases, igraph_of, lfr, read_cases

_EFFORTS = ("quick", "thorough")


def measure(run: BenchmarkRun) -> None:
    for name, cases in (("own", builtin_cases(run)), ("given", read_cases("connected.tsv", run))):
        if not (table := pd.DataFrame(_rows(cases, _EFFORTS))).empty:
            run.report(f"pieces-{name}", table)
            run.report(f"pieces-{name}-summary", _summary(table))
    run.report("pieces-large", _rows([Case("lfr-100k", lfr(100_000, run), 50, 200)], ["quick"]))


def _rows(cases: Iterable[Case], efforts: Iterable[str]) -> Iterator[dict[str, Any]]:
    """Yield a row for each case. Where no best is known, the quick search that allows pieces stands in."""
    for case in cases:
        graph, search = igraph_of(case.network), partial(ls.detect, case.network, **case.limits, threads=1)
        quick = {pieces: partial(search, effort="quick", pieces=pieces) for pieces in ("allow", "avoid")}
        seconds, allowing = median_seconds(quick, len(SEEDS)), quick["allow"]()
        best = allowing.modularity if np.isnan(case.best_known) else case.best_known
        row = {"case": case.title, "cut_off_if_allowed": allowing.cut_off}
        for effort in efforts:
            found = [search(effort=effort, pieces="avoid", seed=seed).labels.tolist() for seed in SEEDS]
            row[f"{effort}_whole"] = sum(
                case.is_in_range(labels) and _are_connected(graph, labels) for labels in found
            )
            row[f"{effort}_share"] = np.mean([graph.modularity(labels) for labels in found]) / best
        connected, unconstrained = (search(pieces=pieces).labels.tolist() for pieces in ("avoid", "allow"))
        row["cost"] = 1 - graph.modularity(connected) / graph.modularity(unconstrained)
        yield row | {"quick_seconds": seconds["avoid"], "times_allow": seconds["avoid"] / seconds["allow"]}


def _are_connected(graph: Any, labels: list[int]) -> bool:
    """Whether every community is in one piece."""
    inner = [edge for edge, (one, other) in enumerate(graph.get_edgelist()) if labels[one] == labels[other]]
    return len(graph.subgraph_edges(inner, delete_vertices=False).components()) == len(set(labels))


def _summary(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for effort in _EFFORTS:
        yield {
            "effort": effort,
            "connected_and_in_range": f"{table[f'{effort}_whole'].sum()} of {len(table) * len(SEEDS)}",
            "mean_share": table[f"{effort}_share"].mean(),
            "worst_share": table[f"{effort}_share"].min(),
            "median_cost": table["cost"].median() if effort == "thorough" else np.nan,
            "highest_cost": table["cost"].max() if effort == "thorough" else np.nan,
            "times_allow": gmean(table["times_allow"]) if effort == "quick" else np.nan,
        }
