"""Sweeps: running `detect` at many resolutions or size ranges, and collecting the results in one table."""

import itertools
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..detection import detect_with
from ..errors import InfeasibleError, InputError
from ..io.conversion import as_network
from ..io.node_files.references import read_partition
from ..monitor import Cancel, Monitor, Progress
from ..network import Network
from ..option_kinds import AUTO
from ..partition import Partition
from ..settings import Resolution, Settings, settings_for
from .batches import run_batch
from .compare import aligned_codes, ami

_SIZE_COLUMNS = ("size_min", "size_q1", "size_median", "size_q3", "size_max")
_MEASURES = ("quality", "modularity", "communities", "size_mean", *_SIZE_COLUMNS)


class _SweepInputs(NamedTuple):
    """What all runs of one sweep share.

    Attributes:
        network: The network.
        reference_labels: Each node's known group as an integer, or None without a reference.
        mark_infeasible: Whether limits that cannot be met give a row that says so, instead of an error.
        keep_labels: Whether a run returns its labels, which only the stability needs.
    """

    network: Network
    reference_labels: NDArray[np.int64] | None
    mark_infeasible: bool
    keep_labels: bool


class _Run(NamedTuple):
    """The outcome of one search: its row of the table, and its labels if they are kept."""

    row: dict[str, Any]
    labels: NDArray[np.int32] | None


