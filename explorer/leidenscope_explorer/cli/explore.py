"""The command that opens the explorer. Its docstring is the help text."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from ..study.document import Document
from .console import tell
from .reading_options import ReadingOptions, ReferenceOptions

_READING, _REFERENCE = ReadingOptions(), ReferenceOptions()


def explore(
    file: str = "brain",
    /,
    *,
    port: int | None = None,
    no_browser: bool = False,
    window: bool = False,
    host: str = "127.0.0.1",
    password: Annotated[str | None, Parameter(env_var="LEIDENSCOPE_PASSWORD")] = None,
    allow_origin: tuple[str, ...] = (),
    comparing: ReferenceOptions = _REFERENCE,
    reading: ReadingOptions = _READING,
) -> None:
    """Open the explorer.

    Args:
        file: A network file, a workspace, an example's name, or netzschleuder:DATASET/NETWORK.
        port: The port to serve on; unless given, the first free one from 5006.
        no_browser: Print the address and do not open it.
        window: Open a desktop window instead of the browser. Needs the desktop extra.
        host: The address to listen on. 0.0.0.0 shares the explorer with your network.
        password: Ask visitors for this password.
        allow_origin: Another HOST:PORT under which visitors reach the explorer.
    """
    document = Document.open(reading.origin(file))
    tell(document.network.notes)
    if (reference := comparing.load(document.network, reading)) is not None:
        document = document.with_reference(reference, Path(str(comparing.reference)).name)
    from ..serving.launch import launch

    launch(
        document,
        host,
        port,
        password,
        allow_origin,
        "window" if window else None if no_browser else "browser",
    )
