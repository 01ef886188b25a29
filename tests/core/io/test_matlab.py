"""MATLAB files. Cells and structs mean the same in version 7 and in version 7.3."""

import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

import leidenscope as ls
from leidenscope.io import source
from matlab_files import version_7_3
from oracles import named_file
from reading import has_note, is_graph, read, saved_bytes

MATRIX = np.array([[0, 2, 0, 1.5], [2, 0, 3, 0], [0, 3, 0, 4], [1.5, 0, 4, 0]])
NAMES = ["ash", "elm", "fir", "Zoë"]


def cells(*rows):
    """Make a cell array, as `{a, b; c, d}` does in MATLAB."""
    array = np.empty((len(rows), len(rows[0])), object)
    for row, column in np.ndindex(array.shape):
        array[row, column] = rows[row][column]
    return array


def version_7(variables):
    return saved_bytes(scipy_io.savemat, variables, do_compression=True)


@pytest.fixture(params=[version_7, version_7_3])
def save(request):
    """Each way of saving variables in turn."""
    return request.param


@pytest.mark.parametrize(
    "wrap",
    [
        np.array,
        sparse.csc_array,
        lambda matrix: {"W": matrix},
        lambda matrix: {"fc": {"W": sparse.csc_array(matrix)}},
    ],
    ids=["dense", "sparse", "struct", "sparse in structs"],
)
def test_cells_are_subjects_counted_down_the_columns(save, wrap):
    scales = [[1, 3, 5], [2, 4, 6]]
    content = save({"C": cells(*([wrap(scale * MATRIX) for scale in row] for row in scales))})
    assert is_graph(read(content, "m.mat"), 3.5 * MATRIX)
    for subject in range(1, 7):
        assert is_graph(read(content, "m.mat", subject=subject), subject * MATRIX)


def test_an_array_of_structs_is_counted_down_the_columns():
    structs = np.empty((2, 2), [("W", object)])
    structs["W"] = cells([MATRIX, 3 * MATRIX], [2 * MATRIX, 4 * MATRIX])
    assert is_graph(read(version_7({"S": structs}), "m.mat", subject=2), 2 * MATRIX)


def test_a_matrix_deep_in_structs_and_single_cells(save):
    content = save({"a": {"b": {"c": cells([{"d": {"e": cells([MATRIX])}}])}}})
    assert is_graph(read(content, "m.mat", sheet="a.b.c.d.e"), MATRIX)


def test_nesting_beyond_the_limit_is_refused(save):
    value = MATRIX
    for _ in range(source.MAX_NESTING + 1):
        value = {"inner": value}
    with pytest.raises(ls.InputError, match="limit of 100 levels"):
        read(save({"outer": value}), "m.mat")


def test_structs_of_regions_give_the_same_node_columns(save):
    regions = cells(
        [{"name": name, "lobe": float(at // 2)} for at, name in enumerate(["ash", "elm", "fir", "oak"])]
    )
    nodes = read(save({"W": MATRIX, "roi": regions}), "m.mat").nodes
    assert nodes.to_dict("list") == {"label": ["ash", "elm", "fir", "oak"], "roi.lobe": ["0", "0", "1", "1"]}


def test_sparse_cells_too_large_for_a_stack_are_offered_one_by_one(save):
    size = 20_000
    first = sparse.csc_array(([2.0, 2.0], ([0, 1], [1, 0])), shape=(size, size))
    content = save({"C": cells([first, 3 * first])})
    with pytest.raises(ls.InputError) as error:
        read(content, "m.mat")
    assert list(error.value.answers) == ["C{1}", "C{2}"]
    assert read(content, "m.mat", sheet="C{2}").edges["weight"].tolist() == [6]


def test_a_large_sparse_logical_matrix_is_within_the_limit():
    ring = sparse.csc_array(sparse.eye(50_000, k=1, dtype=bool))
    assert read(version_7({"study": {"A": ring}}), "m.mat").n_edges == ring.nnz


def version_7_3_with_lists_as_cells(**variables):
    def with_cells(value):
        if isinstance(value, dict):
            return {field: with_cells(inner) for field, inner in value.items()}
        if not isinstance(value, list):
            return value
        return cells([with_cells(cell) for cell in value])

    return version_7_3(with_cells(variables))


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        sparse.csc_array(MATRIX),
        {"W": MATRIX},
        np.dstack([MATRIX * 0.5, MATRIX * 1.5]),
        [MATRIX, MATRIX],
    ],
)
def test_version_7_3_gives_the_matrix_with_its_labels_and_coordinates(matrix):
    points = np.arange(12.0).reshape(4, 3)
    network = read(
        version_7_3_with_lists_as_cells(fc=matrix, names=NAMES, xyz=points, study="pilot"), "m.mat"
    )
    assert is_graph(network, MATRIX)
    assert network.nodes["label"].tolist() == NAMES
    assert np.array_equal(network.nodes[["x", "y", "z"]], points)
    assert has_note(network, "Did not use 1 variable: 'study'")
    assert has_note(network, "', one of 4.")


@pytest.mark.parametrize(
    ("create", "message"),
    [
        (
            lambda group, name: group.create_dataset(name, (10**6, 10**6), float, chunks=(9, 9)),
            "limit of 1 GB",
        ),
        (
            lambda group, name: group.create_dataset(name, (4, 4), float, external=[("other", 0, 128)]),
            "other files",
        ),
    ],
)
def test_version_7_3_is_refused_if_it_is_too_large_or_refers_to_other_files(create, message):
    with pytest.raises(ls.InputError, match=message):
        read(version_7_3_with_lists_as_cells(W=create), "m.mat")


def test_a_stack_from_the_conn_toolbox_gives_the_mean_or_one_subject():
    stack = np.dstack([np.c_[MATRIX * scale + np.diag([np.nan] * 4), [9] * 4] for scale in (1, 2, 6)])
    content = saved_bytes(scipy_io.savemat, {"Z": stack, "names": np.array(NAMES, object)})
    assert is_graph(read(content, "m.mat"), 3 * MATRIX)
    preview = ls.preview_network(named_file("m.mat", content), subject="2")
    assert is_graph(preview.network, 2 * MATRIX)
    assert (preview.found["subject"], preview.choices["subject"]) == ("2", ("1", "2", "3"))
    with pytest.raises(ls.InputError, match="1 to 3"):
        read(content, "m.mat", subject=4)


def test_matlab_variables_give_names_coordinates_and_a_choice():
    points = np.arange(12.0).reshape(4, 3)
    variables = {"A": MATRIX, "B": 2 * MATRIX, "Names": np.array(list("wxyz"), object), "Coord": points}
    content = saved_bytes(scipy_io.savemat, variables)
    with pytest.raises(ls.InputError, match=r"'A', 'B'.*option 'sheet'"):
        read(content, "m.mat")
    network = read(content, "m.mat", sheet="B")
    assert network.edges["weight"].max() == 8
    assert network.nodes["label"].tolist() == list("wxyz")
    assert np.array_equal(network.nodes[["x", "y", "z"]], points)