def sweep_resolution(
    network: Network | Any,
    resolutions: Iterable[Resolution],
    *,
    reference: Partition | ArrayLike | str | None = None,
    seeds: int | Iterable[int] | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run `detect` at each of several resolutions, and return a table of the results.

    Use it to see how the number of communities depends on the resolution, and where the results are stable.

    Args:
        network: A `Network`, or anything that `as_network` takes, such as a networkx graph.
        resolutions: The values of `resolution` to try. The row for "auto" has the value that was chosen.
        reference: Known groups to compare each result with: a `Partition`, a dict or a Series by node id, a
            list of communities, one label for each node, or the name of a node column or of a file.
        seeds: The seeds to run each resolution with, or how many to use, counting up from the option `seed`.
            None means one.
        executor: Where the searches run: a `concurrent.futures.Executor` or a Dask client. None means a pool
            of threads. A Dask client, or the executor from its `get_executor` with its options, receives the
            network once. The table is the same with any of them.
        threads: The size of that pool of threads. None means one for each core.
        progress: A function that is called with the share of the work that is done, from 0 to 1.
        cancel: An event, such as a `threading.Event`, that stops the sweep once it is set.
        **options: Other options of `detect`, such as `min_size`. `effort` is "quick" unless it is given.

    Returns:
        A table with a row for each resolution and seed. `resolution`, `min_size`, `max_size` and `seed` say
            what was run, and `max_size` is infinite if there was no limit. `feasible` says whether there is a
            result, and `in_range` whether it meets the limits. `quality` and `modularity` are its scores, and
            `communities` counts its communities. `size_mean`, `size_min`, `size_q1`, `size_median`, `size_q3`
            and `size_max` describe their sizes. `ami` compares the result with `reference`, if that is given.
            `stability` is its mean AMI with the results of the other seeds, or NaN if there is only one.

    Raises:
        InfeasibleError: No partition meets the limits, or none was found.
        InputError: The network, the reference or an option cannot be used, or there is nothing to sweep.
        concurrent.futures.CancelledError: `cancel` was set.

    Examples:
        >>> import leidenscope as ls
        >>> ls.sweep_resolution(ls.load_example("karate"), [0.5, 1.0])["communities"].tolist()
        [2, 4]
    """
    grid = [{"resolution": resolution} for resolution in resolutions]
    monitor = Monitor(progress, cancel)
    return _sweep(network, grid, options, reference, seeds, executor, threads, monitor, mark_infeasible=False)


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
    """Run `detect` with each of several size ranges, and return a table of the results.

    A range that cannot be met raises no error. In its rows `feasible` is False, and the measures are NaN.

    Args:
        network: A `Network`, or anything that `as_network` takes, such as a networkx graph.
        ranges: The `(min_size, max_size)` pairs to try. A maximum of None means that there is no limit.
        reference: Known groups to compare each result with: a `Partition`, a dict or a Series by node id, a
            list of communities, one label for each node, or the name of a node column or of a file.
        seeds: The seeds to run each range with, or how many to use, counting up from the option `seed`.
            None means one.
        executor: Where the searches run: a `concurrent.futures.Executor` or a Dask client. None means a pool
            of threads. A Dask client, or the executor from its `get_executor` with its options, receives the
            network once. The table is the same with any of them.
        threads: The size of that pool of threads. None means one for each core.
        progress: A function that is called with the share of the work that is done, from 0 to 1.
        cancel: An event, such as a `threading.Event`, that stops the sweep once it is set.
        **options: Other options of `detect`, such as `resolution`. `effort` is "quick" unless it is given.
            With `resolution="auto"`, each row has the resolution that fits its range.

    Returns:
        A table with a row for each range and seed. `resolution`, `min_size`, `max_size` and `seed` say
            what was run, and `max_size` is infinite if there was no limit. `feasible` says whether there is a
            result, and `in_range` whether it meets the limits. `quality` and `modularity` are its scores, and
            `communities` counts its communities. `size_mean`, `size_min`, `size_q1`, `size_median`, `size_q3`
            and `size_max` describe their sizes. `ami` compares the result with `reference`, if that is given.
            `stability` is its mean AMI with the results of the other seeds, or NaN if there is only one.

    Raises:
        InputError: The network, the ranges, the reference or an option cannot be used, or there is nothing
            to sweep.
        concurrent.futures.CancelledError: `cancel` was set.

    Examples:
        >>> import leidenscope as ls
        >>> table = ls.sweep_ranges(ls.load_example("karate"), [(8, 9), (12, 16), (15, 19)])
        >>> table["feasible"].tolist(), table["communities"].tolist()
        ([True, False, True], [4.0, nan, 2.0])
    """
    try:
        grid = [{"min_size": smallest, "max_size": largest} for smallest, largest in ranges]
    except (TypeError, ValueError) as error:
        raise InputError(
            "ranges must be pairs of a minimum and a maximum, such as [(10, 20)].", code="invalid-option"
        ) from error
    monitor = Monitor(progress, cancel)
    return _sweep(network, grid, options, reference, seeds, executor, threads, monitor, mark_infeasible=True)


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
    """Run each entry of `grid`, which holds the options that vary, with each seed, and return the table."""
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
    reference_labels = None if reference is None else aligned_codes(reference, network.internals.nodes)
    plan = [replace(common, **setting, seed=seed) for setting in grid for seed in seeds]

    inputs = _SweepInputs(network, reference_labels, mark_infeasible, keep_labels=len(seeds) > 1)
    runs = run_batch(_run, inputs, plan, executor, threads, monitor)
    table = pd.DataFrame([run.row for run in runs])
    by_setting = (runs[start : start + len(seeds)] for start in range(0, len(runs), len(seeds)))
    return table.assign(stability=[value for group in by_setting for value in _stability(group)])


def _run(inputs: _SweepInputs, settings: Settings, cancel: Cancel | None) -> _Run:
    """Run one search, and describe its result in a row of the table."""
    network, reference_labels, mark_infeasible, keep_labels = inputs
    row: dict[str, Any] = {
        "resolution": math.nan if settings.resolution == AUTO else settings.resolution,
        "min_size": settings.min_size,
        "max_size": math.inf if settings.max_size is None else settings.max_size,
        "seed": settings.seed,
        "feasible": False,
        "in_range": False,
        **dict.fromkeys(_MEASURES if reference_labels is None else (*_MEASURES, "ami"), math.nan),
    }
    try:
        partition = detect_with(network, settings, 1, Monitor(cancel=cancel), explains=not mark_infeasible)
    except InfeasibleError:
        if mark_infeasible:
            return _Run(row, None)
        raise
    sizes = partition.sizes
    row |= {
        "resolution": partition.resolution,
        "feasible": True,
        "in_range": partition.in_range,
        "quality": partition.quality,
        "modularity": partition.modularity,
        "communities": len(sizes),
        "size_mean": float(sizes.mean()),
        **dict(zip(_SIZE_COLUMNS, np.percentile(sizes, [0, 25, 50, 75, 100]).tolist(), strict=True)),
    }
    if reference_labels is not None:
        row["ami"] = ami(partition, reference_labels)
    return _Run(row, partition.labels.astype(np.int32) if keep_labels else None)


def _stability(runs: Sequence[_Run]) -> list[float]:
    """Return each run's mean AMI with the others, which differ from it only in their seeds."""
    agreements: list[list[float]] = [[] for _ in runs]
    for (first, one), (second, other) in itertools.combinations(enumerate(runs), 2):
        if one.labels is not None and other.labels is not None:
            agreement = ami(one.labels, other.labels)
            agreements[first].append(agreement)
            agreements[second].append(agreement)
    return [sum(values) / len(values) if values else math.nan for values in agreements]
