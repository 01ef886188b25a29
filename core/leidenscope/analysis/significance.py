"""`against_chance`: testing a partition against what the same search finds in random networks."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..detection import detect_with
from ..errors import InfeasibleError, InputError
from ..messages import Message
from ..monitor import Cancel, Monitor, Progress
from ..network import Network, frozen
from ..option_kinds import checked_integer
from ..partition import Partition
from ..settings import STEERING, Settings
from .batches import run_batch

_TIE_TOLERANCE = 1e-9  # qualities this close differ by rounding only


@dataclass(frozen=True, eq=False, repr=False)
class ChanceResult:
    """The outcome of `against_chance`: the quality of a partition, beside that of random networks.

    The properties `z` and `p` summarise the comparison.

    Attributes:
        observed: The quality that the search reaches on the real network: modularity, or CPM.
        nulls: The quality that it reaches on each rewiring. One that could not meet the limits is left out.
        notes: Sentences that qualify the result, such as how many rewirings were left out.

    Examples:
        >>> import leidenscope as ls
        >>> result = ls.against_chance(ls.detect(ls.load_example("karate"), effort="quick"), nulls=9)
        >>> len(result.nulls), bool(result.observed > result.nulls.max()), result.p
        (9, True, 0.1)
    """

    observed: float
    nulls: NDArray[np.float64]
    notes: tuple[str, ...]

    @property
    def z(self) -> float:
        """The z-score: how many standard deviations `observed` lies above the mean of `nulls`.

        It is NaN if the nulls do not vary.
        """
        if np.ptp(self.nulls) <= _TIE_TOLERANCE:
            return math.nan
        return float((self.observed - self.nulls.mean()) / self.nulls.std(ddof=1))

    @property
    def p(self) -> float:
        """The p-value: the share of all networks, the real one among them, that score at least `observed`.

        With 99 nulls it cannot fall below 0.01.
        """
        return (1 + int(np.count_nonzero(self.nulls >= self.observed - _TIE_TOLERANCE))) / (
            1 + len(self.nulls)
        )

    def __repr__(self) -> str:
        return (
            f"<ChanceResult: {self.observed:.4f} against {self.nulls.mean():.4f} by chance, "
            f"z = {self.z:.1f}, p = {self.p:.3g}>"
        )


class _Experiment(NamedTuple):
    """What all searches of one call of `against_chance` share.

    Attributes:
        network: The real network.
        start: A first rewiring of it, from which every null network is rewired again.
        settings: The options of the search.
        seed: Chooses the rewirings.
    """

    network: Network
    start: Network
    settings: Settings
    seed: int


class _Score(NamedTuple):
    """What the search found on one network, and whether that network differs from the real one."""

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
    """Test whether a partition scores higher than the same search would by chance.

    A search finds communities in any network, even a random one. This function repeats the search that found
    `partition`, with all its options, on random *rewirings* of the network, and ranks the real score among
    theirs.

    In a rewiring every node keeps its size, its loop, and its numbers of positive and of negative edges. The
    weights are dealt out anew, so that each node's strength stays about the same. In a complete network of
    positive weights nothing else changes. If the weights are correlations, a low p says little: even the
    correlations of noise beat such rewirings.

    Args:
        partition: A result of `detect`, or the `partition` of a result of `solve_exact`. Its search is also
            repeated on the real network, so that both sides get the same effort.
        nulls: How many rewirings to search. The p-value cannot fall below 1 / (nulls + 1).
        seed: Chooses the rewirings. The searches keep the partition's own seed.
        executor: Where the searches run: a `concurrent.futures.Executor` or a Dask client. None means a pool
            of threads. The result is the same with any of them.
        threads: The size of that pool of threads. None means one for each core.
        progress: A function that is called with the share of the work that is done, from 0 to 1.
        cancel: An event, such as a `threading.Event`, that stops the work once it is set.

    Returns:
        The real score and those of the rewirings, with a z-score, a p-value and notes.

    Raises:
        InputError: The partition was read and not found by a search, an option cannot be used, or no
            rewiring can be split within the limits.
        concurrent.futures.CancelledError: `cancel` was set.

    Examples:
        >>> import leidenscope as ls
        >>> partition = ls.detect(ls.load_example("karate"), min_size=8, max_size=9, effort="quick")
        >>> ls.against_chance(partition).p
        0.01

    References:
        - Maslov and Sneppen (2002). Specificity and stability in topology of protein networks. Science 296,
          910–913.
        - Besag and Clifford (1989). Generalized Monte Carlo significance tests. Biometrika 76, 633–642.
    """
    settings = _settings_to_repeat(partition)
    count, seed = checked_integer("nulls", nulls, 1), checked_integer("seed", seed, 0)
    network, monitor = partition.network, Monitor(progress, cancel)
    from .null_model import rewired  # here, because it imports Numba

    # Rewire once, and make every null from that start. The real network and its nulls then all lie one random
    # walk from it, which makes their edges exchangeable however slowly the swaps mix (Besag and Clifford).
    start = rewired(network, np.random.default_rng([seed, 0]), monitor)
    experiment = _Experiment(network, start, settings, seed)
    real, *others = run_batch(_score, experiment, range(count + 1), executor, threads, monitor)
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


def _settings_to_repeat(partition: Partition) -> Settings:
    """Return the options of the search that found the partition, as the rewirings will get them."""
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


def _null_network(experiment: _Experiment, number: int, monitor: Monitor) -> Network:
    """Return the rewiring that has this number. It depends only on that number and the seed."""
    from .null_model import reweighted, rewired

    random = np.random.default_rng([experiment.seed, number])
    return reweighted(rewired(experiment.start, random, monitor), experiment.network, random, monitor)


def _score(experiment: _Experiment, number: int, cancel: Cancel | None) -> _Score | None:
    """Search the rewiring of this number, or for 0 the real network.

    Return None for a rewiring that cannot meet the limits.
    """
    is_real = number == 0
    network = experiment.network if is_real else _null_network(experiment, number, Monitor(cancel=cancel))
    try:
        result = detect_with(network, experiment.settings, 1, Monitor(cancel=cancel), explains=is_real)
    except InfeasibleError:
        if is_real:
            raise
        return None
    is_rewired = (network.adjacency() != experiment.network.adjacency()).nnz > 0
    return _Score(result.quality, result.cut_off > 0, result.in_range, is_rewired)


def _notes(partition: Partition, real: _Score, scores: Sequence[_Score], asked: int) -> Iterator[Message]:
    """Yield the notes that qualify the result. `asked` rewirings were searched, and `scores` remain."""
    network, count = partition.network, len(scores)
    if abs(real.quality - partition.quality) > _TIE_TOLERANCE:
        yield Message(
            f"The partition has a quality of {partition.quality:.6f}, and its search alone reaches "
            f"{real.quality:.6f}. The latter is tested, as the rewirings get that search only.",
            code="other-quality",
        )
    if any(partition.settings[name] is not None for name in STEERING):
        yield Message(
            "The rewirings were searched with the same start and rules. If those follow the real network's "
            "communities, they favour it, and p is too low.",
            code="rules-in-rewirings",
        )
    if count < asked:
        yield Message(
            f"Left out: {asked - count:,} of {asked:,} rewirings, which could not meet the limits.",
            code="infeasible-rewirings",
        )
    n_in_pieces = sum(score.in_pieces for score in scores)
    if n_in_pieces and partition.settings["pieces"] != "allow":
        alike = ", as one does here" if real.in_pieces else ""
        yield Message(
            f"In {n_in_pieces:,} of {count:,} rewirings a community stayed in pieces{alike}. "
            "They still count.",
            code="rewirings-in-pieces",
        )
    if n_out_of_range := sum(not score.in_range for score in scores):
        yield Message(
            f"In {n_out_of_range:,} of {count:,} rewirings the search ended out of range. They still count.",
            code="rewirings-out-of-range",
        )
    if not any(score.is_rewired for score in scores):
        yield Message(
            "Every rewiring is the network itself: its degrees leave little choice, so p says nothing.",
            code="no-rewiring",
        )
    elif network.signed or (network.internals.weights_or_ones() % 1).any():  # they are not counts
        yield Message(
            "If the weights are correlations, a low p says little: even those of noise beat such nulls.",
            code="may-be-correlations",
        )
