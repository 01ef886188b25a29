"""Which address the explorer listens on, and who may reach it."""

import errno
import ipaddress
import re
import socket
from collections.abc import Sequence
from typing import NamedTuple

import leidenscope as ls

_USUAL_PORTS = range(5006, 5026)
_HTTP_PORT, _HTTPS_PORT = 80, 443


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
        more_origins = [_checked_origin(origin) for origin in more_origins]
        bound = _bind(host, port)
        address, port = bound.getsockname()
        origins = [f"{name}:{port}" for name in dict.fromkeys(_names_of(host.lower(), address))]
        return Listener(bound, address, port, (*origins, *more_origins))

    @property
    def url(self) -> str:
        return f"http://{self.origins[0]}/"

    @property
    def websocket_origins(self) -> list[str]:
        """The origins as Bokeh needs them.

        A browser leaves the usual port out of a page's origin, and Bokeh then assumes 80, even for https.
        """
        secure = f":{_HTTPS_PORT}"
        portless = (origin.removesuffix(secure) for origin in self.origins if origin.endswith(secure))
        return [*self.origins, *(f"{name}:{_HTTP_PORT}" for name in portless)]

    @property
    def is_private(self) -> bool:
        return ipaddress.ip_address(self.address).is_loopback


def _checked_origin(origin: str) -> str:
    """Spell HOST or HOST:PORT as a browser does: in lower case, in ASCII, and with no leading zeros."""
    refusal = ls.InputError(f"Write --allow-origin as HOST or HOST:PORT, not {origin!r}.")
    name, colon, port = origin.partition(":")
    try:
        name = name.encode("idna").decode().lower()
    except UnicodeError as error:
        raise refusal from error
    if not re.fullmatch(r"[\w.-]+", name):
        raise refusal
    if not colon:
        return name
    if not (port.isdecimal() and 0 < int(port) < 2**16):
        raise refusal
    return f"{name}:{int(port)}"


def _address_of(origin: str) -> str:
    name, _, port = origin.partition(":")
    return f"https://{name}/" if port == str(_HTTPS_PORT) else f"http://{origin}/"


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
        _address_of(origin) for origin in listener.origins if not origin.startswith(("127.", "localhost"))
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
