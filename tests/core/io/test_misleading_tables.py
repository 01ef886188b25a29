"""Tables whose first rows or columns suggest another graph than the one they hold."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from oracles import edges_of, named_file
from reading import is_graph, outcomes, read, saved_bytes

PAIRS = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (2, 3), (3, 4)]
NUMBERED = pd.DataFrame([(a, b, a + b + 0.5) for a, b in PAIRS], columns=["a", "b", "weight"])
NAMES = ["ash", "elm", "fir", "oak", "yew"]
MATRIX = np.zeros((5, 5))
MATRIX[NUMBERED.a, NUMBERED.b] = MATRIX[NUMBERED.b, NUMBERED.a] = NUMBERED.weight


def edges_between(names):
    """Return the edge list with these names in place of the numbers of its nodes."""
    return NUMBERED.assign(a=np.take(names, NUMBERED.a), b=np.take(names, NUMBERED.b))


def can_be_read_as(content, matrix, ids):
    """Whether the content gives this graph, at once or by some answer to a question."""
    return any(is_graph(network, matrix, ids) for network in outcomes(partial(read, content)))


@pytest.mark.parametrize("stem", ["V", "ROI ", "node", "gene_"])
@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("header", [False, ["seed", "partner", "weight"], ["node1", "node2", "weight"]])
@pytest.mark.parametrize("width", [2, 3])
def test_an_edge_between_nodes_that_are_called_like_columns_is_no_header(stem, start, header, width):
    names = [f"{stem}{start + at}" for at in range(5)]
    text = edges_between(names).iloc[:, :width].to_csv(index=False, header=header and header[:width])
    if width == 2 and header and header[0] == "seed":
        assert can_be_read_as(text, MATRIX > 0, names)
    else:
        assert is_graph(read(text), MATRIX if width == 3 else MATRIX > 0, names)


def test_a_column_of_subjects_before_the_ends_is_asked_about():
    text = edges_between(NAMES).assign(subject="s1")[["subject", "a", "b", "weight"]].to_csv(index=False)
    with pytest.raises(ls.InputError, match="could start in 'subject'"):
        read(text)
    assert can_be_read_as(text, MATRIX, NAMES)


def test_row_numbers_without_a_header_are_no_nodes():
    assert is_graph(read(edges_between(NAMES).to_csv(header=False)), MATRIX, NAMES)
    assert can_be_read_as(NUMBERED.to_csv(header=False), MATRIX, range(5))


def test_a_tree_that_lists_each_child_in_turn_opens_without_a_question():
    network = read("1 0 1\n2 0 2\n3 1 2\n4 1 3\n5 2 3\n6 2 4\n")
    assert edges_of(network) == {"0-1": 1, "0-2": 2, "1-3": 2, "1-4": 3, "2-5": 3, "2-6": 4}


def test_a_stacked_matrix_keeps_its_values():
    stacked = pd.DataFrame(MATRIX, NAMES, NAMES).stack()
    assert is_graph(read(stacked.to_csv()), MATRIX, NAMES)
    assert is_graph(read(stacked.reset_index().to_csv(index=False)), MATRIX, NAMES)
    assert is_graph(ls.as_network(stacked.reset_index()), MATRIX, NAMES)


def test_a_lone_column_of_correlations_is_the_weight():
    assert is_graph(
        read(edges_between(NAMES).to_csv(index=False, header=["roi_i", "roi_j", "r"])), MATRIX, NAMES
    )


def test_a_cross_table_of_numbered_nodes_is_not_shifted():
    table = pd.crosstab(NUMBERED.a, NUMBERED.b, NUMBERED.weight, aggfunc="sum").fillna(0)
    assert can_be_read_as(table.to_csv(), MATRIX, range(5))


@pytest.mark.parametrize("write", [" ".join, str])
def test_neighbours_in_one_cell(write):
    lists = {name: write([NAMES[at] for at in np.flatnonzero(MATRIX[NAMES.index(name)])]) for name in NAMES}
    assert can_be_read_as(pd.Series(lists).to_csv(), MATRIX > 0, NAMES)


def test_years_head_a_two_mode_table():
    text = "name,2001,2002\nash,1,1\nelm,1,0\nfir,0,1\noak,1,0\n"
    with pytest.raises(ls.InputError, match="two-mode"):
        read(text)
    expected = ["2001-ash", "2002-ash", "2001-elm", "2002-fir", "2001-oak"]
    assert edges_of(read(text, layout="two-mode")) == dict.fromkeys(expected, 1)


def test_time_series_under_atlas_codes_or_beside_text():
    random = np.random.default_rng(0)
    series = random.normal(size=(40, 4)) + random.normal(size=(40, 1))
    expected = np.corrcoef(series.T) * (1 - np.eye(4))
    codes, names = [1002, 1005, 2002, 2005], [f"ROI {at}" for at in range(4)]
    assert can_be_read_as(pd.DataFrame(series, columns=codes).to_csv(index=False), expected, codes)
    scans = pd.MultiIndex.from_product([["rest.nii"], [f"{at}[?]" for at in range(40)]], names=["File", "At"])
    assert can_be_read_as(pd.DataFrame(series, scans, names).to_csv(), expected, names)


def test_merged_cells_hold_for_each_of_their_rows():
    table = (
        edges_between(NAMES).set_axis(["source", "target", "weight"], axis=1).set_index(["source", "target"])
    )
    assert is_graph(read(saved_bytes(table.to_excel), "edges.xlsx"), MATRIX, NAMES)


def test_a_matrix_that_is_assigned_to_a_variable():
    rows = ";\n".join(" ".join(map(str, row)) for row in MATRIX)
    assert is_graph(read(f"A = [{rows}];\n"), MATRIX)


def test_lgl_is_refused_by_name():
    with pytest.raises(ls.InputError, match="LGL"):
        read("# ash\nelm 1\nfir 2\n# elm\nfir 3\n", "trees.lgl")


def test_names_in_numpys_commented_header_are_pointed_out():
    text = "\n".join(" ".join(map(str, row)) for row in MATRIX)
    assert "'# ash elm fir oak yew'. If it names the columns" in read(f"# {' '.join(NAMES)}\n{text}").notes[0]
    assert read(f"# made today\n{text}").notes == ()


def test_a_word_among_a_columns_numbers_is_pointed_out():
    table = named_file("nodes.csv", "id,height\nash,3.5\nelm,?\nfir,8\noak,12\nyew,2\n")
    network = read(edges_between(NAMES).to_csv(index=False), nodes=table)
    assert any("'height' is read as text, as it has '?'" in note for note in network.notes)
