import doctest
import http.client
import os
import signal
import socket
import sys
from contextlib import closing
from urllib.parse import urlsplit

import psutil
import pytest

import leidenscope as ls
from driving import serving
from leidenscope_explorer.serving import notebook
from leidenscope_explorer.serving.server import Server
from leidenscope_explorer.serving.sharing import Listener, sharing_warning
from leidenscope_explorer.study.storage.store import Stores


def handshake(url, origin):
    """Return the status of a request for the websocket, from a page at `origin`."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    connection.request(
        "GET", "/ws", headers={**upgrade, "Sec-WebSocket-Key": "a" * 22 + "==", "Origin": origin}
    )
    return connection.getresponse().status


@pytest.mark.slow
def test_it_serves_loopback_only_survives_without_a_browser_and_stops_on_ctrl_c():
    headless = {
        name: value for name, value in os.environ.items() if not name.endswith(("DISPLAY", "BROWSER"))
    }
    options = ("--port", "0", "--allow-origin", "class.example:80")
    with serving("karate", options=options, env=headless) as server:
        if sys.platform == "linux":
            server.wait_for("No browser could be opened")
        listening = psutil.Process(server.process.pid).net_connections()
        assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}
        origins = (server.url.rstrip("/"), "http://class.example", "http://elsewhere.example")
        assert [handshake(server.url, origin) for origin in origins] == [101, 101, 403]
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
        assert server.output.endswith("Stopped.\n")


def test_the_example_of_explore_runs():
    failed, attempted = doctest.testmod(notebook)
    assert attempted and not failed


def test_a_busy_port_is_passed_over_unless_it_was_asked_for(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(ls.InputError, match=f"Port {port} is in use"):
            Listener.open("127.0.0.1", port)
        monkeypatch.setattr("leidenscope_explorer.serving.sharing._DEFAULT_PORTS", [port])
        with Listener.open("127.0.0.1", None).socket as free:
            assert free.getsockname()[1] != port


def test_sharing_says_what_it_exposes():
    shared = Listener(None, "0.0.0.0", 5006, ("127.0.0.1:5006", "teacher.example:5006"))
    assert sharing_warning(shared._replace(address="127.0.0.1"), "pupils.csv", False) == ""
    warning = sharing_warning(shared, "pupils.csv", False)
    for part in ("http://teacher.example:5006/", "download 'pupils.csv'", "not encrypted", "--password"):
        assert part in warning
    assert "knows the password" in sharing_warning(shared, "pupils.csv", True)


def test_a_browser_that_comes_during_start_up_is_served():
    listener = Listener.open("127.0.0.1", 0)
    early = http.client.HTTPConnection("127.0.0.1", listener.port, timeout=60)
    early.request("GET", "/liveness")
    server = Server(Stores(), None, listener)
    try:
        assert early.getresponse().status == 200
    finally:
        server.close()


@pytest.mark.parametrize(
    ("allowed", "origin"),
    [
        ("class.example:443", "https://class.example"),
        ("class.example", "https://class.example"),
        ("Class.EXAMPLE:08443", "https://class.example:8443"),
        ("Bücher.example", "http://xn--bcher-kva.example"),
    ],
)
def test_an_allowed_origin_matches_what_a_browser_sends(allowed, origin):
    listener = Listener.open("127.0.0.1", 0, [allowed])
    with closing(Server(Stores(), None, listener)):
        origins = (origin, "https://class.example:444", "https://elsewhere.example")
        assert [handshake(listener.url, each) for each in origins] == [101, 403, 403]


@pytest.mark.parametrize("origin", ["", "a:", "a:0", "a:70000", "a:1:2", "*.a", "a b", "a..b", "https://a"])
def test_an_origin_that_no_browser_could_send_is_refused(origin):
    with pytest.raises(ls.InputError, match="HOST or HOST:PORT"):
        Listener.open("127.0.0.1", 0, [origin])


@pytest.mark.parametrize("content", ["source,target", '{"visitor": "other"}'])
def test_a_password_may_be_the_name_of_a_file(content, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chalk").write_text(content)
    listener = Listener.open("127.0.0.1", 0)

    def log_in(password):
        connection = http.client.HTTPConnection("127.0.0.1", listener.port, timeout=60)
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        connection.request("POST", "/login", f"username=visitor&password={password}", form)
        response = connection.getresponse()
        return response.status, "user=" in response.getheader("Set-Cookie", "")

    with closing(Server(Stores(), None, listener, "chalk")):
        assert [log_in("chalk"), log_in("other")] == [(302, True), (302, False)]
