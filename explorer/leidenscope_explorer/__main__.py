"""`python -m leidenscope_explorer`, which does the same as the `leidenscope` command."""

import os  # Python has loaded both of these before it looks in any folder
import sys


def _drop_current_folder_from_path() -> None:
    """Take the current folder off the import path, where `python -m` has put it.

    Otherwise a random.py among downloaded data would run in place of Python's own. The folder stays if
    Leidenscope itself is installed in it.
    """
    installed_in = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    try:
        current = os.getcwd()
    except OSError:  # it was deleted, so Python has not added it
        return
    if not sys.flags.safe_path and sys.path[0] == current and current != installed_in:
        del sys.path[0]


if __name__ == "__main__":
    _drop_current_folder_from_path()

    from .cli import main

    main()
