"""Random graphs, written by other libraries in every layout and spelling, come back as the same graph.

A reader may ask a question only where the test allows it. Each test decides that from how it made the file,
and never from what the reader does. The environment variable LEIDENSCOPE_SEEDS sets the number of seeds.
"""

import io
import json
import os
from functools import partial
from itertools import product

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

import leidenscope as ls
from reading import has_note, is_graph, outcomes_with_questions, read, saved_bytes

SEEDS = range(int(os.environ.get("LEIDENSCOPE_SEEDS", "6")))
SIZES = (3, 4, 5, 7, 9, 24)
NAMES = ("r{}", "Left area {}", "Zoë {}b", "{}", "10{}")
# The codes of the questions that a test can allow.
WHICH_LAYOUT = "which-layout"
WHICH_SIDE = "which-side"
HEADER_OR_DATA = "header-or-data"
LABELS_OR_WEIGHTS = "labels-or-weights"
MARGIN_OR_NODES = "margin-or-nodes"


def random_matrix(seed, size=None):
    """Return the matrix of a connected graph, with weights that are fractions, counts or all 1."""
    random = np.random.default_rng(seed)
    size = size or SIZES[seed % len(SIZES)]
    kind = (seed + seed // len(SIZES)) % 3
    weights = [random.uniform(0.01, 1, (size, size)).round(4), random.integers(1, 9, (size, size)), 1][kind]
    order, linked = random.permutation(size), random.random((size, size)) < random.choice([0.3, 0.6, 1])
    linked[order[1:], order[:-1]] = linked[order[:-1], order[1:]] = True
    upper = np.triu(linked * weights, 1)
    return upper + upper.T


def names_for(seed, count, spaces=True):
    pattern = NAMES[seed % len(NAMES)]
    return [pattern.format(at + 1).replace(" ", " " if spaces else "_") for at in range(count)]


def check(content, matrix, ids=None, name="network.csv", may_ask=(), **options):
    """Assert that the content gives this graph, with no question on the way but those in `may_ask`.

    Questions that follow a wrong answer do not count, as the user has then misled the reader.
    """
    if isinstance(content, str | bytes):
        attempt = partial(read, content, name, **options)
    else:
        attempt = partial(ls.as_network, content, **options)
    try:
        results = outcomes_with_questions(attempt)
    except ls.InputError as error:
        pytest.fail(f"{error} for\n{content}")
    routes = [questions for network, questions in results if is_graph(network, matrix, ids)]
    assert routes, (content, [network.notes for network, _ in results])
    needless = min(([code for code in questions if code not in may_ask] for questions in routes), key=len)
    assert not needless, f"Needless question {needless} for\n{content}"


def test_a_question_fails_the_check_unless_it_is_allowed():
    content = "2\n0 3\n1.5 0 4\n"  # a triangle that may or may not include the diagonal
    matrix = np.array([[0, 2, 0, 1.5], [2, 0, 3, 0], [0, 3, 0, 4], [1.5, 0, 4, 0]])
    with pytest.raises(AssertionError, match="Needless question"):
        check(content, matrix, layout="matrix")
    check(content, matrix, layout="matrix", may_ask=["which-diagonal"])


def as_text(cells, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in cells)


def as_sheet(frame, **options):
    return saved_bytes(frame.to_excel, **options)


def with_totals(frame):
    frame = frame.assign(Total=frame.sum(axis=1))
    return pd.concat([frame, frame.sum().to_frame("Total").T])


def lower_triangle(frame, offset=0):
    return frame.where(np.tri(len(frame), k=offset, dtype=bool))


LABELLED = {
    "both": lambda frame: frame.to_csv(),
    "corner": lambda frame: frame.to_csv(index_label="region", sep="\t"),
    "above": lambda frame: frame.to_csv(index=False),
    "left": lambda frame: frame.to_csv(header=False),
    "as R": lambda frame: frame.to_csv(index_label=False, sep=" ", quoting=2),
    "German": lambda frame: frame.to_csv(sep=";", decimal=","),
    "reordered": lambda frame: frame.iloc[:, ::-1].to_csv(),
    "totals": lambda frame: with_totals(frame).to_csv(),
    "row of totals": lambda frame: with_totals(frame).iloc[:, :-1].to_csv(),
    "column of totals": lambda frame: with_totals(frame).iloc[:-1].to_csv(),
    "lower": lambda frame: lower_triangle(frame).to_csv(),
    "strictly lower": lambda frame: lower_triangle(frame, -1).to_csv(),
    "strictly upper": lambda frame: lower_triangle(frame, -1).T.to_csv(na_rep="NA"),
    "blank zeros": lambda frame: frame.replace(0, np.nan).to_csv(),
    "footnote": lambda frame: frame.to_csv() + "Source: survey of 2020\n",
    "printed": lambda frame: frame.to_string(),
    "printed with a name": lambda frame: frame.rename_axis("roi").to_string(),
    "Markdown": lambda frame: as_text(
        ["", *row, ""] for row in [["", *frame], ["---"] * (len(frame) + 1), *frame.itertuples()]
    ).replace(",", "|"),
    "sheet": as_sheet,
    "Parquet": lambda frame: saved_bytes(frame.to_parquet),
    "DataFrame": lambda frame: frame,
    "DataFrame reordered": lambda frame: frame.iloc[:, ::-1],
    "DataFrame read back": lambda frame: pd.read_csv(io.StringIO(frame.to_csv()), index_col=0),
    "DataFrame with a column of labels": lambda frame: pd.read_csv(io.StringIO(frame.to_csv())),
    "DataFrame with totals": with_totals,
}


@pytest.mark.parametrize("form", LABELLED)
def test_labelled_matrices(form):
    for seed in SEEDS:
        matrix = random_matrix(seed)
        names = names_for(seed, len(matrix))
        if form in ("above", "left") and names[0].isdigit() and len(matrix) < 4:
            continue  # just as much an edge list
        check(LABELLED[form](pd.DataFrame(matrix, names, names)), matrix, names)


@pytest.mark.parametrize("sides", ["right", "below", "above and right", "left and below", "all"])
def test_labels_on_any_side(sides):
    for seed in SEEDS:
        matrix = random_matrix(seed)
        names = names_for(seed % 3, len(matrix))
        has = {side: side in sides or sides == "all" for side in ("left", "right", "above", "below")}
        rows = [list(row) for row in matrix]
        for name, row in zip(names, rows, strict=True):
            if has["left"]:
                row.insert(0, name)
            if has["right"]:
                row.append(name)
        labels = ["", *names] if has["left"] else names
        if has["above"]:
            rows.insert(0, labels)
        if has["below"]:
            rows.append(labels)
        check(as_text(rows), matrix, names)


BARE = {
    "savetxt": lambda matrix: saved_bytes(np.savetxt, matrix),
    "commas": as_text,
    "pandas": lambda matrix: pd.DataFrame(matrix).to_csv(),
    "pandas without index": lambda matrix: pd.DataFrame(matrix).to_csv(index=False),
    "pandas without header": lambda matrix: pd.DataFrame(matrix).to_csv(header=False),
    "lower": lambda matrix: as_text((row[: at + 1] for at, row in enumerate(matrix)), " "),
    "upper": lambda matrix: as_text((row[at:] for at, row in enumerate(matrix)), "\t"),
    "blank half": lambda matrix: lower_triangle(pd.DataFrame(matrix), -1).to_csv(header=False, index=False),
    "blank lower half": lambda matrix: lower_triangle(pd.DataFrame(matrix), -1).T.to_csv(
        header=False, index=False
    ),
    "count first": lambda matrix: f"{len(matrix)}\n{as_text(matrix, ' ')}",
    "PHYLIP": lambda matrix: (
        f"  {len(matrix)}\n" + as_text(([f"Taxon{at}   ", *row] for at, row in enumerate(matrix)), " ")
    ),
    "lower PHYLIP": lambda matrix: (
        f"{len(matrix)}\n" + as_text(([f"Taxon{at}", *row[:at]] for at, row in enumerate(matrix)), " ")
    ),
    "sheet": lambda matrix: as_sheet(pd.DataFrame(matrix), header=False, index=False),
    "JSON": lambda matrix: json.dumps(matrix.tolist()),
    "npy": lambda matrix: saved_bytes(np.save, matrix),
    "npz": lambda matrix: saved_bytes(sparse.save_npz, sparse.csr_array(matrix)),
    "mtx": lambda matrix: saved_bytes(scipy_io.mmwrite, sparse.coo_array(matrix)),
    "mat": lambda matrix: saved_bytes(scipy_io.savemat, {"W": matrix, "affine": np.eye(4), "tr": 2}),
    "subjects first": lambda matrix: saved_bytes(np.save, np.array([matrix * 0.5, matrix * 1.5, matrix])),
    "subjects last": lambda matrix: saved_bytes(
        scipy_io.savemat, {"fc": np.dstack([matrix * 0.5, matrix * 1.5, matrix])}
    ),
    "DataFrame": pd.DataFrame,
}


@pytest.mark.parametrize("form", BARE)
def test_bare_matrices(form):
    for seed in SEEDS:
        matrix = random_matrix(seed)
        if "pandas without" not in form or len(matrix) > 3:
            check(BARE[form](matrix), matrix)


@pytest.mark.parametrize("gap", ["", "NaN", "nan", "NA", "n/a", "Inf", "-inf", "-", "x", "#N/A", "None", "1"])
def test_any_spelling_of_the_diagonal(gap):
    for seed in SEEDS:
        matrix = random_matrix(seed)
        if gap == "1" and len(matrix) == 3:
            continue  # whole numbers in three rows of three are an edge list
        cells = matrix.astype(object)
        np.fill_diagonal(cells, gap)
        names = names_for(seed, len(matrix))
        separators = ",\t; " if len(matrix) > 3 else ",\t;"
        # An empty corner before weights that count up, as in `,0,1`, is also how pandas labels a matrix.
        counts_up = any(np.array_equal(matrix[0, 1:], np.arange(len(matrix) - 1) + start) for start in (0, 1))
        may_ask = [WHICH_LAYOUT, LABELS_OR_WEIGHTS] if gap == "" and counts_up else []
        check(as_text(cells, separators[seed % len(separators)]), matrix, range(len(matrix)), may_ask=may_ask)
        check(pd.DataFrame(cells, names, names).to_csv(), matrix, names)
        check(pd.DataFrame(cells, columns=names_for(0, len(matrix))).to_csv(index=False), matrix)


@pytest.mark.slow
@pytest.mark.parametrize(("gap", "where"), list(product(["", "NaN", "n/a"], [0, 2, -1])))
def test_missing_regions_stay_as_isolated_nodes(gap, where):
    for seed, size in enumerate((5, 6, 9, 24, 330)):
        matrix = random_matrix(seed, size)
        frame = pd.DataFrame(matrix + np.diag([np.nan if seed % 2 else 1] * size))
        frame.iloc[where] = frame.iloc[:, where] = np.nan
        matrix[where] = matrix[:, where] = 0
        names = names_for(seed, size)
        labelled = frame.set_axis(names).set_axis(names, axis=1)
        # Without labels, an empty first row and column are also what a table that starts at cell B2 has.
        may_ask = [MARGIN_OR_NODES] if gap == "" and where == 0 else []
        check(frame.to_csv(header=False, index=False, na_rep=gap), matrix, may_ask=may_ask)
        check(labelled.to_csv(na_rep=gap, sep="\t"), matrix, names)
        check(labelled.to_csv(na_rep=gap, index=False), matrix, names)
        check(labelled, matrix, names)
        check(frame.to_numpy(), matrix)
        if size < 10:
            # In a sheet, whole numbers from the cell B2 are taken to have a margin, with a note.
            options = {"header": False} if where == 0 and (matrix == matrix.round()).all() else {}
            content = as_sheet(frame, header=False, index=False, na_rep=gap, engine="openpyxl")
            check(content, matrix, may_ask=may_ask, **options)


def random_graph(seed, spaces=True):
    matrix = random_matrix(seed)
    names = names_for(seed, len(matrix), spaces)
    return nx.relabel_nodes(nx.from_numpy_array(matrix), dict(enumerate(names))), matrix, names


def through_igraph(kind, graph, folder):
    converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    converted.write(str(folder / "graph"), kind)
    return (folder / "graph").read_bytes()


def edge_frame(graph):
    return nx.to_pandas_edgelist(graph).sample(frac=1, random_state=0)


GRAPHS = {
    "GraphML": lambda graph: saved_bytes(lambda stream: nx.write_graphml(graph, stream)),
    "GEXF": lambda graph: saved_bytes(lambda stream: nx.write_gexf(graph, stream)),
    "GML": lambda graph: saved_bytes(lambda stream: nx.write_gml(graph, stream)),
    "Pajek": lambda graph: saved_bytes(lambda stream: nx.write_pajek(graph, stream)),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph)),
    "adjacency JSON": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "Cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
    "records": lambda graph: edge_frame(graph).to_json(orient="records"),
    "CSV": lambda graph: edge_frame(graph).to_csv(),
    "CSV without header": lambda graph: edge_frame(graph).to_csv(header=False, index=False),
    "CSV with totals": lambda graph: edge_frame(graph).to_csv(index=False) + f"Sum,,{graph.size('weight')}\n",
    "CSV with units": lambda graph: (
        edge_frame(graph).to_csv(index=False).replace("\n", "\n(id),(id),(mm)\n", 1)
    ),
    "CSV twice headed": lambda graph: "".join(
        edge_frame(graph)[start::2].to_csv(index=False) for start in (0, 1)
    ),
    "tuples": lambda graph: "\n".join(map(str, graph.edges(data="weight"))),
    "sheet": lambda graph: as_sheet(edge_frame(graph), index=False),
    "Parquet": lambda graph: saved_bytes(edge_frame(graph).to_parquet),
    "DataFrame": edge_frame,
}


