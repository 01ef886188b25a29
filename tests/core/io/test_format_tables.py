"""A new format needs only an entry in `INPUT_FORMATS` or `OUTPUT_FORMATS`."""

import gzip

import pytest

import leidenscope as ls
from leidenscope.io import input_formats
from leidenscope.io.formats.entry import InputFormat, starts_like
from leidenscope.io.formats.graph_records import GraphRecords
from leidenscope.io.writers import output_formats
from leidenscope.io.writers.output_formats import OutputFormat
from oracles import edges_of, named_file


def read_arrows(source, context):
    graph = GraphRecords()
    for line in source.data.decode().splitlines():
        graph.add_edge(*line.split(" -> "), {})
    return graph.listing(context)


def sizes_bytes(export):
    return " ".join(map(str, export.partition.sizes.tolist())).encode()


def add_input_format(monkeypatch, reader):
    *others, metis, table = input_formats.INPUT_FORMATS
    arrows = InputFormat("arrow list", starts_like(rb"\S+ -> "), reader)
    monkeypatch.setattr(input_formats, "INPUT_FORMATS", (*others, arrows, metis, table))


def add_output_format(monkeypatch, **needs):
    sizes = OutputFormat("sizes", "Sizes .sizes", "The size of each community.", sizes_bytes, **needs)
    monkeypatch.setattr(output_formats, "OUTPUT_FORMATS", (*output_formats.OUTPUT_FORMATS, sizes))


def test_a_new_input_format_gets_unpacking_decoding_options_and_its_name(monkeypatch):
    add_input_format(monkeypatch, read_arrows)
    content = gzip.compress("a -> Zoë\r\nZoë -> a\r\na -> b\r\n".encode("utf-16"))
    preview = ls.preview_network(named_file("download", content), repeats="count")
    assert preview.found["format"] == "arrow list"
    assert edges_of(preview.network) == {"Zoë-a": 2, "a-b": 1}


def test_a_reader_that_returns_none_passes_the_file_on(monkeypatch):
    add_input_format(monkeypatch, lambda source, context: None)
    preview = ls.preview_network(named_file("g", "a -> b\n"), source="column 1", target="column 3")
    assert preview.found["format"] == "edge list"


def test_binary_formats_come_before_any_that_needs_text():
    is_binary = [format.binary for format in input_formats.INPUT_FORMATS]
    assert is_binary == sorted(is_binary, reverse=True)


def test_a_new_output_format_is_written_and_named_in_the_error(karate, monkeypatch, tmp_path):
    add_output_format(monkeypatch)
    clubs = ls.read_partition("club", karate)
    ls.write_partition(clubs, tmp_path / "out.sizes")
    assert (tmp_path / "out.sizes").read_text() == "17 17"
    with pytest.raises(ls.InputError, match=r"Use one of: csv, xlsx, .*, sizes\."):
        ls.write_partition(clubs, tmp_path / "out.doc")


def test_a_new_output_format_can_demand_coordinates(karate, monkeypatch, tmp_path):
    add_output_format(monkeypatch, needs_coordinates=True)
    with pytest.raises(ls.InputError, match="Sizes needs x, y and z"):
        ls.write_partition(ls.read_partition("club", karate), tmp_path / "out.sizes")
