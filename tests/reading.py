"""Helpers that the tests of reading share."""

import io

import numpy as np

import leidenscope as ls
from oracles import named_file

# Bytes that mean something to a parser, or that are hard to parse.
INSERTIONS = [
    b"", b"\n", b'"', b",", b" ", b"\t", b";", b"#", b"-1", b"1e999", b"\xff", b"\0", b"*", b"[",
    "²".encode(),
]  # fmt: skip


def read(content, name="network.csv", **options):
    """Read a network from text or bytes, as if they were a file of this name."""
    return ls.read_network(named_file(name, content), **options)


def saved_bytes(save, *arguments, **options):
    """Return the bytes that a function such as `np.save` writes to the stream that it is given first."""
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def has_note(result, words):
    """Whether any note of a network or a partition contains these words."""
    return any(words in note for note in result.notes)


def labels_of(partition):
    """Return the name of each node's community, or None for a node that is in none."""
    return [partition.names[label] if label >= 0 else None for label in partition.labels]


def outcomes(attempt):
    """Return a list of what `attempt` gives or, if it asks a question, of all that its answers lead to."""
    return [result for result, _ in outcomes_with_questions(attempt)]


def outcomes_with_questions(attempt, **options):
    """Return each of the `outcomes`, paired with the codes of the questions that were answered on the way.

    An answer that ends in an error gives no outcome. An error before any question is raised.
    """
    try:
        return [(attempt(**options), [])]
    except ls.InputError as error:
        if not error.answers and not options:
            raise
        new_answers = [answer for answer in error.answers.values() if answer.items() - options.items()]
        return [
            (result, [error.message.code, *later_codes])
            for answer in new_answers
            for result, later_codes in outcomes_with_questions(attempt, **options | answer)
        ]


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


def mutate(content, random):
    """Return the content with damage in one to four random places."""
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(random.randint(1, 4)):
        start = random.randrange(len(data) + 1)
        copied = data[random.randrange(len(data) + 1) :][: random.randrange(12)]
        data[start : start + random.choice([0, 1, 1, 5, 30])] = random.choice([*INSERTIONS, copied, copied])
    return bytes(data)
