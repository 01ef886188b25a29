"""The start and the rules in a workspace, which are checked both on saving and on opening.

A file that is written can therefore be opened, and a damaged one is refused before its rules are needed.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ...errors import InputError
from ...network import Network
from ...option_kinds import with_tuples
from ...rules.resolving import rules_of
from ...settings import OPTIONS, STEERING, Settings, plain_value


def storable_steering(settings: Mapping[str, Any], network: Network) -> dict[str, Any]:
    """Return the start and the rules among a workspace's settings, as values that JSON brings back unchanged.

    Nodes must be the network's. Columns are left for the search to check, as they come and go with the atlas.

    Raises:
        InputError: A value has the wrong form, or names a node that the network lacks.
    """
    storable = {}
    for name in (name for name in STEERING if name in settings):
        value = plain = settings[name]
        if name == "bounds" and value is not None:
            plain = OPTIONS[name].kind.checked(name, value)
        elif name != "start" or not isinstance(value, str):
            plain = plain_value(name, settings, network)
        # The explorer's address names a value by its digest, so one that needs no change keeps its spelling.
        storable[name] = value if plain is not None and _is_plain(value) else plain
    return storable


def read_steering(stored: Mapping[str, Any], network: Network) -> dict[str, Any]:
    """Return the start and the rules among the settings of a manifest, as they were saved."""
    with reported_as_damage():
        return storable_steering({name: with_tuples(value) for name, value in stored.items()}, network)


def check_rules(settings: Settings | None, network: Network) -> None:
    """Raise an `InputError` if a partition with these settings could not list its moves on this network."""
    if settings is not None and settings.is_steered:
        rules_of(network, settings)


@contextmanager
def reported_as_damage() -> Iterator[None]:
    """Turn an `InputError` about a stored option into one that says that the workspace is damaged."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"The workspace is damaged: a setting cannot be used. {error.message.statement}",
            code="damaged-workspace",
        ) from error


def _is_plain(value: Any) -> bool:
    """Whether it is made of nothing but tuples, texts, Python's own numbers and None."""
    if type(value) is tuple:
        return all(map(_is_plain, value))
    return value is None or type(value) in (str, int, float)
