"""Downloads from Netzschleuder are cached, and each failure is explained."""

import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import leidenscope as ls
from oracles import edges_of

NAME = "netzschleuder:budapest_connectome/male_20k"


@pytest.fixture(autouse=True)
def stop_server(monkeypatch, tmp_path):
    """Serve a stand-in for the catalogue on this computer, and yield a function that stops it.

    It has one network and a login page. A data set whose name is a number answers with that status.
    """
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("edges.csv", "# source, target, occurences\n0,2,5\n2,1,7\n")
        nodes = "".join(f'{at},region {at},"array([{at}. , -1.5])"\n' for at in range(4))
        archive.writestr("nodes.csv", "# index, dn_name, _pos\n" + nodes)
        archive.writestr("gprops.csv", "# prop_name, value\nname,x\n")
    pages = {
        "/net/budapest_connectome/files/male_20k.csv.zip": stream.getvalue(),
        "/net/portal/files/portal.csv.zip": b"<html>Log in</html>",
    }

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path.split("/")[2]
            error_status = int(name) if name.isdigit() else 404
            self.send_response(200 if self.path in pages else error_status)
            self.end_headers()
            self.wfile.write(pages.get(self.path, b""))

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    monkeypatch.setenv("LEIDENSCOPE_NETZSCHLEUDER", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("LEIDENSCOPE_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def stop():
        server.shutdown()
        server.server_close()

    yield stop
    stop()


def test_a_download_is_read_and_cached(stop_server):
    network = ls.read_network(NAME)
    assert edges_of(network) == {"0-2": 1, "1-2": 1}
    assert network.nodes.loc["3", ["label", "x", "y"]].tolist() == ["region 3", 3, -1.5]
    stop_server()
    assert ls.read_network(NAME).n_nodes == 4


def test_being_offline_is_explained(stop_server):
    stop_server()
    with pytest.raises(ls.InputError, match=r"offline.*male_20k\.csv\.zip"):
        ls.read_network(NAME)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("nothing", "404"),
        ("401", "restricted"),
        ("429", "too many requests"),
        ("503", "unavailable"),
        ("portal", "not a zip"),
        ("../x", "not a Netz"),
    ],
)
def test_failures_are_explained_and_not_cached(tmp_path, name, message):
    with pytest.raises(ls.InputError, match=message):
        ls.read_network(f"netzschleuder:{name}")
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
