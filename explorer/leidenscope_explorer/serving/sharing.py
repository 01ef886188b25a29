"""Which address the explorer listens on, and who may reach it."""

import errno
import ipaddress
import re
import socket
from collections.abc import Sequence
from typing import NamedTuple

import leidenscope as ls

_DEFAULT_PORTS = range(5006, 5026)
_HTTP_PORT, _HTTPS_PORT = 80, 443
_MAX_PORT = 65535


class Listener(NamedTuple):
    """A socket that is already listening, so that a browser which comes before the server is ready can wait.

    `origins` are the HOST:PORT pairs of the only pages that may open a websocket. The first is the one that
    is shown to the user.
    """

    socket: socket.socket
    address: str
    port: int
    origins: tuple[str, ...]

    @staticmethod
    def open(host: str, port: int | None, extra_origins: Sequence[str] = ()) -> "Listener":
        """Listen on this host and port. Without a port, take the first free one."""
        if port is not None and not 0 <= port <= _MAX_PORT:
            raise ls.InputError(f"A port is a number up to 65535, not {port}.")
        extra_origins = [_normalize_origin(origin) for origin in extra_origins]
        bound = _bind(host, port)
        address, port = bound.getsockname()
        origins = [f"{name}:{port}" for name in dict.fromkeys(_host_names(host.lower(), address))]
        return Listener(bound, address, port, (*origins, *extra_origins))

    @property
    def url(self) -> str:
        """The address at which to open the page on this computer."""
        return f"http://{self.origins[0]}/"

    @property
    def websocket_origins(self) -> list[str]:
        """The origins as Bokeh needs them.

        A browser leaves the default port out of a page's origin, and Bokeh then assumes 80, even for https.
        """
        secure = f":{_HTTPS_PORT}"
        portless = (origin.removesuffix(secure) for origin in self.origins if origin.endswith(secure))
        return [*self.origins, *(f"{name}:{_HTTP_PORT}" for name in portless)]

    @property
    def is_private(self) -> bool:
        """Whether only this computer can connect."""
        return ipaddress.ip_address(self.address).is_loopback


def _normalize_origin(origin: str) -> str:
    """Spell HOST or HOST:PORT as a browser does: in lower case, in ASCII, and with no leading zeros."""
    invalid = ls.InputError(f"Write --allow-origin as HOST or HOST:PORT, not {origin!r}.")
    name, colon, port = origin.partition(":")
    try:
        name = name.encode("idna").decode().lower()
    except UnicodeError as error:
        raise invalid from error
    if not re.fullmatch(r"[\w.-]+", name):
        raise invalid
    if not colon:
        return name
    if not (port.isdecimal() and 0 < int(port) <= _MAX_PORT):
        raise invalid
    return f"{name}:{int(port)}"


def _url_of(origin: str) -> str:
    name, _, port = origin.partition(":")
    return f"https://{name}/" if port == str(_HTTPS_PORT) else f"http://{origin}/"


def _bind(host: str, port: int | None) -> socket.socket:
    """Return a listening socket. Without a port, try the default ones, and then any that is free."""
    for candidate in [*_DEFAULT_PORTS, 0] if port is None else [port]:
        try:
            return socket.create_server((host, candidate))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise ls.InputError(
                    f"Cannot listen on {host}:{candidate}. --host needs an IPv4 address of this computer, "
                    "and --port a number from 1024."
                ) from error
    raise ls.InputError(f"Port {port} is in use. Choose another, or leave out --port to get a free one.")


def _host_names(host: str, address: str) -> list[str]:
    """Return the host names and addresses under which a browser can reach a socket bound to `address`."""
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


def sharing_warning(listener: Listener, title: str, has_password: bool) -> str:
    """Return the text that says who else can reach the explorer and what they can do. It may be empty."""
    if listener.is_private:
        return ""
    addresses = [
        _url_of(origin) for origin in listener.origins if not origin.startswith(("127.", "localhost"))
    ]
    who = "Anyone who knows the password" if has_password else "Anyone who can reach this computer"
    lines = [
        f"Shared at {', '.join(addresses)}",
        f"{who} can see and download {title!r}, upload files and use this computer's processors.",
        "Visitors cannot read other files here, or each other's uploads. Traffic is not encrypted.",
    ]
    if not has_password:
        lines.append("Add --password to keep strangers out.")
    return "\n".join(lines)
