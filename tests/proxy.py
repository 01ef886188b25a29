"""A connection between a browser and a server on loopback, which a test can break or stall."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Proxy:
    """Forwards the server's port on 127.0.0.3 to the server on 127.0.0.1. Point the browser at `url`.

    The browser's Origin header is rewritten, so that the server sees its own.
    """

    def __init__(self, url):
        self._port = urlsplit(url).port
        self._listener = socket.create_server(("127.0.0.3", self._port))
        self.url = f"http://127.0.0.3:{self._port}/"
        self._sockets, self._is_plugged = [], True
        self._flowing = threading.Event()  # data is held back while this is not set
        self._flowing.set()
        threading.Thread(target=self._accept, daemon=True).start()

    def unplug(self):
        """Close every connection and refuse new ones, so that both sides notice at once."""
        self._is_plugged = False
        while self._sockets:
            _close_socket(self._sockets.pop())

    def block(self):
        """Hold back all data but keep the connections open, so that neither side is told."""
        self._flowing.clear()

    def restore(self):
        """Undo `unplug` or `block`."""
        self._is_plugged = True
        self._flowing.set()

    def close(self):
        self.unplug()
        self._flowing.set()
        _close_socket(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                browser, _ = self._listener.accept()
                try:
                    if not self._is_plugged:
                        raise ConnectionRefusedError
                    server = socket.create_connection(("127.0.0.1", self._port))
                except OSError:
                    _close_socket(browser)
                    continue
                self._sockets += [browser, server]
                for ends in ((browser, server), (server, browser)):
                    threading.Thread(target=self._forward, args=ends, daemon=True).start()

    def _forward(self, source, target):
        with suppress(OSError):
            while data := source.recv(2**16):
                self._flowing.wait()
                target.sendall(data.replace(b"Origin: http://127.0.0.3", b"Origin: http://127.0.0.1"))
        _close_socket(source)
        _close_socket(target)


def _close_socket(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
