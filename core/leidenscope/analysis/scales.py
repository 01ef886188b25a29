"""`suggest_ranges`: the scales at which a network has structure, each as a size range and a resolution."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..detection import detect, thread_count
from ..errors import InfeasibleError
from ..io.conversion import as_network
from ..monitor import Cancel, Monitor, Progress
from ..network import Network
from ..partition import Labels, Partition
from ..settings import (
    MissingSizes,
    Quality,
    Settings,
    Signed,
    settings_for,
    sizes_of_nodes,
)
from .batches import run_batch
from .plateaus import SMALLEST_COMMUNITY, Plateau, Rung, measure_ladder, plateaus
from .stability import mean_stability

Item = TypeVar("Item")
Result = TypeVar("Result")

# The options of `detect` that say what is measured, and so decide which scales there are.
SCALE_OPTIONS = ("quality", "node_sizes", "signed", "missing_sizes")

_MAX_SCALES = 5
_MIN_STABILITY = 2 / 3  # below this, much of a result comes from its seed
_MIN_COUNT_RATIO = 1.5  # between the numbers of communities of two scales
_MIN_DEVIATIONS = 4  # standard deviations by which a scale must beat the rewirings
_FIRST_NULLS = 2  # rewirings that are searched first. They settle all but the close cases.
# Leads over the rewirings, as multiples of `_expected_noise`.
_MIN_LEAD = 0.3  # which is needed even if all rewirings score alike
_CLEAR_LEAD = 2  # which needs no further rewirings
_LEAST_NOISE = 1e-6  # rounding error stays below this
_MIN_OWN_LEAD = 0.05  # the share of a scale's lead that the other scales must leave unexplained
_ROOM = 1.25  # the factor by which a range reaches beyond the sizes that were found
_STRAY_SHARE = 0.01  # of all edge weight; the smallest communities up to this do not set the minimum
_STRAY_COMPONENT = 0.25  # nor does a component below this share of a typical community's nodes
_RANGE_DIGITS = 2
_LARGE_EDGE_COUNT = 200_000
_LADDER_SHARE = 0.4  # of the progress
_USUAL_RUNGS = 30


class Scale(NamedTuple):
    """A row of the table that `suggest_ranges` returns."""

    min_size: float
    max_size: float
    resolution: float
    communities: int
    stability: float


class _RankedScale(NamedTuple):
    """A scale that is stable and beats chance, with its plateau's rung and width. Higher scores go first."""

    scale: Scale
    rung: Rung
    width: float
    lead: float
    score: float


class _SurveyBudget(NamedTuple):
    """How much work goes into a network. It depends on the number of edges only."""

    added_rungs: int
    peaks: int
    flanks: int
    nulls: int
    seeds: int


_USUAL_BUDGET = _SurveyBudget(added_rungs=40, peaks=8, flanks=3, nulls=20, seeds=5)
_BUDGET_IF_LARGE = _SurveyBudget(added_rungs=8, peaks=3, flanks=1, nulls=4, seeds=3)


def _budget_for(network: Network) -> _SurveyBudget:
    return _BUDGET_IF_LARGE if network.n_edges > _LARGE_EDGE_COUNT else _USUAL_BUDGET


def stability_seeds(network: Network) -> int:
    """Return how many seeds the stability of a range is measured with on this network."""
    return _budget_for(network).seeds


