"""A cable between a browser and a server on loopback, which a test can pull out or block."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Proxy:
    """Takes the server's port on 127.0.0.3. The browser's origin is rewritten, so the server sees its own."""

    def __init__(self, url):
        self._port = urlsplit(url).port
        self._listener = socket.create_server(("127.0.0.3", self._port))
        self.url = f"http://127.0.0.3:{self._port}/"
        self._sockets, self._is_plugged, self._flowing = [], True, threading.Event()
        self._flowing.set()
        threading.Thread(target=self._accept, daemon=True).start()

    def unplug(self):
        self._is_plugged = False
        while self._sockets:
            _end(self._sockets.pop())

    def block(self):
        """Nothing gets through, and nobody is told."""
        self._flowing.clear()

    def restore(self):
        self._is_plugged = True
        self._flowing.set()

    def close(self):
        self.unplug()
        self._flowing.set()
        _end(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                browser, _ = self._listener.accept()
                try:
                    if not self._is_plugged:
                        raise ConnectionRefusedError
                    server = socket.create_connection(("127.0.0.1", self._port))
                except OSError:
                    _end(browser)
                    continue
                self._sockets += [browser, server]
                for ends in ((browser, server), (server, browser)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, target):
        with suppress(OSError):
            while data := source.recv(2**16):
                self._flowing.wait()
                target.sendall(data.replace(b"Origin: http://127.0.0.3", b"Origin: http://127.0.0.1"))
        _end(source)
        _end(target)


def _end(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