@pytest.mark.parametrize("form", GRAPHS)
def test_graphs_from_networkx(form):
    for seed in SEEDS:
        graph, matrix, names = random_graph(seed)
        check(GRAPHS[form](graph), matrix, names)


@pytest.mark.parametrize("kind", ["graphml", "gml", "pajek", "ncol"])
def test_graphs_from_igraph_with_weights_of_any_size(kind, tmp_path):
    for seed in SEEDS:
        scale = 10.0 ** (seed % 5 * 7 - 14)
        graph, matrix, names = random_graph(seed * 5, spaces=kind != "ncol")
        nx.set_edge_attributes(
            graph, {(a, b): weight * scale for a, b, weight in graph.edges(data="weight")}, "weight"
        )
        check(through_igraph(kind, graph, tmp_path), matrix * scale, names if kind == "ncol" else None)


def as_metis(matrix):
    lines = [[cell for at in np.flatnonzero(row) for cell in (at + 1, row[at])] for row in matrix]
    return as_text([[len(matrix), np.count_nonzero(matrix) // 2, "001"], *lines], " ")


def test_metis_by_name_or_by_content():
    for seed in SEEDS:
        matrix = np.pad(np.ceil(random_matrix(seed)).astype(int), (seed % 2, seed % 3))  # isolated nodes
        check(as_metis(matrix), matrix, range(1, len(matrix) + 1), name=["g.graph", "g.txt"][seed % 2])


NEIGHBOURS = {
    "adjlist": lambda graph: "\n".join(nx.generate_adjlist(graph, ";")),
    "both ways": lambda graph: as_text([node, *graph[node]] for node in graph),
    "colons": lambda graph: "\n".join(f"{node}: {', '.join(graph[node])}" for node in graph),
    "in one cell": lambda graph: "name,friends\n" + as_text([node, "; ".join(graph[node])] for node in graph),
    "under a header": lambda graph: (
        pd.DataFrame(dict(enumerate([node, *graph[node]])) for node in graph)
        .add_prefix("friend")
        .to_csv(index=False)
    ),
}


@pytest.mark.parametrize("form", NEIGHBOURS)
def test_lists_of_neighbours(form):
    for seed in SEEDS:
        graph, matrix, names = random_graph(seed)
        if len(graph) > 4:
            # The same rows could be baskets, and the manual promises that neither is read unless it is named.
            check(NEIGHBOURS[form](graph), matrix > 0, names, may_ask=[WHICH_LAYOUT])
        check(NEIGHBOURS[form](graph), matrix > 0, names, layout="neighbours")


RECTANGLES = {
    "labelled": lambda frame: frame.to_csv(),
    "with a corner": lambda frame: frame.to_csv(index_label="name"),
    "header only": lambda frame: frame.to_csv(index=False, sep="\t"),
    "bare": lambda frame: frame.to_csv(index=False, header=False),
    "sheet": as_sheet,
    "npy": lambda frame: saved_bytes(np.save, frame.to_numpy()),
    "DataFrame": lambda frame: frame,
}


@pytest.mark.parametrize("form", RECTANGLES)
def test_two_mode_tables(form):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        height, width = [(9, 3), (4, 12), (30, 5), (12, 4)][seed % 4]
        cells = (random.random((height, width)) < 0.5) * random.integers(
            1, 2 + 3 * (seed % 3 == 0), (height, width)
        )
        frame = pd.DataFrame(
            cells, [f"p{at}" for at in range(height)], [f"club {chr(97 + at)}" for at in range(width)]
        )
        expected = np.block([[np.zeros((height, height)), cells], [cells.T, np.zeros((width, width))]])
        # Any rectangle of numbers could be a time series too.
        check(RECTANGLES[form](frame), expected, may_ask=[WHICH_LAYOUT])
        check(RECTANGLES[form](frame), expected, layout="two-mode")


SERIES = {
    "header": lambda frame: frame.to_csv(index=False),
    "row numbers": lambda frame: frame.to_csv(),
    "seconds": lambda frame: frame.set_axis(frame.index * 0.72).to_csv(index_label="time"),
    "dates": lambda frame: frame.set_axis(pd.date_range("2026-01-01", periods=len(frame))).to_csv(),
    "unnamed": lambda frame: pd.DataFrame(frame.to_numpy()).to_csv(index=False),
    "bare": lambda frame: saved_bytes(np.savetxt, frame.to_numpy(), fmt="%g"),
    "in rows": lambda frame: frame.T.to_csv(),
    "in rows without header": lambda frame: frame.T.to_csv(header=False),
    "bare in rows": lambda frame: frame.T.to_csv(header=False, index=False),
    "mat": lambda frame: saved_bytes(scipy_io.savemat, {"tc": frame.to_numpy().T}),
    "DataFrame": lambda frame: frame,
}
SERIES_WITHOUT_NAMES = ("unnamed", "bare", "bare in rows", "mat")


def ambiguities_of_series(form, values):
    """Return the questions that a time series in this form leaves open, once its layout is known."""
    length, count = values.shape
    questions = []
    # The values are noise, so without names only a much longer side shows which way time runs.
    if form in SERIES_WITHOUT_NAMES and length < 2 * count:
        questions.append(WHICH_SIDE)
    # pandas' short header `0,1,2` could be a time point, if the others are whole numbers as small as that.
    if form == "unnamed" and count <= 3 and values.dtype.kind == "i" and values.min() < count:
        questions.append(HEADER_OR_DATA)
    return questions


@pytest.mark.slow
@pytest.mark.parametrize("form", SERIES)
def test_time_series(form):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        count, length = [2, 3, 6, 40][seed % 4], [60, 150, 400][seed % 3]
        values = random.normal(size=(length, count)) + random.normal(size=(length, 1))
        values = [values.round(3), (values * 20).astype(int), (500 + values * 8).astype(int)][seed // 4 % 3]
        frame = pd.DataFrame(
            values, columns=[f"{tree}{at}" for at, tree in enumerate(["ash", "elm", "fir"] * 14)][:count]
        )
        expected = frame.corr().to_numpy() * (1 - np.eye(count))
        content, may_ask = SERIES[form](frame), ambiguities_of_series(form, values)
        # Any rectangle of numbers could be a two-mode table too.
        check(content, expected, may_ask=[WHICH_LAYOUT, *may_ask], negative="keep")
        check(content, expected, may_ask=may_ask, negative="keep", layout="time-series")


def test_edge_lists_of_numbers_open_without_a_question():
    """This holds however they are ordered, headed and weighted, as long as the table is not square."""
    for seed, header in product(SEEDS, [False, ["a", "b", "weight"], ["citing", "cited", "count"]]):
        graph = [
            nx.barabasi_albert_graph(40, 2, seed),
            nx.random_labeled_tree(30, seed=seed),
            nx.cycle_graph(9 + seed),
        ][seed % 3]
        nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 5 for edge in graph.edges}, "weight")
        frame = edge_frame(graph) if seed % 2 else nx.to_pandas_edgelist(graph)
        frame[["source", "target"]] += seed % 4 * 500
        ids = [node + seed % 4 * 500 for node in graph]
        matrix = nx.to_numpy_array(graph)
        assert is_graph(read(frame.to_csv(index=False, header=header)), matrix, ids)
        assert is_graph(
            read(frame.iloc[:, :2].to_csv(index=False, header=header and header[:2])), matrix > 0, ids
        )


@pytest.mark.parametrize("width", [2, 3])
def test_the_header_that_pandas_gives_unnamed_columns(width):
    for seed in SEEDS:
        graph, matrix, _ = random_graph(seed)
        rows = [
            (a + seed % 2, b + seed % 2, w) for a, b, w in nx.from_numpy_array(matrix).edges(data="weight")
        ]
        content = pd.DataFrame(rows).iloc[:, :width].to_csv(index=False)
        expected, ids = matrix if width == 3 else matrix > 0, np.arange(len(graph)) + seed % 2
        # The header is always a possible edge too: from node 0 to node 1, perhaps with a weight of 2.
        first_result, _ = outcomes_with_questions(partial(read, content))[0]
        # Where nothing sets the row apart from an edge, a note gives the option in place of a question.
        options = {"header": True} if has_note(first_result, "option 'header'") else {}
        check(content, expected, ids, may_ask=[HEADER_OR_DATA], **options)
