"""The versions of the workspace format.

A file gets the oldest version that can hold it, so that earlier releases open as many files as possible.
Each option of `detect` declares the first version that knows it.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from ...option_kinds import AUTO
from ...settings import OPTIONS

_FIRST_VERSION = 1
_FIRST_WITH_NEGATIVE_WEIGHTS = _FIRST_WITH_INPUT = 2
_FIRST_WITH_AUTO = 3
NEWEST_VERSION = max(_FIRST_WITH_AUTO, *(option.format for option in OPTIONS.values()))


def oldest_version(all_settings: Iterable[Mapping[str, Any]], *, signed: bool, has_input: bool) -> int:
    """Return the oldest version that can hold these settings, and any negative weights or stored input."""
    needed = [_FIRST_VERSION]
    if signed:
        needed.append(_FIRST_WITH_NEGATIVE_WEIGHTS)
    if has_input:
        needed.append(_FIRST_WITH_INPUT)
    later_options = {name: option for name, option in OPTIONS.items() if option.format > _FIRST_VERSION}
    for settings in all_settings:
        if settings.get("resolution") == AUTO:
            needed.append(_FIRST_WITH_AUTO)
        for name, option in later_options.items():
            if not _is_default(settings.get(name, option.default), option.default):
                needed.append(option.format)
    return max(needed)


def settings_known_to(version: int, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out the later options, which are at their defaults and which an earlier release would refuse."""
    later = {name for name, option in OPTIONS.items() if option.format > version}
    return {name: value for name, value in settings.items() if name not in later}


def with_later_defaults(settings: dict[str, Any]) -> dict[str, Any]:
    """Put back the options that were left out of complete settings. Partial settings stay as they are."""
    # The explorer stores no effort among its settings, and they still count as complete.
    defaults = {name: option.default for name, option in OPTIONS.items() if name != "effort"}
    # A version may gain options, so only those of the first show whether the settings were complete.
    were_complete = settings_known_to(_FIRST_VERSION, defaults).keys() <= settings.keys()
    return defaults | settings if were_complete else settings


def _is_default(value: Any, default: Any) -> bool:
    return value is None if default is None else bool(value == default)
