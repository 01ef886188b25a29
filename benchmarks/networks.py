"""The networks and size ranges to measure on: bundled, generated, or from the data folder."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import coo_array, triu

import leidenscope as ls

from .measuring import BenchmarkRun

Ends = NDArray[np.int32]


class Case(NamedTuple):
    """A network and a size range, with the best modularity that is known in that range, or NaN."""

    name: str
    network: ls.Network
    min_size: int
    max_size: int
    best_known: float = math.nan

    @property
    def title(self) -> str:
        return f"{self.name} [{self.min_size}, {self.max_size}]"

    @property
    def limits(self) -> dict[str, Any]:
        """The range, as options of `detect`."""
        return {"min_size": self.min_size, "max_size": self.max_size}

    def is_in_range(self, labels: Any) -> bool:
        """Whether every community of these labels has a size in the range."""
        return bool(pd.Series(labels).value_counts().between(self.min_size, self.max_size).all())


def network_of(ends: Ends) -> ls.Network:
    """Return the unweighted network that has these edges."""
    n_nodes = int(ends.max()) + 1
    return ls.as_network(coo_array((np.ones(len(ends), np.int8), ends.T), shape=(n_nodes, n_nodes)))


def ends_of(network: ls.Network) -> Ends:
    """Return the positions of each edge's two nodes."""
    cells = triu(network.adjacency()).tocoo()
    return np.column_stack((cells.row, cells.col)).astype(np.int32)


def igraph_of(network: ls.Network) -> Any:
    """Return the network as an igraph graph, without weights."""
    import igraph  # not above, where it would count towards the memory that `scale` measures

    return igraph.Graph(network.n_nodes, ends_of(network).tolist())


def lfr_file(n_nodes: int, run: BenchmarkRun) -> Path:
    """Return the file with the edges of an LFR benchmark network, which is generated on first use.

    It has a mean degree of about 20 and a mixing of 0.3, and its nodes are in random order.
    """
    path = run.output / f"lfr-{n_nodes}.npy"
    if not path.exists():
        import networkit

        networkit.setSeed(1, False)
        networkit.setNumberOfThreads(1)
        generator = networkit.generators.LFRGenerator(n_nodes)
        generator.generatePowerlawDegreeSequence(21, 100, -2)
        generator.generatePowerlawCommunitySizeSequence(20, min(1000, n_nodes // 10), -1)
        generator.setMu(0.3)
        ends = np.fromiter(generator.generate().iterEdges(), np.dtype((np.int32, 2)))
        np.save(path, np.random.default_rng(1).permutation(n_nodes).astype(np.int32)[ends])
    return path


def lfr(n_nodes: int, run: BenchmarkRun) -> ls.Network:
    return network_of(np.load(lfr_file(n_nodes, run)))


def load_from_data_folder(name: str, run: BenchmarkRun) -> ls.Network | None:
    """Return the data folder's network of this name without its weights, or None if there is none."""
    paths = () if run.data is None else (run.data / "networks" / name, run.data / "metis" / f"{name}.graph")
    return next((ls.read_network(path, weight=None) for path in paths if path.exists()), None)


def data_folder_networks(run: BenchmarkRun) -> Iterator[tuple[str, ls.Network]]:
    """Yield the name and the unweighted network of each that the data folder holds."""
    paths = () if run.data is None else (*run.data.glob("metis/*.graph"), *run.data.glob("networks/*"))
    for path in sorted(paths):
        yield path.stem, ls.read_network(path, weight=None)


def read_rows(name: str, run: BenchmarkRun) -> list[dict[Any, Any]]:
    """Return the rows of a tab-separated file in the data folder, or none if there is no such file."""
    if run.data is None or not (run.data / name).exists():
        return []
    return pd.read_csv(run.data / name, sep="\t").to_dict("records")


def builtin_cases(run: BenchmarkRun) -> Iterator[Case]:
    """Yield the cases on bundled and generated networks, which need no data folder."""
    brain, planted = ls.load_example("brain"), ls.load_example("planted_partition", mixing=0.25)
    yield Case("brain", brain, 17, 74)
    yield Case("brain", brain, 20, 30)
    yield Case("les_miserables", ls.as_network(ls.load_example("les_miserables"), weight=None), 8, 16)
    yield Case("ring_of_cliques", ls.load_example("ring_of_cliques"), 2, 8)
    yield Case("planted_partition", planted, 58, 70)
    yield Case("geometric", ls.as_network(nx.random_geometric_graph(1000, 0.08, seed=1)), 30, 45)
    yield Case("scale_free", ls.as_network(nx.powerlaw_cluster_graph(1000, 3, 0.3, seed=1)), 100, 150)
    yield Case("lfr", lfr(2000, run), 40, 80)


def read_cases(name: str, run: BenchmarkRun) -> Iterator[Case]:
    """Yield the cases that a file in the data folder lists."""
    for row in read_rows(name, run):
        if (network := load_from_data_folder(row["network"], run)) is None:
            raise SystemExit(f"{name} names {row['network']}, which is under neither networks nor metis.")
        yield Case(row["network"], network, row["min_size"], row["max_size"], row.get("best_known", math.nan))


def data_folder_cases(run: BenchmarkRun) -> Iterator[Case]:
    """Yield the cases of cases.tsv. Without that file, each network gets the range from √n to 3√n."""
    if read_rows("cases.tsv", run):
        yield from read_cases("cases.tsv", run)
        return
    for name, network in data_folder_networks(run):
        root = math.isqrt(network.n_nodes)
        yield Case(name, network, root, 3 * root)
