"""Damaged files and tables of arbitrary cells give a result or an `InputError`, and never a crash."""

import os
import random
from functools import partial
from pathlib import Path
from typing import get_args

import pandas as pd
import pytest

import leidenscope as ls
from leidenscope.io.context import Layout
from oracles import named_file
from reading import mutate, outcomes, read

ROUNDS = 3 * int(os.environ.get("LEIDENSCOPE_SEEDS", "6"))
SAMPLES = Path(__file__).parents[2] / "stored/samples"
TEXTS = {path.name: path.read_bytes() for path in sorted(SAMPLES.iterdir()) if b"\0" not in path.read_bytes()}
# The most ordinary cells are listed several times, so that they are drawn more often.
CELLS = [
    *("0", "1", "2", "3") * 4, *("a", "b", "c") * 3, "", "", "",
    "0.5", "-1", "NaN", "Inf", "x", "-", "Total", "id",
    "source", "target", "weight", "time", "1e400",
    "a b", "a:", "(mm)", "Note: none", "2026-01-01", "99999999999999999999",
]  # fmt: skip
OPTIONS = [
    *({"layout": layout} for layout in get_args(Layout)),
    *[{}] * 3,  # having no options is the most usual case
    {"header": True},
    {"header": False},
    {"diagonal": False},
    {"repeats": "count", "self_loops": True},
]
SIX_NODES = (SAMPLES / "six.txt").read_bytes()

# What earlier tests left open may be collected during these, and is no fault of a reader's.
pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")


def assert_no_crash(attempt, content):
    try:
        for result in outcomes(attempt):
            network = getattr(result, "network", result)
            assert network.nodes.index.is_unique and (network.adjacency().data > 0).all()
    except ls.InputError:
        pass
    except Exception as error:
        raise AssertionError(f"{error!r} from {content!r} with {attempt.keywords}") from error


def as_node_table(network, content, **options):
    return read(network, nodes=named_file("nodes", content), **options)


def as_reference(network, content, **options):
    return ls.read_partition(named_file("reference", content), read(network), **options)


def try_as_node_file(content, generator):
    network = generator.choice(
        [SIX_NODES, SIX_NODES, "0 1 0\n1 0 1\n0 1 0", "a,b\nb,c\n", "1 2\n2 3\n", ",a,b\na,0,1\nb,1,0"]
    )
    assert_no_crash(
        partial(generator.choice([as_node_table, as_reference]), network, content), (network, content)
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", TEXTS)
def test_damaged_samples(name):
    generator = random.Random(name)
    for _ in range(ROUNDS // 2):
        content = mutate(TEXTS[name], generator)
        assert_no_crash(partial(read, content, name), content)
        try_as_node_file(content, generator)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_arbitrary_tables(seed):
    generator = random.Random(seed)
    for _ in range(ROUNDS):
        cells, width = generator.sample(CELLS, generator.randint(2, 12)), generator.randint(1, 7)
        height = max(width + generator.randint(-2, 2), 1)
        lengths = [width - 1 if generator.random() < 0.1 else width for _ in range(height)]
        rows = [generator.choices(cells, k=length) for length in lengths]
        content, options = "\n".join(map(generator.choice(", \t;").join, rows)), generator.choice(OPTIONS)
        assert_no_crash(partial(read, content, **options), content)
        try_as_node_file(content, generator)
        if rows[0]:
            frame = pd.DataFrame(map(dict, map(enumerate, rows)))
            frame = frame.set_index(0) if seed % 2 and frame.shape[1] else frame
            assert_no_crash(
                partial(lambda frame, **chosen: ls.as_network(frame, **chosen), frame, **options), rows
            )
