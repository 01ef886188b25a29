"""The evidence for a partition: how much more probable it makes the network than no communities do.

Modularity cannot choose its own resolution, because its value always falls as the resolution rises. The
evidence can, as it is a probability, and charges for every community that a partition adds.

The model is the degree-corrected planted partition. The expected weight of a pair of nodes is the product of
their strengths, times an *affinity*. Each community has an affinity of its own for the pairs inside it, and
all other pairs share one. The weights are Poisson counts, and the affinities are integrated out:

```text
evidence = ln P(network | partition) + ln P(partition) − ln P(network | no communities)
```

It is in nats, and above 0 if the partition explains more than it takes to write it down.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..network import Network

Floats = NDArray[np.float64]

# Weights that the strengths explain exactly, as in a complete graph, have no noise but that of rounding.
_MIN_DISPERSION = 1e-6


class Weighing(NamedTuple):
    """What the model makes of a partition.

    Attributes:
        evidence: The evidence for it, in nats.
        affinity_inside: The affinity that its groups show together, in the positive edges.
        affinity_between: The affinity between its groups.
    """

    evidence: float
    affinity_inside: float
    affinity_between: float

    @property
    def matching_resolution(self) -> float:
        """The logarithmic mean of the two affinities.

        With just these two, maximising the likelihood is the same as maximising modularity at that resolution
        (Newman, 2016).
        """
        inside, between = self.affinity_inside, self.affinity_between
        if math.isclose(inside, between):
            return inside
        return (inside - between) / math.log(inside / between)


class _Counts(NamedTuple):
    """The counts inside each group and between all of them, beside those expected without communities."""

    inside: Floats
    expected_inside: Floats
    between: float
    expected_between: float

    @property
    def affinity_inside(self) -> float:
        """The affinity that all groups show together. One more count on each side keeps it finite."""
        return float((self.inside.sum() + 1) / (self.expected_inside.sum() + 1))

    @property
    def affinity_between(self) -> float:
        return (self.between + 1) / (self.expected_between + 1)


class _Layer(NamedTuple):
    """The edges of one sign, without self-loops, and with their weights as counts.

    Attributes:
        sources: For each edge, its first node.
        targets: For each edge, its second node.
        counts: For each edge, its weight in units of the dispersion.
        propensities: For each node, a number in proportion to its strength. Without communities, the expected
            count of a pair is the product of its two.
    """

    sources: NDArray[np.uint32]
    targets: NDArray[np.uint32]
    counts: Floats
    propensities: Floats

    def counts_in(self, groups: NDArray[np.int64]) -> _Counts:
        of_source, total = groups[self.sources], float(self.counts.sum())
        sums = np.bincount(groups, self.propensities)
        expected = np.maximum(sums**2 - np.bincount(groups, self.propensities**2), 0.0) / 2
        inside = np.bincount(of_source, self.counts * (of_source == groups[self.targets]), len(sums))
        # Rounding could make either difference slightly negative.
        between, expected_between = (max(total - float(each.sum()), 0.0) for each in (inside, expected))
        return _Counts(np.asarray(inside, float), expected, between, expected_between)


class PlantedPartitionModel:
    """Weighs the evidence for partitions of one network.

    Positive and negative edges are two layers with affinities of their own, whose evidence adds up.
    """

    def __init__(self, network: Network) -> None:
        internals = network.internals
        weights = (
            internals.weights_or_ones() if internals.scaled_weights is None else internals.scaled_weights
        )
        is_between_nodes = internals.sources != internals.targets
        self._layers = []
        for sign in (1, -1):
            chosen = is_between_nodes & (sign * weights > 0)
            if chosen.any():
                ends = internals.sources[chosen], internals.targets[chosen]
                self._layers.append(_layer_of(*ends, sign * weights[chosen], network.n_nodes))

    def weigh(self, labels: NDArray[np.integer[Any]]) -> Weighing:
        """Weigh the evidence for these labels. Unassigned nodes count as one further group."""
        groups = labels.astype(np.int64) - labels.min()
        counts = [layer.counts_in(groups) for layer in self._layers]
        evidence = sum(map(_log_bayes_factor, counts)) + _log_prior(groups)
        if not counts:
            return Weighing(evidence, 1.0, 1.0)
        return Weighing(evidence, counts[0].affinity_inside, counts[0].affinity_between)


def _layer_of(
    sources: NDArray[np.uint32], targets: NDArray[np.uint32], weights: Floats, n_nodes: int
) -> _Layer:
    """Turn positive weights into counts, which is what makes the evidence independent of their unit.

    A Poisson count has a variance equal to its mean. So the weights are divided by their *dispersion*: their
    squared distances from what the strengths predict, over their sum, both taken over all pairs of nodes. In
    a sparse unweighted network that is about 1. A few heavy edges raise it, and so count as few observations.
    Dense, even weights lower it, so that small differences between them count.
    """
    weights = weights / weights.mean()
    strengths = np.zeros(n_nodes)
    for ends in (sources, targets):
        strengths += np.bincount(ends, weights, n_nodes)
    total = float(weights.sum())
    propensities = strengths * math.sqrt(total / _sum_over_pairs(strengths))
    predicted = propensities[sources] * propensities[targets]
    squared_error = (weights * (weights - 2 * predicted)).sum() + _sum_over_pairs(propensities**2)
    dispersion = max(float(squared_error) / total, _MIN_DISPERSION)
    return _Layer(sources, targets, weights / dispersion, propensities / math.sqrt(dispersion))


def _sum_over_pairs(values: Floats) -> float:
    """Return the sum of the products of all pairs of two different entries."""
    return float((values.sum() ** 2 - (values**2).sum()) / 2)


def _log_bayes_factor(counts: _Counts) -> float:
    """Return the logarithm of how much more probable the counts are with these groups than with none.

    Each affinity has an exponential prior. Those inside the groups have the mean that the groups show
    together, and the one between them has the mean 1.
    """
    inside = _log_marginal(counts.inside, counts.expected_inside, counts.affinity_inside).sum()
    between = _log_marginal(counts.between, counts.expected_between, 1.0)
    # Without communities every affinity is 1, and the log-likelihood is minus the total count.
    without_communities = -(counts.inside.sum() + counts.between)
    return float(inside + between - without_communities)


def _log_marginal(observed: Any, expected: Any, mean: float) -> Any:
    """Return ln ∫ a^observed exp(−a × expected) p(a) da, for an affinity a with an exponential prior p."""
    from scipy.special import gammaln

    return gammaln(observed + 1) - (observed + 1) * np.log(expected + 1 / mean) - math.log(mean)


def _log_prior(groups: NDArray[np.int64]) -> float:
    """Return ln P(partition), if first the sizes and then the members are drawn with equal chances."""
    from scipy.special import gammaln

    sizes = np.bincount(groups)
    sizes = sizes[sizes > 0]
    n_nodes, n_groups = len(groups), len(sizes)
    ways_to_choose_sizes = gammaln(n_nodes) - gammaln(n_groups) - gammaln(n_nodes - n_groups + 1)
    ways_to_fill_them = gammaln(n_nodes + 1) - gammaln(sizes + 1).sum()
    ways_to_number_them = gammaln(n_groups + 1)  # all of which are the same partition
    return float(ways_to_number_them - ways_to_choose_sizes - ways_to_fill_them)
