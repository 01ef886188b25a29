"""What Windows does differently: its line ends, and an encoding that is not UTF-8."""

import io
import os
import sys
import zipfile

import pytest

from leidenscope_explorer.cli import main


@pytest.fixture
def printed_on_windows(monkeypatch):
    """Returns a function that runs the command as on Windows, and returns the bytes that it printed."""

    def printed(*arguments):
        stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\r\n")
        with monkeypatch.context() as patch:
            patch.setattr(os, "linesep", "\r\n")
            patch.setattr(sys, "stdout", stream)
            main(list(map(str, arguments)))
        return stream.buffer.getvalue()

    return printed


def test_tables_have_the_same_line_ends_and_encoding_everywhere(printed_on_windows, tmp_path):
    network, table, workspace = (tmp_path / name for name in ("edges.csv", "sweep.csv", "all.leidenscope"))
    network.write_bytes("source,target\n北,南\n南,Zoë\nZoë,北\n".encode())
    swept = printed_on_windows("sweep", network, "--resolutions", "1,2")
    assert swept.count(b"\n") == 3 and b"\r" not in swept
    printed_on_windows("sweep", network, "--resolutions", "1,2", "--output", table)
    assert table.read_bytes() == swept
    found = printed_on_windows("detect", network)
    assert "北,0\n".encode() in found and b"\r" not in found
    printed_on_windows("detect", network, "--output", workspace)
    with zipfile.ZipFile(workspace) as archive:
        tables = [archive.read(name) for name in archive.namelist() if name.endswith(".csv")]
    assert tables and not any(b"\r" in each for each in tables)
