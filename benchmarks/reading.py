"""How fast large files are read, beside a peer that only parses them: pandas, or igraph for graph files."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import igraph
import numpy as np
import pandas as pd

import leidenscope as ls

from .measuring import BenchmarkRun, median_seconds
from .networks import lfr_file

Row = dict[str, object]


def measure(run: BenchmarkRun) -> None:
    random, path = np.random.default_rng(0), run.output / "reading.tmp"
    rows = [*_edge_lists(path, run, random), *_matrices(path, random), *_graph_files(path, random)]
    path.unlink()
    run.report("reading", rows)


def _row(file: str, path: Path, peer: Callable[[str], object], repeats: int) -> Row:
    seconds = median_seconds(
        {"peer": partial(peer, str(path)), "ours": partial(ls.read_network, path)}, repeats
    )
    return {"file": file, **seconds, "ratio": seconds["ours"] / seconds["peer"]}


def _edge_lists(path: Path, run: BenchmarkRun, random: np.random.Generator) -> Iterator[Row]:
    numbers = pd.DataFrame(random.permutation(np.load(lfr_file(100_000, run))), columns=["source", "target"])
    texts, weights = "user_" + numbers.astype(str), random.uniform(0.01, 1, len(numbers)).round(4)
    for ids, table in (("numbers", numbers), ("text", texts)):
        for kind, edges in (("unweighted", table), ("weighted", table.assign(weight=weights))):
            edges.to_csv(path, index=False)
            yield _row(f"CSV of a million edges, {ids}, {kind}", path, pd.read_csv, repeats=7)


def _matrices(path: Path, random: np.random.Generator) -> Iterator[Row]:
    correlations = np.corrcoef(random.normal(size=(2000, 300))).round(6)
    names = [f"region {at}" for at in range(2000)]
    pd.DataFrame(correlations).to_csv(path, header=False, index=False)
    yield _row("2,000 × 2,000 CSV, bare", path, partial(pd.read_csv, header=None), repeats=5)
    np.fill_diagonal(correlations, np.nan)
    pd.DataFrame(correlations, names, names).to_csv(path)
    yield _row(
        "2,000 × 2,000 CSV, labelled, blank diagonal", path, partial(pd.read_csv, index_col=0), repeats=5
    )
    pd.DataFrame(random.random((2000, 2000)).round(6)).to_csv(path, header=False, index=False)
    yield _row("2,000 × 2,000 CSV, not symmetric", path, partial(pd.read_csv, header=None), repeats=5)


def _graph_files(path: Path, random: np.random.Generator) -> Iterator[Row]:
    graph = igraph.Graph(20_000, random.integers(20_000, size=(190_000, 2)).tolist()).simplify()
    graph.vs["name"] = [f"user_{at}" for at in range(graph.vcount())]
    graph.es["weight"] = random.uniform(0.01, 1, graph.ecount()).round(4).tolist()
    for name, peer in (("GraphML", igraph.Graph.Read_GraphML), ("GML", igraph.Graph.Read_GML)):
        graph.write(str(path), name.lower())
        yield _row(f"{name} of 190,000 edges", path, peer, repeats=5)
