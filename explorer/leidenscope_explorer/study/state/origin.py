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


class Upload(NamedTuple):
    """A file that a visitor sent. Its name is only ever shown, never opened."""

    name: str
    content: bytes

    def open(self) -> io.BytesIO:
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


@dataclass(frozen=True)
class Origin:
    kind: Literal["example", "file", "workspace", "memory"]
    name: str
    options: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def of_argument(argument: str, options: Mapping[str, Any]) -> "Origin":
        """A command's FILE, where an example's name stands for the example unless such a file exists."""
        if argument not in EXAMPLES or os.path.exists(argument):
            return Origin("file", argument, options)
        if unusable := options.keys() - {"weight", "negative", "keep_strongest", "atlas"}:
            raise ls.InputError(
                f"--{min(unusable).replace('_', '-')} is for files, and {argument} is an example."
            )
        return Origin("example", argument, options)

    @staticmethod
    def of_example(name: str, parameters: Mapping[str, Any]) -> "Origin":
        """Without the usual values, so that one network has one origin."""
        usual = EXAMPLES[name].defaults()
        return Origin(
            "example", name, {key: value for key, value in parameters.items() if value != usual[key]}
        )

    @property
    def is_linkable(self) -> bool:
        return self.kind == "example" and self.options.keys() <= EXAMPLES[self.name].parameters.keys()

    @property
    def title(self) -> str:
        if self.kind == "example":
            return EXAMPLES[self.name].title
        return self.name if self.name.startswith("netzschleuder:") else Path(self.name).name

    def without(self, *names: str) -> "Origin":
        return replace(
            self, options={name: value for name, value in self.options.items() if name not in names}
        )

    def load(self) -> ls.Network:
        if self.kind == "file":
            return ls.read_network(self.name, **self.options)
        parameters, rules = self._example_options()
        if address := EXAMPLES[self.name].address:
            return ls.read_network(address, **rules)
        return ls.as_network(ls.load_example(self.name, **parameters), **rules)

    def code(self, adjustable: Adjustable, adjustments: Adjustments) -> str:
        """An expression for the network. Files go by their names alone, as visitors must not see paths."""
        chosen = adjustments.chosen()
        if self.kind == "workspace":
            return call(f"ls.Workspace.open({self.title!r}).adjusted", "", chosen)
        if self.kind == "file":
            nodes = {"nodes": Path(self.options["nodes"]).name} if "nodes" in self.options else {}
            listing = adjustable.listing
            if adjustable.rules.weight is None and listing.values is not None and not listing.is_matrix:
                chosen.setdefault("keep_strongest", 100)  # or else the weights would not even be read
            return call("ls.read_network", repr(self.title), {**self.options, **nodes, **chosen})
        chosen.pop("negative", None)
        if adjustments.negative != adjustable.untouched.negative:
            chosen["negative"] = adjustments.negative
        if self.kind == "memory":
            return call("ls.as_network", "graph", chosen)
        parameters, rules = self._example_options()
        rules |= chosen
        if address := EXAMPLES[self.name].address:
            return call("ls.read_network", repr(address), rules)
        example = call("ls.load_example", repr(self.name), parameters)
        return call("ls.as_network", example, rules) if rules else example

    def _example_options(self) -> tuple[dict[str, Any], dict[str, Any]]:
        known = EXAMPLES[self.name].parameters
        parameters = {name: value for name, value in self.options.items() if name in known}
        return parameters, {name: value for name, value in self.options.items() if name not in known}


def call(function: str, first: str, options: Mapping[str, Any]) -> str:
    arguments = [first, *(f"{name}={value!r}" for name, value in options.items())]
    return f"{function}({', '.join(filter(None, arguments))})"
