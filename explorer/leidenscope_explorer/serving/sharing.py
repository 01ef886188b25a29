"""Which address the explorer listens on, and who may reach it."""

import errno
import ipaddress
import socket
from collections.abc import Sequence
from typing import NamedTuple

import leidenscope as ls

_USUAL_PORTS = range(5006, 5026)


class Listener(NamedTuple):
    """`origins` are the HOST:PORT pairs of the only pages that may open a websocket."""

    socket: socket.socket
    address: str
    port: int
    origins: tuple[str, ...]

    @staticmethod
    def open(host: str, port: int | None, more_origins: Sequence[str] = ()) -> "Listener":
        """Without a port, takes the first free one."""
        if port is not None and not 0 <= port < 2**16:
            raise ls.InputError(f"A port is a number up to 65535, not {port}.")
        for origin in more_origins:
            name, _, number = origin.partition(":")
            if not name or "*" in name or "/" in origin or not (number or "0").isdecimal():
                raise ls.InputError(f"Write --allow-origin as HOST or HOST:PORT, not {origin!r}.")
        bound = _bind(host, port)
        address, port = bound.getsockname()
        origins = [f"{name}:{port}" for name in dict.fromkeys(_names_of(host, address))]
        return Listener(bound, address, port, (*origins, *more_origins))

    @property
    def url(self) -> str:
        return f"http://{self.origins[0]}/"

    @property
    def is_private(self) -> bool:
        return ipaddress.ip_address(self.address).is_loopback


def _bind(host: str, port: int | None) -> socket.socket:
    for candidate in [*_USUAL_PORTS, 0] if port is None else [port]:
        try:
            return socket.create_server((host, candidate))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise ls.InputError(
                    f"Cannot listen on {host}:{candidate}. --host needs an IPv4 address of this computer, "
                    "and --port a number from 1024."
                ) from error
    raise ls.InputError(f"Port {port} is in use. Choose another, or leave out --port to get a free one.")


def _names_of(host: str, address: str) -> list[str]:
    if address == "127.0.0.1":
        return [address, "localhost"]
    if address != "0.0.0.0":
        return [host, address]
    import psutil

    interfaces = psutil.net_if_addrs().values()
    addresses = [
        entry.address for entries in interfaces for entry in entries if entry.family == socket.AF_INET
    ]
    name = socket.gethostname().lower()
    return ["127.0.0.1", "localhost", *addresses, name, f"{name.split('.')[0]}.local"]


def exposure(listener: Listener, title: str, has_password: bool) -> str:
    """What sharing lays open; empty on loopback."""
    if listener.is_private:
        return ""
    addresses = [
        f"http://{origin}/" for origin in listener.origins if not origin.startswith(("127.", "localhost"))
    ]
    who = "Anyone who knows the password" if has_password else "Anyone who can reach this computer"
    return "\n".join(
        [
            f"Shared at {', '.join(addresses)}",
            f"{who} can see and download {title!r}, upload files and use this computer's processors.",
            "Visitors cannot read other files here, or each other's uploads. Traffic is not encrypted.",
            *([] if has_password else ["Add --password to keep strangers out."]),
        ]
    )
