"""Every reliance of the explorer on another library's internals, in one module or folder for each library.

Each file names its library's version limits after "Pin:". A test holds these to those in pyproject.toml. The
upper limit is always the next minor release. Each patch then says why it is needed, what it relies on, and
when it can go. Before raising a limit, run `tests/explorer/patches` and `tests/browser/test_patches.py`, and
read every "Remove when:".

HoloViews and param need no patch. Panel documents `_esm`, `_stylesheets`, `_rename` and `_handle_msg` as the
way to write a component, so our own components use these freely, in spite of the underscores.
"""

from ..assets import read_asset

_SCRIPTS = ("bokeh/internals.js", "bokeh/painting.js", "bokeh/layout.js", "panel/echoes.js")


def browser_patches() -> str:
    """Return the JavaScript patches as one script. It belongs in the page's head, before Bokeh connects."""
    return ";\n".join(read_asset(f"patches/{path}") for path in _SCRIPTS)
