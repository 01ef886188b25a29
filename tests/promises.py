"""All that a program may rely on, one promise a line. A release stores this output in `tests/stored`."""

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
    network = ls.load_example("karate")
    partition = ls.detect(network, effort="quick")
    for name in ls.__all__:
        yield from _of_name(name, getattr(ls, name))
    yield from _of_call("explore", explore)
    tables = {
        "edges": ls.load_example("les_miserables").edges,
        "to_frame": partition.to_frame(),
        "trace": partition.trace,
        "sweep": ls.sweep_resolution(network, [1], reference="club", seeds=2),
        "brain": ls.load_example("brain").nodes,
    }
    for name, table in tables.items():
        yield from (f"{name} column {at}: {column}" for at, column in enumerate(table.columns))
    yield from (f"settings: {name}" for name in partition.settings)
    for command in ("", *(name for name in app if not name.startswith("-"))):
        flags = re.findall(r"--[a-z][a-z-]+", _printed(*command.split(), "--help"))
        yield from (f"leidenscope {command} {flag}".replace("  ", " ") for flag in sorted(set(flags)))
    for command, *flags in (["info"], ["detect"], ["exact", "--min-size", "15"]):
        printed = json.loads(_printed(command, "karate", "--json", *flags))
        yield from (f"leidenscope {command} --json: {key}" for key in printed)


def _printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()):
        main(arguments)
    return output.getvalue()


def _of_name(name, value):
    if not inspect.isclass(value):
        yield from _of_call(name, value)
        return
    yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:])
    for member in sorted({*vars(value), *getattr(value, "__dataclass_fields__", ())}):
        if not member.startswith("_") and member != "adjustable":
            yield f"{name}.{member}"
            if inspect.isroutine(method := getattr(value, member, None)) and callable(method):
                yield from _of_call(f"{name}.{member}", method)
    if value is ls.Workspace:
        yield from (line for line in _of_call(name, value) if "adjustable" not in line)


def _of_call(name, function):
    parameters = inspect.signature(function).parameters.values()
    needed = [
        each.name for each in parameters if each.default is each.empty and each.kind != each.VAR_KEYWORD
    ]
    yield f"{name} needs {', '.join(needed) or 'nothing'}"
    for at, each in enumerate(parameters):
        if each.kind == each.POSITIONAL_OR_KEYWORD:
            yield f"{name} argument {at}: {each.name}"
        yield f"{name}({each.name})"
        if each.default is not each.empty and each.default is not None:
            yield f"{name}({each.name}) is {each.default!r} by default"
        yield from (f"{name}({each.name}={value!r})" for value in _choices(each.annotation))


def _choices(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return typing.get_args(annotation)
    return [value for part in typing.get_args(annotation) for value in _choices(part)]


if __name__ == "__main__":
    print("\n".join(promises()))
