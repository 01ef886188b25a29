"""`ami` gives the values that scikit-learn gives."""

import math

import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls


@pytest.mark.parametrize(
    ("n_nodes", "groups"), [(5, 2), (40, 1), (40, 30), (1000, 7), (30_000, 3), (3000, 200)]
)
def test_ami_agrees_with_scikit_learn(n_nodes, groups):
    random = np.random.default_rng(n_nodes)
    first = random.integers(groups, size=n_nodes)
    second = np.where(random.random(n_nodes) < 0.6, first, random.integers(groups + 2, size=n_nodes))
    assert ls.ami(first, second) == pytest.approx(adjusted_mutual_info_score(first, second), abs=1e-8)


def test_missing_labels_are_left_out():
    first, second = ["a", "a", "b", "b", "b", None, "", "a"], [0, 0, 1, 1, 0, 1, 0, -1]
    assert ls.ami(first, second) == pytest.approx(adjusted_mutual_info_score(first[:5], second[:5]))
    assert math.isnan(ls.ami([None, 1], [1, None]))


def test_each_side_needs_one_label_for_each_node():
    with pytest.raises(ls.InputError, match="2 labels with 3"):
        ls.ami([0, 1], [0, 1, 2])
    with pytest.raises(ls.InputError, match="not a list of communities"):
        ls.ami([{0}, {1}], [0, 1])
