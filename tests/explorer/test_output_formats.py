"""The command line offers whatever the library's table of output formats holds."""

from leidenscope.io.writers import output_formats
from leidenscope.io.writers.output_formats import OUTPUT_FORMATS, OutputFormat
from leidenscope_explorer.cli import main


def test_the_help_names_every_format(capsys):
    main(["detect", "--help"])
    help_text = capsys.readouterr().out
    assert [format.ending for format in OUTPUT_FORMATS if f".{format.ending}," not in help_text] == []


def test_a_new_format_can_be_the_output(monkeypatch, tmp_path):
    hello = OutputFormat("hello", "Hello", "A greeting.", lambda export: b"hello")
    monkeypatch.setattr(output_formats, "OUTPUT_FORMATS", (*OUTPUT_FORMATS, hello))
    main(["detect", "karate", "--effort", "quick", "--output", str(tmp_path / "out.hello")])
    assert (tmp_path / "out.hello").read_text() == "hello"
