"""How well known groups are recovered, with and without a range and a fitted resolution, beside Infomap.

scikit-learn scores every partition.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import triu
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls

from .known_groups import KnownGroups, generated_networks, listed_networks
from .measuring import SEEDS, BenchmarkRun, timed

_METHODS = ("infomap", "plain", "plain_auto", "range", "range_auto")


def measure(run: BenchmarkRun) -> None:
    signed = ls.as_network(np.corrcoef(np.random.default_rng(0).normal(size=(30, 30))), negative="keep")
    for network in (ls.load_example("karate"), signed):  # compiles or loads every kernel
        ls.detect(network, min_size=8, max_size=10, resolution="auto")
    cases = [case for case in (*listed_networks(run), *generated_networks()) if run.only in case.name]
    runs = pd.DataFrame(_run(case, seed) for case in cases for seed in SEEDS)
    runs["loss"] = runs["range"] - runs["range_auto"]
    by_network = runs.groupby(["family", "network"], sort=False).mean().reset_index()
    by_network["times_thorough"] = by_network["auto_seconds"] / by_network["seconds"]
    by_network["times_typed"] = by_network["auto_seconds"] / by_network["typed_seconds"]
    run.report("recovery", by_network.drop(columns="seed"))
    run.report(
        "recovery-by-seed", runs.groupby(["family", "seed"], sort=False)[list(_METHODS)].mean().reset_index()
    )
    run.report("recovery-summary", _summary(by_network, runs))


def _run(case: KnownGroups, seed: int) -> dict[str, Any]:
    """Return the AMI of each method on one network, and the time of the two searches within the range."""
    search = partial(ls.detect, case.network, seed=seed, threads=1)
    in_range = partial(search, min_size=case.min_size, max_size=case.max_size)
    at_one, seconds = timed(in_range)
    fitted, auto_seconds = timed(partial(in_range, resolution="auto"))
    # A thorough search takes a different time at each resolution, which is not the cost of fitting.
    _, typed_seconds = timed(partial(in_range, resolution=fitted.resolution))
    labels = {
        "infomap": _infomap(case.network, seed),
        "plain": search().labels,
        "plain_auto": search(resolution="auto").labels,
        "range": at_one.labels,
        "range_auto": fitted.labels,
    }
    is_known = case.groups >= 0
    scores = {
        method: adjusted_mutual_info_score(case.groups[is_known], found[is_known])
        for method, found in labels.items()
    }
    names = {"family": case.family, "network": case.name, "seed": seed}
    return (
        names
        | scores
        | {
            "resolution": fitted.resolution,
            "seconds": seconds,
            "auto_seconds": auto_seconds,
            "typed_seconds": typed_seconds,
        }
    )


def _infomap(network: ls.Network, seed: int) -> Any:
    """Return the labels of two-level Infomap. It takes no negative weights, so those edges are left out."""
    from infomap import Infomap

    infomap = Infomap(two_level=True, silent=True, seed=seed + 1)  # its seeds count from 1
    infomap.add_nodes(range(network.n_nodes))
    cells = triu(network.adjacency()).tocoo()
    edges = zip(cells.row.tolist(), cells.col.tolist(), cells.data.tolist(), strict=True)
    infomap.add_links([edge for edge in edges if edge[2] > 0])
    infomap.run()
    modules = infomap.get_modules()
    return np.array([modules[node] for node in range(network.n_nodes)])


def _summary(by_network: pd.DataFrame, runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for family, rows in by_network.groupby("family", sort=False):
        yield {
            "family": family,
            "networks": len(rows),
            **rows[list(_METHODS)].mean(),
            "worst_loss": rows["loss"].max(),
            "worst_loss_of_a_run": runs.loc[runs["family"] == family, "loss"].max(),
            "times_thorough": rows["auto_seconds"].sum() / rows["seconds"].sum(),
            "worst_times_thorough": rows["times_thorough"].max(),
            "worst_times_typed": rows["times_typed"].max(),
        }
