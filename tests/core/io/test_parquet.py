"""Parquet files and Arrow tables keep their ids, whatever type and place pandas or pyarrow gave them."""

import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import leidenscope as ls
from leidenscope.io import source
from leidenscope.io.formats.parquet import frame_from_arrow
from oracles import edges_of, named_file
from reading import is_graph, read, saved_bytes

LONG_ID = 610000000000000001
PATH = {"a-b": 1, "b-c": 2, "c-d": 3}


def parquet_of(columns, **options):
    return saved_bytes(lambda stream: parquet.write_table(pa.table(columns), stream, **options))


@pytest.mark.parametrize(
    ("first", "kind"),
    [(1, pa.int8()), (LONG_ID, pa.int64()), (2**63 + 1, pa.uint64()), (LONG_ID, pa.decimal128(20))],
)
def test_a_missing_end_changes_no_other_id(first, kind):
    ids = [first + step for step in range(5)]
    columns = {"source": pa.array(ids, kind), "target": pa.array([*ids[1:], None], kind)}
    network = read(parquet_of(columns))
    assert network.nodes.index.tolist() == list(map(str, ids))
    assert set(edges_of(network)) == {f"{id}-{id + 1}" for id in ids[:-1]}


@pytest.mark.parametrize("dtype", ["Int64", "int64[pyarrow]", "category"])
@pytest.mark.parametrize("index", [[], ["source", "target"], ["target"]])
def test_long_ids_with_a_gap_as_pandas_saves_them(dtype, index):
    ids = [LONG_ID + step for step in range(5)]
    frame = pd.DataFrame({"source": ids, "target": pd.array([*ids[1:], None], "Int64")}).astype(dtype)
    frame = frame.assign(weight=2.0)
    if index:
        frame = frame.set_index(index)
    assert edges_of(read(saved_bytes(frame.to_parquet))) == {f"{id}-{id + 1}": 2 for id in ids[:-1]}


@pytest.mark.parametrize("names", [("source", "target"), ("gene", "partner")])
@pytest.mark.parametrize("n_levels", [1, 2])
def test_the_ends_of_edges_may_stand_in_the_index(names, n_levels):
    frame = pd.DataFrame({names[0]: list("abc"), names[1]: list("bcd"), "weight": [1, 2, 3]})
    assert edges_of(read(saved_bytes(frame.set_index(list(names[:n_levels])).to_parquet))) == PATH


@pytest.mark.parametrize(
    "index", [pd.Index(["e1", "e2", "e3"], name="edge"), pd.Index([7, 3, 9]), range(2, 5)]
)
def test_an_index_that_only_labels_the_edges_is_left_out(index):
    frame = pd.DataFrame({"gene": list("abc"), "partner": list("bcd"), "weight": [1, 2, 3]}, index)
    assert edges_of(read(saved_bytes(frame.to_parquet))) == PATH


@pytest.mark.parametrize(
    "labels", [pd.Index(list("abc"), name="region"), pd.RangeIndex(1, 4), pd.RangeIndex(3)]
)
def test_a_matrix_keeps_its_labels(labels):
    matrix = np.array([[0, 1.5, 2], [1.5, 0, 0], [2, 0, 0]])
    assert is_graph(read(saved_bytes(pd.DataFrame(matrix, labels, labels).to_parquet)), matrix, labels)


@pytest.mark.parametrize(
    "kind", [pa.binary(), pa.large_binary(), pa.binary(1), pa.dictionary(pa.int32(), pa.binary())]
)
def test_binary_ids_become_text(kind):
    columns = {
        "source": pa.array([b"a", b"b", b"\xfe"], kind),
        "target": pa.array([b"b", b"\xfe", b"\xff"], kind),
    }
    assert set(edges_of(read(parquet_of(columns)))) == {"a-b", "b-fe", "fe-ff"}


def test_a_column_of_numbers_and_one_of_text_name_the_same_nodes():
    network = read(parquet_of({"source": [1, 2, 3], "target": ["2", "3", "x"]}))
    assert set(edges_of(network)) == {"1-2", "2-3", "3-x"}


def test_a_node_table_with_a_gap_among_long_ids():
    nodes = parquet_of({"id": [LONG_ID + 1, None, LONG_ID], "team": ["red", "none", "blue"]})
    network = read(f"source,target\n{LONG_ID},{LONG_ID + 1}\n", nodes=named_file("nodes.parquet", nodes))
    assert network.nodes["team"].to_dict() == {str(LONG_ID): "blue", str(LONG_ID + 1): "red"}


def test_cells_of_an_arrow_table_become_plain_values():
    columns = {
        "long": [LONG_ID, None],
        "short": [7, None],
        "coded": pa.array([LONG_ID, None]).dictionary_encode(),
        "lists": [[LONG_ID, None], []],
        "names": pa.array([[b"a"], None], pa.large_list(pa.binary())),
    }
    frame = frame_from_arrow(pa.table(columns))
    first = [frame[name].tolist()[0] for name in columns]
    assert first == [LONG_ID, 7, LONG_ID, [LONG_ID, None], ["a"]]
    assert list(map(type, first)) == [int, int, int, list, list]
    assert frame.iloc[1].isna().tolist() == [True, True, True, False, True]


@pytest.mark.parametrize(
    "options",
    [{"row_group_size": 2}, {"use_dictionary": False, "column_encoding": {"source": "DELTA_BYTE_ARRAY"}}],
)
def test_every_encoding_and_nested_columns_pass_the_check_of_size(options):
    columns = {
        "source": list("abc"),
        "target": pa.array(list("bcd"), pa.large_string()),
        "weight": [1, 2, 3],
        "tags.all": [["x", "y"], [], None],
        "origin": [{"study": "s", "year": 1}] * 3,
        "extra": pa.array([[("key", "value")]] * 3, pa.map_(pa.string(), pa.string())),
    }
    assert edges_of(read(parquet_of(columns, **options))) == PATH


def test_a_missing_pyarrow_is_named(monkeypatch):
    content = saved_bytes(pd.DataFrame({"source": [1], "target": [2]}).to_parquet)
    assert read(content).nodes.index.tolist() == ["1", "2"]
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ls.InputError, match="needs pyarrow"):
        read(content)


def test_the_limit_on_bytes_holds_for_the_unpacked_table(monkeypatch):
    content = saved_bytes(pd.DataFrame({"source": ["a" * 500] * 500, "target": "b"}).to_parquet)
    monkeypatch.setattr(source, "MAX_BYTES", 50_000)
    with pytest.raises(ls.InputError, match="unpacks to more than the limit"):
        read(content)
