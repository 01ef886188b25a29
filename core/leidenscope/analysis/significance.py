"""`against_chance`: what the same search finds where there is nothing to find."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..detection import detect
from ..errors import InfeasibleError, InputError
from ..messages import Message
from ..monitor import Cancel, Monitor, Progress
from ..network import Network, frozen
from ..option_kinds import checked_integer
from ..partition import Partition
from ..settings import Settings
from .batches import run_batch

_TIE = 1e-9  # qualities this close differ by rounding only


@dataclass(frozen=True, eq=False, repr=False)
class ChanceResult:
    """What `against_chance` found.

    Attributes:
        observed: The quality that the search reaches on the network: modularity, or CPM.
        nulls: The quality that it reaches on each rewiring.
        notes: What a reader of this result should know.
    """

    observed: float
    nulls: NDArray[np.float64]
    notes: tuple[str, ...]

    @property
    def z(self) -> float:
        """How many standard deviations `observed` lies above the nulls' mean; NaN if they do not vary."""
        if np.ptp(self.nulls) <= _TIE:
            return math.nan
        return float((self.observed - self.nulls.mean()) / self.nulls.std(ddof=1))

    @property
    def p(self) -> float:
        """The share of all networks, the real one among them, that score at least `observed`."""
        return (1 + int(np.count_nonzero(self.nulls >= self.observed - _TIE))) / (1 + len(self.nulls))

    def __repr__(self) -> str:
        return (
            f"<ChanceResult: {self.observed:.4f} against {self.nulls.mean():.4f} by chance, "
            f"z = {self.z:.1f}, p = {self.p:.3g}>"
        )


class _Trial(NamedTuple):
    network: Network
    start: Network  # of every rewiring
    settings: Settings
    seed: int


class _Score(NamedTuple):
    quality: float
    in_pieces: bool
    in_range: bool
    is_rewired: bool


def against_chance(
    partition: Partition,
    *,
    nulls: int = 99,
    seed: int = 0,
    executor: Executor | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> ChanceResult:
    """Repeat the search that found `partition`, with all its options, on rewirings of its network.

    In a rewiring every node keeps its size, its loop, and its numbers of positive and of negative edges.
    The weights are dealt out anew, so that its strengths stay about the same; in a complete network of
    positive weights nothing else changes. Correlations beat such nulls easily, even those of noise.

    Args:
        partition: From `detect` or `solve_exact`. Its search is also repeated on the network itself, so
            that both sides get the same effort.
        nulls: How many rewirings to search. p cannot fall below 1 / (nulls + 1).
        seed: Chooses the rewirings. The searches keep the partition's seed.
        executor: Runs the searches, as in `sweep_resolution`. The result is the same with any.
        threads: The size of the default executor; None for all cores.
        progress: Called with the share done, from 0 to 1.
        cancel: Once this event is set, the call raises `concurrent.futures.CancelledError`.

    Raises:
        InputError: No search found the partition, or an option is not usable.

    >>> import leidenscope as ls
    >>> partition = ls.detect(ls.load_example("karate"), min_size=8, max_size=9, effort="quick")
    >>> ls.against_chance(partition).p
    0.01
    """
    settings = _search_behind(partition)
    count, seed = checked_integer("nulls", nulls, 1), checked_integer("seed", seed, 0)
    network, monitor = partition.network, Monitor(progress, cancel)
    from .null_model import rewired  # which imports Numba

    # The network and its nulls all lie one walk from a common start. That makes their edges exchangeable,
    # however slowly the swaps mix (Besag and Clifford).
    trial = _Trial(network, rewired(network, np.random.default_rng([seed, 0]), monitor), settings, seed)
    real, *others = run_batch(_score, trial, range(count + 1), executor, threads, monitor)
    assert real is not None
    scores = [score for score in others if score is not None]
    if not scores:
        raise InputError(
            "No rewiring could be split within the limits, so there is nothing to compare with. "
            "Widen the range, or place every node.",
            code="infeasible-rewirings",
        )
    qualities = frozen(np.array([score.quality for score in scores]))
    return ChanceResult(real.quality, qualities, tuple(_notes(partition, real, scores, count)))


def _search_behind(partition: Partition) -> Settings:
    if not isinstance(partition, Partition):
        raise InputError(
            f"against_chance takes a partition from detect, not a {type(partition).__name__}. "
            "Of an ExactResult, give its partition.",
            code="invalid-option",
        )
    if (settings := partition.internals.settings) is None:
        raise InputError(
            "This partition was read, not found, so there is no search to repeat on random networks. "
            "Give one from detect.",
            code="no-search",
        )
    # "avoid" finds the same wherever "forbid" succeeds, and gives a score where a rewiring falls apart.
    return replace(settings, pieces="avoid") if settings.pieces == "forbid" else settings


def _null(trial: _Trial, number: int, monitor: Monitor) -> Network:
    from .null_model import reweighted, rewired

    random = np.random.default_rng([trial.seed, number])
    return reweighted(rewired(trial.start, random, monitor), trial.network, random, monitor)


def _score(trial: _Trial, number: int, cancel: Cancel | None) -> _Score | None:
    """Number 0 is the network itself. None stands for a rewiring that cannot meet the limits."""
    network = _null(trial, number, Monitor(cancel=cancel)) if number else trial.network
    try:
        found = detect(network, **trial.settings.as_dict(), threads=1, cancel=cancel)
    except InfeasibleError:
        if number:
            return None
        raise
    is_rewired = (network.adjacency() != trial.network.adjacency()).nnz > 0
    return _Score(found.quality, found.cut_off > 0, found.in_range, is_rewired)


def _notes(partition: Partition, real: _Score, scores: Sequence[_Score], asked: int) -> Iterator[Message]:
    network, count = partition.network, len(scores)
    if abs(real.quality - partition.quality) > _TIE:
        yield Message(
            f"The partition has a quality of {partition.quality:.6f}, and its search alone reaches "
            f"{real.quality:.6f}. The latter is tested, as the rewirings get that search only.",
            code="other-quality",
        )
    if count < asked:
        yield Message(
            f"Left out: {asked - count:,} of {asked:,} rewirings, which could not meet the limits.",
            code="infeasible-rewirings",
        )
    if partition.settings["pieces"] != "allow" and (broken := sum(score.in_pieces for score in scores)):
        alike = ", as one does here" if real.in_pieces else ""
        yield Message(
            f"In {broken:,} of {count:,} rewirings a community stayed in pieces{alike}. They still count.",
            code="rewirings-in-pieces",
        )
    if outside := sum(not score.in_range for score in scores):
        yield Message(
            f"In {outside:,} of {count:,} rewirings the search ended out of range. They still count.",
            code="rewirings-out-of-range",
        )
    if not any(score.is_rewired for score in scores):
        yield Message(
            "Every rewiring is the network itself: its degrees leave little choice, so p says nothing.",
            code="no-rewiring",
        )
    elif network.signed or (network.internals.weights_or_ones() % 1).any():
        yield Message(
            "If the weights are correlations, a low p says little: even those of noise beat such nulls.",
            code="may-be-correlations",
        )
