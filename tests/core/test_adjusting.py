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

N = 12
CHOICES = list(itertools.product(("drop", "keep", "absolute"), (None, 20)))


def stack():
    halves = np.random.default_rng(0).normal(size=(N, N, 3))
    return halves + halves.transpose(1, 0, 2)


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def mat(array):
    stream = io.BytesIO()
    savemat(stream, {"fc": array, "labels": [f"r{at:02}" for at in range(N)]})
    return stream.getvalue()


def gappy():
    array = stack()
    array[4, :, 1] = array[:, 4, 1] = np.nan
    return array


ROWS = np.random.default_rng(1).integers(-3, 9, (60, 3))
FILES = {
    "stack.mat": (mat(stack()), {}),
    "gaps.npy": (npy(gappy()), {"subject": 2}),
    "asymmetric.npy": (npy(np.random.default_rng(2).normal(size=(N, N))), {"weight": None}),
    "series.npy": (npy(np.random.default_rng(3).normal(size=(50, N))), {"layout": "time-series"}),
    "repeats.csv": (
        "from,to,weight\n" + "".join(f"n{a},n{b},{w}\n" for a, b, w in ROWS),
        {"self_loops": True},
    ),
}


def reopened(workspace):
    stream = io.BytesIO()
    workspace.save(stream)
    return stream.getvalue(), ls.Workspace.open(io.BytesIO(stream.getvalue()))


def adjustable_of(name):
    return ls.preview_network(named_file(name, FILES[name][0]), **FILES[name][1]).adjustable


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_adjusting_gives_what_reading_again_would_also_from_a_workspace(name):
    content, options = FILES[name]
    adjustable = adjustable_of(name)
    _, workspace = reopened(
        ls.Workspace(adjustable.network(Adjustments(keep_strongest=5)), adjustable=adjustable)
    )
    for (negative, share), subject in itertools.product(CHOICES, [None, *range(1, adjustable.subjects + 1)]):
        chosen = {"negative": negative, "keep_strongest": share, "subject": subject}
        read = ls.read_network(named_file(name, content), **options | chosen)
        for network in (adjustable.network(Adjustments(**chosen)), workspace.adjusted(**chosen)):
            assert network.edges.equals(read.edges) and network.nodes.equals(read.nodes)
            assert sorted(network.notes) == sorted(read.notes)


def test_a_subject_and_a_share_are_those_of_the_array():
    network = Adjustable.of(stack()).network(Adjustments("keep", 50, 3))
    cells = stack()[:, :, 2][np.triu_indices(N, 1)]
    assert sorted(network.edges["weight"]) == sorted(cells[np.argsort(-abs(cells))[: len(cells) // 2]])


def test_each_result_of_a_workspace_stays_on_its_own_network():
    adjustable = adjustable_of("stack.mat")
    found = {
        str(subject): ls.detect(adjustable.network(Adjustments("keep", 30, subject)), effort="quick")
        for subject in (1, 2)
    }
    _, after = reopened(ls.Workspace(found["1"].network, results=found, adjustable=adjustable))
    assert found["1"].modularity != found["2"].modularity
    for name, result in found.items():
        assert after.results[name].network.edges.equals(result.network.edges)
        assert after.results[name].modularity == result.modularity


def test_an_input_that_adds_nothing_is_left_out_so_that_the_first_release_opens_it():
    adjustable = Adjustable.of(abs(stack()[:, :, 0]))
    for share, version in ((None, 1), (10, 2)):
        network = adjustable.network(Adjustments(keep_strongest=share))
        content, after = reopened(ls.Workspace(network, adjustable=adjustable))
        assert (
            json.loads(zipfile.ZipFile(io.BytesIO(content)).read("leidenscope.json"))["format_version"]
            == version
        )
        assert after.adjusted().n_edges == N * (N - 1) // 2


@pytest.mark.parametrize(
    ("part", "spoil"),
    [
        ("sources", lambda array: array + N),
        ("targets", lambda array: array[::-1]),
        ("weights", lambda array: array[1:]),
        ("stack", lambda array: np.ones((N + 1, N + 1, 3))),
    ],
)
def test_a_damaged_input_is_refused(part, spoil):
    adjustable = adjustable_of("stack.mat")
    content, _ = reopened(ls.Workspace(adjustable.network(Adjustments()), adjustable=adjustable))
    damaged = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as sound, zipfile.ZipFile(damaged, "w") as archive:
        for name in sound.namelist():
            data = sound.read(name)
            archive.writestr(
                name, npy(spoil(np.load(io.BytesIO(data)))) if name == f"input/{part}.npy" else data
            )
    with pytest.raises(ls.InputError, match="damaged"):
        ls.Workspace.open(io.BytesIO(damaged.getvalue()))
