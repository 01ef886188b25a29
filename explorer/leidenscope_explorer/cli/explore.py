"""The command that opens the explorer. Its docstring is the help text."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from ..study.state.snapshot import Snapshot
from ..study.storage.loading import FIRST_EXAMPLE, adjustments_in, is_workspace, load_snapshot
from ..study.storage.store import Store
from .console import print_notes
from .reading_options import ReadingFlags, ReferenceFlags

_READING, _REFERENCE = ReadingFlags(), ReferenceFlags()


def explore(
    file: str | None = None,
    /,
    *,
    port: int | None = None,
    no_browser: bool = False,
    window: bool = False,
    no_autosave: bool = False,
    host: str = "127.0.0.1",
    password: Annotated[str | None, Parameter(env_var="LEIDENSCOPE_PASSWORD")] = None,
    allow_origin: tuple[str, ...] = (),
    comparing: ReferenceFlags = _REFERENCE,
    reading: ReadingFlags = _READING,
) -> None:
    """Open the explorer.

    Args:
        file: A network file, a workspace, an example's name, or netzschleuder:DATASET/NETWORK.
            Without one, your latest work or else the brain example.
        port: The port to serve on; unless given, the first free one from 5006.
        no_browser: Print the address and do not open it.
        window: Open a desktop window instead of the browser. Needs the desktop extra.
        no_autosave: Neither save work in your data folder nor list what is there.
        host: The address to listen on. 0.0.0.0 shares the explorer with your network.
        password: Ask visitors for this password.
        allow_origin: Another HOST:PORT under which visitors reach the explorer.
    """
    from ..serving.launch import launch

    def start(store: Store) -> Snapshot | None:
        """Open what the command line names. Without a file or flags, a page starts on the latest work."""
        if file is None and (reading, comparing) == (_READING, _REFERENCE):
            return None
        origin = reading.origin(file or FIRST_EXAMPLE.name)
        snapshot = load_snapshot(origin)
        print_notes(snapshot.dataset.network.notes)
        reference = comparing.load(snapshot.dataset.network, reading)
        references = {} if reference is None else {Path(str(comparing.reference)).name: reference}
        if is_workspace(origin):
            snapshot = store.assign_unused_key(snapshot)
        return store.start_with(snapshot, references, **adjustments_in(origin, snapshot.dataset.adjustable))

    opener: Literal["browser", "window"] | None = None
    if window:
        opener = "window"
    elif not no_browser:
        opener = "browser"
    launch(start, host, port, password, allow_origin, opener, not no_autosave)