def suggest_ranges(
    network: Network | Any,
    *,
    seed: int = 0,
    quality: Quality = "modularity",
    node_sizes: str | ArrayLike | None = None,
    signed: Signed = "asymmetric",
    missing_sizes: MissingSizes = "refuse",
    threads: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> pd.DataFrame:
    """Find the scales at which a network has communities, and suggest a size range and a resolution for each.

    Plain Leiden is run from low resolutions to high ones. Where the communities keep their size while the
    resolution changes, there may be a scale. It counts if different seeds agree on it, and if its quality
    clearly beats that of random rewirings of the network. Scales are ranked by the product of their span of
    resolutions, their stability and their lead over the rewirings. Each but the best must also beat
    rewirings that keep the communities of the better ones, so that merely merging or splitting those does
    not count.

    Known groups play no part. The same network, options and seed give the same table, with any number of
    threads and in any unit of weight. If the weights are correlations from a short series, even noise may
    beat the rewirings.

    Args:
        network: A `Network`, or anything that `as_network` takes, such as a networkx graph.
        seed: Chooses the random sequence of the searches and the rewirings.
        quality: What to maximise, as for `detect`: "modularity" or "cpm".
        node_sizes: The name of a node column, or one number for each node. The ranges are then sums of these
            numbers, and not numbers of nodes.
        signed: The form of modularity on a network with negative weights, as for `detect`.
        missing_sizes: What to do with a node that has no value in `node_sizes`, as for `detect`.
        threads: How many searches run at once. None means one for each core.
        progress: A function that is called with the share of the work that is done, from 0 to 1.
        cancel: An event, such as a `threading.Event`, that stops the work once it is set.

    Returns:
        A table with a row for each scale, the best first. It has at most five rows, and none if no structure
            was found. `min_size`, `max_size` and `resolution` are options for `detect`, and the range reaches
            about a quarter beyond the sizes that were found. `communities` is the number that a quick search
            finds with them. `stability` is the mean AMI between the quick results of five seeds, or of three
            on a network of more than 200,000 edges. That is the mean of the column of that name in a sweep.

    Raises:
        InputError: The network or an option cannot be used.
        concurrent.futures.CancelledError: `cancel` was set.

    Examples:
        >>> import leidenscope as ls
        >>> ring = ls.load_example("ring_of_cliques")
        >>> best = ls.suggest_ranges(ring).iloc[0]
        >>> ls.detect(ring, **best[["min_size", "max_size", "resolution"]]).sizes.tolist()[:3]
        [5, 5, 5]
    """
    network, monitor = as_network(network), Monitor(progress, cancel)
    options = {"quality": quality, "node_sizes": node_sizes, "signed": signed, "missing_sizes": missing_sizes}
    settings = settings_for(network, **options, seed=seed, effort="quick")
    sizes_of_nodes(network, settings)  # refuses unusable sizes, before any work is done
    n_threads = thread_count(threads)
    internals = network.internals
    has_ties = bool(((internals.sources != internals.targets) & (internals.weights_or_ones() > 0)).any())
    scales = _Survey(network, settings, n_threads, monitor).scales() if has_ties else []
    monitor.finish()
    size_type = int if node_sizes is None else float
    types = dict(zip(Scale._fields, (size_type, size_type, float, int, float), strict=True))
    return pd.DataFrame(scales, columns=list(Scale._fields)).astype(types)


class _Survey:
    """One call of `suggest_ranges`: the network, and the searches that are run on it."""

    def __init__(self, network: Network, settings: Settings, threads: int, monitor: Monitor) -> None:
        self._network, self._settings, self._threads, self._monitor = network, settings, threads, monitor
        self._budget = _budget_for(network)
        self._unitless = _without_unit(network)
        self._strengths = self._unitless.internals.strengths.sum(axis=0)
        self._components = network.internals.pieces(np.zeros(network.n_nodes, np.uint32)).astype(np.int64)
        self._n_components = int(self._components.max()) + 1
        self._component_counts = np.bincount(self._components)[self._components]  # for each node
        n_ties = np.count_nonzero(network.internals.sources != network.internals.targets)
        self._is_forest = not network.signed and n_ties == network.n_nodes - self._n_components
        self._noise = _expected_noise(self._unitless)

    def scales(self) -> list[Scale]:
        """Return the scales, the best first."""
        ladder = measure_ladder(self._rungs, self._n_components, self._budget.added_rungs)
        found = plateaus(ladder)
        peaks = [plateau for plateau in found if plateau.is_peak][: self._budget.peaks]
        flanks = [plateau for plateau in found if not plateau.is_peak][: self._budget.flanks]
        share = (1 - _LADDER_SHARE) / (len(peaks) + len(flanks) + 1)
        chosen, rejected = self._extended([], peaks, share)
        # Rewiring turns a strong scale into noise, which may drown a weak one until the strong one is kept.
        for plateau in rejected:
            if 0 < len(chosen) < _MAX_SCALES:
                candidate = self._candidate(plateau, chosen)
                if candidate is not None and _is_apart(chosen, candidate):
                    chosen.append(candidate)
        # A blend of two scales may have been chosen before the second of them, whose plateau is wider.
        for candidate in chosen[1:-1]:
            others = [each for each in chosen if each is not candidate]
            wider = [each for each in others if each.width > candidate.width]
            if not self._adds_to(wider, candidate):
                chosen = others
        # Flanks come last, because most are just such blends.
        chosen, _ = self._extended(chosen, flanks, share)
        return [candidate.scale for candidate in chosen]

    def _extended(
        self, chosen: Sequence[_RankedScale], plateaus: Sequence[Plateau], share: float
    ) -> tuple[list[_RankedScale], list[Plateau]]:
        """Add the scales of these plateaus to the chosen ones, the best first, as far as each adds to them.

        Also return the plateaus that give no scale by themselves. Each plateau is this `share` of the work.
        """
        extended, candidates, rejected = list(chosen), [], []
        for plateau in plateaus:
            if (candidate := self._candidate(plateau, [])) is None:
                rejected.append(plateau)
            else:
                candidates.append(candidate)
            self._monitor.advance(share)
        for candidate in sorted(candidates, key=lambda each: -each.score):
            if len(extended) < _MAX_SCALES and self._adds_to(extended, candidate):
                extended.append(candidate)
        return extended, rejected

    def _candidate(self, plateau: Plateau, kept: Sequence[_RankedScale]) -> _RankedScale | None:
        """Return the plateau's scale, or None unless it is stable and beats rewirings that keep `kept`."""
        # At one resolution a rewiring may score well as a single community, or as many tiny ones. That hides
        # a real lead, so the ends of the plateau are tried too.
        rung = plateau.rung
        lead = next(filter(None, (self._lead_over_chance(each, kept) for each in (rung, *plateau.ends))), 0.0)
        if not lead:
            return None
        min_size, max_size = self._range_around(rung)
        try:
            results = self._results_in_range(min_size, max_size, rung.resolution)
        except InfeasibleError:  # the strays fit nowhere; without a minimum, the rung itself is in range
            min_size = 1 if self._settings.node_sizes is None else 0
            results = self._results_in_range(min_size, max_size, rung.resolution)
        # The minimum forces stray components into communities at random, which says nothing about the scale.
        in_core = ~self._in_stray_component(rung)
        core_stability = mean_stability([labels[in_core] for labels in results])
        if core_stability < _MIN_STABILITY:
            return None
        scale = Scale(min_size, max_size, rung.resolution, int(results[0].max()) + 1, mean_stability(results))
        return _RankedScale(scale, rung, plateau.width, lead, plateau.width * lead * core_stability)

    def _adds_to(self, others: Sequence[_RankedScale], candidate: _RankedScale) -> bool:
        """Whether a scale is well apart from the others, and has structure that they do not explain."""
        if not others:
            return True
        if not _is_apart(others, candidate):
            return False
        return self._lead_over_chance(candidate.rung, others) > _MIN_OWN_LEAD * candidate.lead

    def _each(self, job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Call `job` for each item, on the threads."""
        monitor = Monitor(cancel=self._monitor)
        return run_batch(lambda _, item, __: job(item), None, items, None, self._threads, monitor)

    def _search(self, network: Network, **changes: Any) -> Partition:
        settings = replace(self._settings, **changes)
        return detect(network, **settings.as_dict(), threads=1, cancel=self._monitor)

    def _plain(self, network: Network, resolution: float) -> Partition:
        return self._search(network, resolution=resolution, node_sizes=None)

    def _rungs(self, resolutions: Sequence[float]) -> list[Rung]:
        def rung_at(resolution: float) -> Rung:
            found = self._plain(self._unitless, resolution)
            shares = np.bincount(found.labels, self._strengths) / self._strengths.sum()
            counts = found.sizes[found.labels]
            is_splinter = counts < np.minimum(self._component_counts, SMALLEST_COMMUNITY)
            return Rung(resolution, found.labels, found.quality, shares, float(is_splinter.mean()))

        rungs = self._each(rung_at, resolutions)
        self._monitor.advance(_LADDER_SHARE * len(rungs) / (_USUAL_RUNGS + self._budget.added_rungs))
        return rungs

    def _lead_over_chance(self, rung: Rung, kept: Sequence[_RankedScale]) -> float:
        """Return by how much the rung's quality beats rewirings that keep these scales, or 0 if unclear.

        The rewirings also keep the connected components, unless those are what the rung has found.
        """
        from .block_null_model import rewired_within  # here, because it imports Numba

        is_components = len(rung.shares) == self._n_components
        if self._is_forest and not is_components:
            return 0.0  # any tree splits well, and beats its rewirings merely because they have cycles
        partitions = [each.rung.labels for each in kept]
        partitions.append(np.zeros_like(self._components) if is_components else self._components)

        def null_quality(number: int) -> float:
            random = np.random.default_rng([self._settings.seed, number])
            null = rewired_within(self._unitless, partitions, random, self._monitor)
            return self._plain(null, rung.resolution).quality

        nulls = self._each(null_quality, range(_FIRST_NULLS))
        if max(nulls) >= rung.quality:
            return 0.0
        if rung.quality - max(nulls) < _CLEAR_LEAD * self._noise:
            nulls += self._each(null_quality, range(_FIRST_NULLS, self._budget.nulls))
        lead = rung.quality - float(np.mean(nulls))
        # The second term allows for the deviation itself being uncertain, the more so with few rewirings.
        needed = _MIN_DEVIATIONS * float(np.std(nulls, ddof=1)) + self._noise / len(nulls)
        return lead if lead > max(needed, _MIN_LEAD * self._noise) else 0.0

    def _results_in_range(self, min_size: float, max_size: float, resolution: float) -> list[Labels]:
        """Return what a quick search finds with these options, for each of a few seeds."""
        search = partial(
            self._search, self._network, min_size=min_size, max_size=max_size, resolution=resolution
        )
        seeds = range(self._settings.seed, self._settings.seed + self._budget.seeds)
        return self._each(lambda seed: search(seed=seed).labels, seeds)

    def _in_stray_component(self, rung: Rung) -> NDArray[np.bool_]:
        """Mark the nodes whose connected component is too small to be a community at this scale."""
        least = max(_STRAY_COMPONENT * rung.typical_count, SMALLEST_COMMUNITY)
        return self._component_counts < min(least, int(self._component_counts.max()))

    def _range_around(self, rung: Rung) -> tuple[float, float]:
        """Return a range of round numbers that holds the rung's communities, apart from strays."""
        node_sizes = sizes_of_nodes(self._network, self._settings)
        counts, sizes = np.bincount(rung.labels), np.bincount(rung.labels, node_sizes)
        is_stray = counts < SMALLEST_COMMUNITY
        is_stray[rung.labels[self._in_stray_component(rung)]] = True
        is_stray |= np.cumsum(np.where(is_stray, 0, rung.shares)[::-1])[::-1] <= _STRAY_SHARE
        is_stray[0] = False  # the largest
        min_size = _rounded(sizes[~is_stray].min() / _ROOM, ROUND_FLOOR)
        max_size = _rounded(sizes.max() * _ROOM, ROUND_CEILING)
        if node_sizes is None:
            return math.floor(min_size), min(math.ceil(max_size), self._network.n_nodes)
        return min_size, max_size


def _is_apart(others: Sequence[_RankedScale], candidate: _RankedScale) -> bool:
    """Whether a scale's number of communities is clearly different from that of each of the others."""
    count = candidate.scale.communities
    return not any(
        1 / _MIN_COUNT_RATIO < count / each.scale.communities < _MIN_COUNT_RATIO for each in others
    )


def _rounded(size: float, direction: str) -> float:
    return float(Context(_RANGE_DIGITS, direction).create_decimal(f"{size:.12g}"))


def _expected_noise(network: Network) -> float:
    """Return the order of magnitude by which the quality of the network's rewirings varies.

    That is the spread of the weights over all pairs of nodes, relative to their sum. For a sparse network
    with m edges of equal weight it is 1 / √m.
    """
    weights, n_pairs = network.internals.weights_or_ones(), math.comb(network.n_nodes, 2)
    squared_deviations = max(np.square(weights).sum() - weights.sum() ** 2 / n_pairs, 0)
    return max(math.sqrt(squared_deviations) / float(np.abs(weights).sum()), _LEAST_NOISE)


def _without_unit(network: Network) -> Network:
    """Return the network with weights of mean 1, rounded so that the unit that they had leaves no trace."""
    internals = network.internals
    if internals.scaled_weights is None:
        return network
    weights = np.copysign(
        np.maximum(np.abs(internals.scaled_weights), np.finfo(np.float32).tiny), internals.scaled_weights
    )
    return Network(
        internals.nodes, internals.sources, internals.targets, weights.astype(np.float32).astype(float)
    )
