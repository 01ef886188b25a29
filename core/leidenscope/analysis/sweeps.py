"""Many runs over resolutions or ranges, as one tidy table."""

import itertools
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..detection import detect
from ..errors import InfeasibleError, InputError
from ..io.companions.references import read_partition
from ..io.conversion import as_network
from ..monitor import Cancel, Monitor, Progress
from ..network import Network
from ..partition import Partition
from ..settings import Settings, settings_for
from .batches import run_batch
from .compare import aligned_codes, ami

_SIZE_COLUMNS = ("size_min", "size_q1", "size_median", "size_q3", "size_max")
_MEASURES = ("quality", "modularity", "communities", "size_mean", *_SIZE_COLUMNS)


class _Shared(NamedTuple):
    network: Network
    truth: NDArray[np.int64] | None
    mark_infeasible: bool
    keep_labels: bool


class _Run(NamedTuple):
    row: dict[str, Any]
    labels: NDArray[np.int32] | None


def sweep_resolution(
    network: Network | Any,
    resolutions: Iterable[float],
    *,
    reference: Partition | ArrayLike | str | None = None,
    seeds: int | Iterable[int] | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run `detect` at each resolution, and return one row for each setting and seed.

    The columns are resolution, min_size, max_size, seed, feasible, in_range, quality, modularity,
    communities, size_mean, size_min, size_q1, size_median, size_q3, size_max, ami (given a
    reference) and stability: a run's mean AMI with the other seeds of its setting.

    Args:
        network: A `Network`, or anything that `as_network` takes.
        resolutions: The values to try.
        reference: Known groups, in any form that `ami` takes, or the name of a file.
        seeds: The seeds, or how many to use from `seed` on; by default one.
        executor: Runs the searches, on threads by default. A Dask client, or the executor from its
            `get_executor` with its options, receives the network once. The table is the same with any.
        threads: The size of the default executor; None for all cores.
        progress: Called with the share done, from 0 to 1.
        cancel: Once this event is set, the call raises `concurrent.futures.CancelledError`.
        options: Passed to `detect`, but `effort` is "quick" unless given.

    >>> import leidenscope as ls
    >>> ls.sweep_resolution(ls.load_example("karate"), [0.5, 1.0])["communities"].tolist()
    [2, 4]
    """
    grid = [{"resolution": resolution} for resolution in resolutions]
    return _sweep(
        network, grid, options, reference, seeds, executor, threads, Monitor(progress, cancel), False
    )


def sweep_ranges(
    network: Network | Any,
    ranges: Iterable[tuple[float, float | None]],
    *,
    reference: Partition | ArrayLike | str | None = None,
    seeds: int | Iterable[int] | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Like `sweep_resolution`, over `(min_size, max_size)` pairs.

    An impossible range gives rows in which `feasible` is False and the measures are NaN.
    """
    try:
        grid = [{"min_size": smallest, "max_size": largest} for smallest, largest in ranges]
    except (TypeError, ValueError) as error:
        raise InputError(
            "ranges must be pairs of a minimum and a maximum, such as [(10, 20)].", code="invalid-option"
        ) from error
    return _sweep(
        network, grid, options, reference, seeds, executor, threads, Monitor(progress, cancel), True
    )


def _sweep(
    network: Any,
    grid: Sequence[dict[str, Any]],
    options: dict[str, Any],
    reference: Any,
    seeds: int | Iterable[int] | None,
    executor: Executor | None,
    threads: int | None,
    monitor: Monitor,
    mark_infeasible: bool,
) -> pd.DataFrame:
    network = as_network(network)
    common = settings_for(network, **{"effort": "quick", **options})
    if seeds is None or isinstance(seeds, int | np.integer):
        seeds = range(common.seed, common.seed + (1 if seeds is None else int(seeds)))
    seeds = list(seeds)
    if not grid or not seeds:
        raise InputError(
            "There is nothing to sweep. Give at least one setting and one seed.", code="invalid-option"
        )
    if isinstance(reference, str):
        reference = read_partition(reference, network)
    truth = None if reference is None else aligned_codes(reference, network.internals.nodes)
    plan = [replace(common, **setting, seed=seed) for setting in grid for seed in seeds]

    shared = _Shared(network, truth, mark_infeasible, len(seeds) > 1)
    runs = run_batch(_run, shared, plan, executor, threads, monitor)
    table = pd.DataFrame([run.row for run in runs])
    settings = (runs[start : start + len(seeds)] for start in range(0, len(runs), len(seeds)))
    return table.assign(stability=[value for same in settings for value in _stability(same)])


def _run(shared: _Shared, settings: Settings, cancel: Cancel | None) -> _Run:
    network, truth, mark_infeasible, keep_labels = shared
    row: dict[str, Any] = {
        "resolution": settings.resolution,
        "min_size": settings.min_size,
        "max_size": math.inf if settings.max_size is None else settings.max_size,
        "seed": settings.seed,
        "feasible": False,
        "in_range": False,
        **dict.fromkeys(_MEASURES if truth is None else (*_MEASURES, "ami"), math.nan),
    }
    try:
        partition = detect(network, **settings.as_dict(), threads=1, cancel=cancel)
    except InfeasibleError:
        if mark_infeasible:
            return _Run(row, None)
        raise
    sizes = partition.sizes
    row |= {
        "feasible": True,
        "in_range": partition.in_range,
        "quality": partition.quality,
        "modularity": partition.modularity,
        "communities": len(sizes),
        "size_mean": float(sizes.mean()),
        **dict(zip(_SIZE_COLUMNS, np.percentile(sizes, [0, 25, 50, 75, 100]).tolist(), strict=True)),
    }
    if truth is not None:
        row["ami"] = ami(partition, truth)
    return _Run(row, partition.labels.astype(np.int32) if keep_labels else None)


def _stability(runs: Sequence[_Run]) -> list[float]:
    agreements: list[list[float]] = [[] for _ in runs]
    for (first, one), (second, other) in itertools.combinations(enumerate(runs), 2):
        if one.labels is not None and other.labels is not None:
            agreement = ami(one.labels, other.labels)
            agreements[first].append(agreement)
            agreements[second].append(agreement)
    return [sum(values) / len(values) if values else math.nan for values in agreements]
