"""What the tests of reading share."""

import io

import numpy as np

import leidenscope as ls
from oracles import named_file


def read(content, name="network.csv", **options):
    return ls.read_network(named_file(name, content), **options)


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def noted(result, words):
    return any(words in note for note in result.notes)


def labels_of(partition):
    return [partition.names[label] if label >= 0 else None for label in partition.labels]


def outcomes(attempt, **options):
    """What `attempt` gives; or, if it asks, all that its answers lead to."""
    try:
        return [attempt(**options)]
    except ls.InputError as error:
        if not error.answers and not options:
            raise
        fresh = [answer for answer in error.answers.values() if answer.items() - options.items()]
        return [outcome for answer in fresh for outcome in outcomes(attempt, **options | answer)]


def is_graph(network, matrix, ids=None, tolerance=1e-6):
    """Whether these are the weights between these ids or, without ids, between the nodes in order."""
    if network.n_nodes != len(matrix):
        return False
    found = network.adjacency().toarray()
    if ids is not None:
        names = [str(id) for id in network.nodes.index]
        if sorted(names) != sorted(map(str, ids)):
            return False
        order = [names.index(str(id)) for id in ids]
        found = found[np.ix_(order, order)]
    return np.allclose(found, matrix, rtol=tolerance, atol=0)


def mutated(content, random):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    pieces = [
        b"",
        b"\n",
        b'"',
        b",",
        b" ",
        b"\t",
        b";",
        b"#",
        b"-1",
        b"1e999",
        b"\xff",
        b"\0",
        b"*",
        b"[",
        "²".encode(),
    ]
    for _ in range(random.randint(1, 4)):
        start = random.randrange(len(data) + 1)
        copied = data[random.randrange(len(data) + 1) :][: random.randrange(12)]
        data[start : start + random.choice([0, 1, 1, 5, 30])] = random.choice([*pieces, copied, copied])
    return bytes(data)
