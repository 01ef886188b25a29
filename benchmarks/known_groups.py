"""Networks whose true groups are known: those that the data folder lists, and generated ones."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls

from .measuring import BenchmarkRun
from .networks import load_from_data_folder, network_of, read_rows

_SLACK = 0.25  # by which a generated network's range is wider than its true groups, at each end
_SEEDS = (1, 2)

Labels = NDArray[np.int64]
Matrix = NDArray[np.float64]


class KnownGroups(NamedTuple):
    """A network with its true groups, and a size range that holds them."""

    family: str
    name: str
    network: ls.Network
    groups: Any  # a label for each node
    min_size: int
    max_size: int


def listed_networks(run: BenchmarkRun) -> Iterator[KnownGroups]:
    """Yield the rows of recovery.tsv. A row names a real network, or gives the parameters of an LFR one."""
    for row in read_rows("recovery.tsv", run):
        name, size_range = row["network"], (row["min_size"], row["max_size"])
        if name.startswith("lfr "):
            n_nodes, mixing, smallest, largest, seed = name.split()[1:]
            network, groups = lfr(int(n_nodes), float(mixing), int(smallest), int(largest), int(seed))
            yield KnownGroups("LFR", name, network, groups, *size_range)
        elif (real := load_from_data_folder(name, run)) is not None:
            yield KnownGroups(
                "real", name, real, ls.read_partition(row["reference"], real).labels, *size_range
            )
        else:
            raise SystemExit(f"recovery.tsv names {name}, which is under neither networks nor metis.")


def lfr(n_nodes: int, mixing: float, smallest: int, largest: int, seed: int) -> tuple[ls.Network, Labels]:
    """Return an LFR network with a mean degree of 20, and its planted groups."""
    import networkit

    networkit.setSeed(seed, False)
    networkit.setNumberOfThreads(1)
    generator = networkit.generators.LFRGenerator(n_nodes)
    generator.generatePowerlawDegreeSequence(20, 50, -2)
    generator.generatePowerlawCommunitySizeSequence(smallest, largest, -1)
    generator.setMu(mixing)
    ends = np.fromiter(generator.generate().iterEdges(), np.dtype((np.int32, 2)))
    return network_of(ends), np.array(generator.getPartition().getVector())


def generated_networks() -> Iterator[KnownGroups]:
    """Yield weighted, dense and signed networks, each with a few large groups and with many small ones."""
    families: dict[str, tuple[Callable[[Labels, np.random.Generator], Matrix], ...]] = {
        "weighted": (_counts, _heavy_tailed),
        "dense": (_similarities,),
        "signed": (_correlations, _friends_and_foes),
    }
    for family, generators in families.items():
        for generate in generators:
            for n_groups, smallest, largest in ((6, 30, 110), (30, 10, 30)):
                for seed in _SEEDS:
                    random = np.random.default_rng(seed)
                    sizes = random.integers(smallest, largest + 1, n_groups)
                    groups = random.permutation(np.repeat(np.arange(n_groups), sizes))
                    upper = np.triu(generate(groups, random), 1)
                    network = ls.as_network(upper + upper.T, negative="keep")
                    name = f"{generate.__name__.strip('_')}, {n_groups} groups, seed {seed}"
                    size_range = math.floor((1 - _SLACK) * sizes.min()), math.ceil((1 + _SLACK) * sizes.max())
                    yield KnownGroups(family, name, network, groups, *size_range)


# Each generator returns a matrix, of which the upper triangle is used.


def _rates(groups: Labels, inside: float, outside: float) -> Matrix:
    """Return a rate for each pair, so that a node has about this many edges inside its group and outside.

    A few large groups are harder to detect with the same degrees, so they get fewer edges outside.
    """
    sizes = np.bincount(groups)[groups]
    outside *= 1 - 2 / (groups.max() + 1)
    return np.where(groups[:, None] == groups, inside / sizes, outside / (len(groups) - sizes))


def _counts(groups: Labels, random: np.random.Generator) -> Matrix:
    """Count the contacts of people who differ in how active they are. Most are outside the group."""
    activity = random.lognormal(0, 0.5, len(groups))
    return random.poisson(_rates(groups, 10, 20) * np.outer(activity, activity)).astype(float)


def _heavy_tailed(groups: Labels, random: np.random.Generator) -> Matrix:
    """Draw sparse edges with log-normal weights, which are half as heavy again inside the groups."""
    shape = (len(groups), len(groups))
    weights = random.lognormal(0, 0.8, shape) * np.where(groups[:, None] == groups, 1.5, 1)
    return np.asarray(weights * (random.random(shape) < _rates(groups, 8, 16)))


def _similarities(groups: Labels, random: np.random.Generator) -> Matrix:
    """Give every pair a positive weight, which is only a little higher inside the groups."""
    sizes = np.bincount(groups)[groups]
    noise = random.normal(0, 0.1, (len(groups), len(groups)))
    return np.asarray(np.abs(0.5 + noise + (groups[:, None] == groups) * 0.6 / np.sqrt(sizes)))


def _correlations(groups: Labels, random: np.random.Generator) -> Matrix:
    """Correlate time series. The nodes of a group share a signal, and each pair of groups a weaker one."""
    n_times, n_groups = 150, groups.max() + 1
    own, shared = random.normal(size=(2, n_groups, n_times))
    series = 0.45 * own[groups] + 0.3 * shared[groups // 2] + random.normal(size=(len(groups), n_times))
    return np.corrcoef(series)


def _friends_and_foes(groups: Labels, random: np.random.Generator) -> Matrix:
    """Draw sparse edges of +1 and -1. Negative ones are rare inside the groups, and common between them."""
    shape = (len(groups), len(groups))
    is_negative = random.random(shape) < np.where(groups[:, None] == groups, 0.1, 0.4)
    return np.where(is_negative, -1.0, 1.0) * (random.random(shape) < _rates(groups, 7, 18))
