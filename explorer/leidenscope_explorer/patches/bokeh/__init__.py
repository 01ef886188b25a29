"""Reliances on Bokeh's internals. Those in the browser are in the scripts beside this file.

Pin: bokeh>=3.9,<3.10
"""

import logging
import warnings
from typing import Any

from bokeh.model import Model
from bokeh.models import Plot


def copy_figure(figure: Plot) -> Any:
    """Return a copy of a figure and of every model in it, with new ids, so that another page can show it.

    Bokeh's `clone` is shallow, and it calls the constructor of `figure`, which adds a second pair of axes.
    A plain `Plot` would add none, but the dark theme knows a figure only by the name of its class.

    Relies on: `Model.__new__` giving out the id, and a `figure` needing only the constructor of `Plot`.
    Remove when: Bokeh can make a deep copy of a figure.
    """
    return _deep_copy(figure, {})


def _deep_copy(value: Any, copies: dict[str, Model]) -> Any:
    """Copy a property's value. `copies` holds the models that are already copied, by their original ids."""
    if isinstance(value, list):
        return [_deep_copy(each, copies) for each in value]
    if isinstance(value, dict):
        return {key: _deep_copy(each, copies) for key, each in value.items()}
    if not isinstance(value, Model):
        return value
    if value.id not in copies:
        given = {name: getattr(value, name) for name in value.properties_with_values(include_defaults=False)}
        copy = copies[value.id] = type(value).__new__(type(value))
        initialized_as = Plot if isinstance(value, Plot) else type(value)
        initialized_as.__init__(copy, **_deep_copy(given, copies))
    return copies[value.id]


def silence_harmless_warnings() -> None:
    """Keep two warnings about normal events out of the user's terminal.

    Bokeh logs one for every message to a page that has just closed. It gives the other at the first click on
    a button that was added after loading, because the browser describes that button to the server again.

    Relies on: the name of the websocket's logger, and the text of the second warning.
    Remove when: Bokeh warns of neither.
    """
    logging.getLogger("bokeh.server.views.ws").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", "reference already known")
