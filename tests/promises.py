"""Lists all that a user's program may rely on, such as names, arguments, columns and flags.

Each line is one promise, for example "detect(seed) is 0 by default". A release stores the output of this
script in `tests/stored`, and `test_releases.py` checks that no stored line has gone. The wording of the lines
must therefore not change.
"""

import contextlib
import inspect
import io
import json
import re
import typing

import leidenscope as ls
from leidenscope_explorer import explore
from leidenscope_explorer.cli import app, main


def promises():
    """Yield every promise that the code makes at the moment."""
    network = ls.load_example("karate")
    partition = ls.detect(network, effort="quick")
    for name in ls.__all__:
        yield from _promises_of_name(name, getattr(ls, name))
    yield from _promises_of_signature("explore", explore)
    tables = {
        "edges": ls.load_example("les_miserables").edges,
        "to_frame": partition.to_frame(),
        "trace": partition.trace,
        "sweep": ls.sweep_resolution(network, [1], reference="club", seeds=2),
        "brain": ls.load_example("brain").nodes,
    }
    for name, table in tables.items():
        yield from (f"{name} column {position}: {column}" for position, column in enumerate(table.columns))
    yield from (f"settings: {name}" for name in partition.settings)
    for command in ("", *(name for name in app if not name.startswith("-"))):
        flags = re.findall(r"--[a-z][a-z-]+", _command_output(*command.split(), "--help"))
        yield from (f"leidenscope {command} {flag}".replace("  ", " ") for flag in sorted(set(flags)))
    for command, *flags in (["info"], ["detect"], ["exact", "--min-size", "15"]):
        printed = json.loads(_command_output(command, "karate", "--json", *flags))
        yield from (f"leidenscope {command} --json: {key}" for key in printed)


def _command_output(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()):
        main(arguments)
    return output.getvalue()


def _promises_of_name(name, value):
    """Yield the promises of a public function or class. "adjustable" is only for the explorer's use."""
    if not inspect.isclass(value):
        yield from _promises_of_signature(name, value)
        return
    yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:])
    for member in sorted({*vars(value), *getattr(value, "__dataclass_fields__", ())}):
        if not member.startswith("_") and member != "adjustable":
            yield f"{name}.{member}"
            if inspect.isroutine(method := getattr(value, member, None)) and callable(method):
                yield from _promises_of_signature(f"{name}.{member}", method)
    if value is ls.Workspace:
        yield from (line for line in _promises_of_signature(name, value) if "adjustable" not in line)


def _promises_of_signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = [
        parameter.name
        for parameter in parameters
        if parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD
    ]
    yield f"{name} needs {', '.join(required) or 'nothing'}"
    for position, parameter in enumerate(parameters):
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name} argument {position}: {parameter.name}"
        yield f"{name}({parameter.name})"
        if parameter.default is not parameter.empty and parameter.default is not None:
            yield f"{name}({parameter.name}) is {parameter.default!r} by default"
        yield from (f"{name}({parameter.name}={value!r})" for value in _choices(parameter.annotation))


def _choices(annotation):
    """Return the values of every `Literal` in a type annotation."""
    if typing.get_origin(annotation) is typing.Literal:
        return typing.get_args(annotation)
    return [value for part in typing.get_args(annotation) for value in _choices(part)]


if __name__ == "__main__":
    print("\n".join(promises()))
