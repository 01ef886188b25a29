"""Modularity and time under a start and rules. Code of its own checks the rules, and igraph scores."""

import json
import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

import leidenscope as ls

from .measuring import SEEDS, BenchmarkRun, median_seconds, timed
from .networks import igraph_of, load_from_data_folder

_SHARE_OF_EDGES_LOST, _MAX_MOVES = 0.01, 50
_REPEATS = 7  # of each quick search, whose time is the median


class _Case(NamedTuple):
    name: str
    network: ls.Network
    options: dict[str, Any]
    best_known: float = math.nan


def measure(run: BenchmarkRun) -> None:
    table = pd.DataFrame(row for case in _cases(run) for row in _runs(case))
    table["share_of_best"] = table["modularity"] / table["best_known"].fillna(
        table.groupby("case")["modularity"].transform("max")
    )
    figures = {
        "rules_met": ("rules_met", "sum"),
        "runs": ("rules_met", "size"),
        "mean_share": ("share_of_best", "mean"),
        "worst_share": ("share_of_best", "min"),
    }
    by_case = table.groupby(["effort", "case"], sort=False).agg(
        **figures, seconds=("seconds", "mean"), without_rules=("without_rules", "mean")
    )
    by_case["times_as_long"] = by_case["seconds"] / by_case["without_rules"]
    run.report("steering", by_case.reset_index())
    summary = table.groupby("effort").agg(**figures)
    run.report(
        "steering-summary",
        summary.assign(most_times_as_long=by_case.groupby("effort")["times_as_long"].max()).reset_index(),
    )
    run.report("steering-next-month", _after_losing_edges(run))


def _cases(run: BenchmarkRun) -> Iterator[_Case]:
    """Yield the cases of steering.json, or without that file one on a bundled network."""
    if run.data is None or not (run.data / "steering.json").exists():
        options = {"min_size": 17, "max_size": 74, "start": "yeo7", "max_moves": 80}
        yield _Case("brain: max_moves 80", ls.load_example("brain"), options)
        return
    for options in json.loads((run.data / "steering.json").read_text(encoding="utf-8")):
        name, best_known = options.pop("network"), options.pop("best_known")
        network = load_from_data_folder(name, run)
        for column, ids in options.pop("marked", {}).items():
            graph = _graph_of(network)
            nx.set_node_attributes(graph, {node: int(int(node) in ids) for node in graph}, column)
            network = ls.as_network(graph)
        kinds = [
            f"max_moves {options[each]}" if each == "max_moves" else each
            for each in options
            if "size" not in each
        ]
        yield _Case(f"{name}: {', '.join(kinds)}", network, options, best_known)


def _graph_of(network: ls.Network) -> nx.Graph:
    graph = nx.Graph()
    graph.add_nodes_from(network.nodes.index)
    graph.add_edges_from(zip(network.edges["source"], network.edges["target"], strict=True))
    return graph


def _runs(case: _Case) -> Iterator[dict[str, Any]]:
    """Yield a row for each effort and seed on one case."""
    graph = igraph_of(case.network)
    limits = {name: case.options[name] for name in ("min_size", "max_size")}
    for effort in ("quick", "thorough"):
        for seed in SEEDS:
            search = partial(ls.detect, case.network, effort=effort, seed=seed, threads=1)
            searches = {
                "seconds": partial(search, **case.options),
                "without_rules": partial(search, **limits),
            }
            partition, seconds = timed(searches["seconds"])
            times = {"seconds": seconds, "without_rules": timed(searches["without_rules"])[1]}
            yield {
                "case": case.name,
                "effort": effort,
                "rules_met": _meets_rules(partition, case.options),
                "modularity": graph.modularity(partition.labels.tolist()),
                "best_known": case.best_known,
                **(median_seconds(searches, _REPEATS) if effort == "quick" else times),
            }


def _meets_rules(partition: ls.Partition, options: dict[str, Any]) -> bool:
    """Check a result by the names of its communities, which must all differ."""
    nodes = partition.network.nodes.rename(index=str)
    now = pd.Series(np.array(partition.names)[partition.labels], nodes.index)
    checks = [
        now.nunique() == len(partition.sizes),
        now.value_counts().between(options["min_size"], options["max_size"]).all(),
    ]
    if "start" in options:
        has_moved = now != nodes[options["start"]].astype(str)
        checks += [
            has_moved.sum() <= options.get("max_moves", math.inf),
            not has_moved[list(map(str, options.get("fixed", ())))].any(),
        ]
    checks += [now[list(map(str, ids))].nunique() == 1 for ids in options.get("together", ())]
    checks += [now[list(map(str, ids))].nunique() == len(ids) for ids in options.get("apart", ())]
    for column, (least, most) in options.get("bounds", {}).items():
        checks.append(nodes[column].groupby(now).sum().between(least, most).all())
    return all(checks)


def _after_losing_edges(run: BenchmarkRun) -> Iterator[dict[str, Any]]:
    """Yield, for each seed, how a search that may move few nodes does on a network that has changed."""
    name, network, limits = "pgp", load_from_data_folder("pgp", run), {"min_size": 100, "max_size": 400}
    if network is None:
        name, network, limits = "brain", ls.load_example("brain"), {"min_size": 17, "max_size": 74}
    for seed in SEEDS:
        earlier, graph = ls.detect(network, **limits, seed=seed), _graph_of(network)
        edges = list(graph.edges)
        lost = np.random.default_rng(seed).permutation(len(edges))[: round(_SHARE_OF_EDGES_LOST * len(edges))]
        graph.remove_edges_from(edges[index] for index in lost)
        later = ls.as_network(graph)
        fresh = ls.detect(later, **limits, seed=seed)
        continued = ls.detect(later, **limits, seed=seed, start=earlier, max_moves=_MAX_MOVES)
        modularity = igraph_of(later).modularity
        yield {
            "network": name,
            "seed": seed,
            "moves": len(continued.moves),
            "moves_afresh": len(ls.evaluate(later, fresh, start=earlier).moves),
            "share_of_fresh": modularity(continued.labels.tolist()) / modularity(fresh.labels.tolist()),
        }
