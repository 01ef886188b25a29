"""Where a network came from: enough to load it again, and to write the code that does."""

import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

import leidenscope as ls
from leidenscope.io.adjusting import Adjustable, Adjustments

from .examples import EXAMPLES

_OPTIONS_FOR_EXAMPLES = {"weight", "negative", "keep_strongest", "atlas"}  # the others are about files


class Upload(NamedTuple):
    """A file that a visitor sent. Its name is only ever shown, never opened."""

    name: str
    content: bytes

    def open(self) -> io.BytesIO:
        """Return the content as a stream. It carries the name, from which the library tells the format."""
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


@dataclass(frozen=True)
class NetworkOrigin:
    """Where a network came from. Autosaved files store these fields by name, so the names must not change.

    Attributes:
        kind: An example, a network file, a workspace file, or an object that was passed to `explore`.
        name: The example's key in `EXAMPLES`, the file's path or name, or a title for the object.
        options: The options that it was read with, and an example's parameters.
    """

    kind: Literal["example", "file", "workspace", "memory"]
    name: str
    options: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def of_argument(argument: str, options: Mapping[str, Any]) -> "NetworkOrigin":
        """Return the origin for a command's FILE. That may be an example's name, unless a file has it too."""
        if argument not in EXAMPLES or os.path.exists(argument):
            return NetworkOrigin("file", argument, options)
        if unusable := options.keys() - _OPTIONS_FOR_EXAMPLES:
            flag = "--" + min(unusable).replace("_", "-")
            raise ls.InputError(f"{flag} is for files, and {argument} is an example.")
        return NetworkOrigin("example", argument, options)

    @staticmethod
    def of_example(name: str, parameters: Mapping[str, Any]) -> "NetworkOrigin":
        """Return an example's origin. Default values are left out, so that one network has one origin."""
        defaults = EXAMPLES[name].defaults()
        changed = {key: value for key, value in parameters.items() if value != defaults[key]}
        return NetworkOrigin("example", name, changed)

    @property
    def is_linkable(self) -> bool:
        """Whether an address can describe it in full: it is an example with no options but its parameters."""
        return self.kind == "example" and self.options.keys() <= EXAMPLES[self.name].parameters.keys()

    @property
    def title(self) -> str:
        """What the page calls the network. A file goes by its name, without its folder."""
        if self.kind == "example":
            return EXAMPLES[self.name].title
        return self.name if self.name.startswith("netzschleuder:") else Path(self.name).name

    def without(self, *names: str) -> "NetworkOrigin":
        """Return a copy without these options."""
        options = {name: value for name, value in self.options.items() if name not in names}
        return replace(self, options=options)

    def load(self) -> ls.Network:
        """Read the file, or load the example. The other kinds cannot be loaded from their origin."""
        if self.kind == "file":
            return ls.read_network(self.name, **self.options)
        parameters, reading_options = self._split_example_options()
        if download := EXAMPLES[self.name].download:
            return ls.read_network(download, **reading_options)
        return ls.as_network(ls.load_example(self.name, **parameters), **reading_options)

    def python_expression(self, adjustable: Adjustable, adjustments: Adjustments) -> str:
        """Return code that loads the network with these adjustments, such as "ls.load_example('karate')".

        Files go by their names alone, as visitors must not see paths.
        """
        chosen = adjustments.non_default()
        if self.kind == "workspace":
            return format_call(f"ls.Workspace.open({self.title!r}).adjusted", "", chosen)
        if self.kind == "file":
            nodes = {"nodes": Path(self.options["nodes"]).name} if "nodes" in self.options else {}
            listing = adjustable.listing
            if (
                adjustable.build_options.weight is None
                and listing.values is not None
                and not listing.is_matrix
            ):
                chosen.setdefault("keep_strongest", 100)  # or else the weights would not even be read
            return format_call("ls.read_network", repr(self.title), {**self.options, **nodes, **chosen})
        # For `as_network`, the default for negative weights depends on what it is given.
        chosen.pop("negative", None)
        if adjustments.negative != adjustable.default_adjustments.negative:
            chosen["negative"] = adjustments.negative
        if self.kind == "memory":
            return format_call("ls.as_network", "graph", chosen)
        parameters, reading_options = self._split_example_options()
        reading_options |= chosen
        if download := EXAMPLES[self.name].download:
            return format_call("ls.read_network", repr(download), reading_options)
        example = format_call("ls.load_example", repr(self.name), parameters)
        return format_call("ls.as_network", example, reading_options) if reading_options else example

    def _split_example_options(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the example's parameters, and the other options."""
        known = EXAMPLES[self.name].parameters
        parameters = {name: value for name, value in self.options.items() if name in known}
        return parameters, {name: value for name, value in self.options.items() if name not in known}


def format_call(function: str, first_argument: str, options: Mapping[str, Any]) -> str:
    """Write a call as Python code. The first argument is code already, and may be empty.

    >>> format_call("ls.detect", "network", {"effort": "quick"})
    "ls.detect(network, effort='quick')"
    """
    arguments = [first_argument, *(f"{name}={value!r}" for name, value in options.items())]
    return f"{function}({', '.join(filter(None, arguments))})"
