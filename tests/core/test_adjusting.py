"""Adjusting an input gives the network that reading it again with those options would."""

import io
import itertools
import json
import zipfile

import numpy as np
import pytest
from scipy.io import savemat

import leidenscope as ls
from leidenscope.io.adjusting import Adjustable, Adjustments
from oracles import named_file
from reading import saved_bytes

N_NODES = 12
SIGNS_AND_PERCENTAGES = list(itertools.product(("drop", "keep", "absolute"), (None, 20)))


def stack():
    """Return the symmetric, signed matrices of three subjects."""
    halves = np.random.default_rng(0).normal(size=(N_NODES, N_NODES, 3))
    return halves + halves.transpose(1, 0, 2)


def npy(array):
    return saved_bytes(np.save, array)


def mat(array):
    return saved_bytes(savemat, {"fc": array, "labels": [f"r{at:02}" for at in range(N_NODES)]})


def stack_with_a_missing_node():
    array = stack()
    array[4, :, 1] = array[:, 4, 1] = np.nan
    return array


EDGE_ROWS = np.random.default_rng(1).integers(-3, 9, (60, 3))
FILES = {
    "stack.mat": (mat(stack()), {}),
    "gaps.npy": (npy(stack_with_a_missing_node()), {"subject": 2}),
    "asymmetric.npy": (npy(np.random.default_rng(2).normal(size=(N_NODES, N_NODES))), {"weight": None}),
    "series.npy": (npy(np.random.default_rng(3).normal(size=(50, N_NODES))), {"layout": "time-series"}),
    "repeats.csv": (
        "from,to,weight\n" + "".join(f"n{a},n{b},{w}\n" for a, b, w in EDGE_ROWS),
        {"self_loops": True},
    ),
}


def bytes_and_reopened(workspace):
    content = saved_bytes(workspace.save)
    return content, ls.Workspace.open(io.BytesIO(content))


def adjustable_of(name):
    content, options = FILES[name]
    return ls.preview_network(named_file(name, content), **options).adjustable


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_adjusting_gives_what_reading_again_would_also_from_a_workspace(name):
    content, options = FILES[name]
    adjustable = adjustable_of(name)
    _, workspace = bytes_and_reopened(
        ls.Workspace(adjustable.network(Adjustments(keep_strongest=5)), adjustable=adjustable)
    )
    for (negative, percentage), subject in itertools.product(
        SIGNS_AND_PERCENTAGES, [None, *range(1, adjustable.n_subjects + 1)]
    ):
        chosen = {"negative": negative, "keep_strongest": percentage, "subject": subject}
        read = ls.read_network(named_file(name, content), **options | chosen)
        for network in (adjustable.network(Adjustments(**chosen)), workspace.adjusted(**chosen)):
            assert network.edges.equals(read.edges) and network.nodes.equals(read.nodes)
            assert sorted(network.notes) == sorted(read.notes)


def test_a_subject_and_a_percentage_are_those_of_the_array():
    network = Adjustable.of(stack()).network(Adjustments("keep", 50, 3))
    cells = stack()[:, :, 2][np.triu_indices(N_NODES, 1)]
    assert sorted(network.edges["weight"]) == sorted(cells[np.argsort(-abs(cells))[: len(cells) // 2]])


def test_each_result_of_a_workspace_stays_on_its_own_network():
    adjustable = adjustable_of("stack.mat")
    results = {
        str(subject): ls.detect(adjustable.network(Adjustments("keep", 30, subject)), effort="quick")
        for subject in (1, 2)
    }
    _, after = bytes_and_reopened(ls.Workspace(results["1"].network, results=results, adjustable=adjustable))
    assert results["1"].modularity != results["2"].modularity
    for name, result in results.items():
        assert after.results[name].network.edges.equals(result.network.edges)
        assert after.results[name].modularity == result.modularity


def test_an_input_that_adds_nothing_is_left_out_so_that_the_first_release_opens_it():
    adjustable = Adjustable.of(abs(stack()[:, :, 0]))
    for percentage, version in ((None, 1), (10, 2)):
        network = adjustable.network(Adjustments(keep_strongest=percentage))
        content, after = bytes_and_reopened(ls.Workspace(network, adjustable=adjustable))
        manifest = json.loads(zipfile.ZipFile(io.BytesIO(content)).read("leidenscope.json"))
        assert manifest["format_version"] == version
        assert after.adjusted().n_edges == N_NODES * (N_NODES - 1) // 2


@pytest.mark.parametrize(
    ("part", "damage"),
    [
        ("sources", lambda array: array + N_NODES),
        ("targets", lambda array: array[::-1]),
        ("weights", lambda array: array[1:]),
        ("stack", lambda array: np.ones((N_NODES + 1, N_NODES + 1, 3))),
    ],
)
def test_a_damaged_input_is_refused(part, damage):
    adjustable = adjustable_of("stack.mat")
    content, _ = bytes_and_reopened(ls.Workspace(adjustable.network(Adjustments()), adjustable=adjustable))
    damaged = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as intact, zipfile.ZipFile(damaged, "w") as archive:
        for name in intact.namelist():
            data = intact.read(name)
            archive.writestr(
                name, npy(damage(np.load(io.BytesIO(data)))) if name == f"input/{part}.npy" else data
            )
    with pytest.raises(ls.InputError, match="damaged"):
        ls.Workspace.open(io.BytesIO(damaged.getvalue()))
