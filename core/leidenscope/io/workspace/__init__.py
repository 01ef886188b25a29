"""Workspace files, which hold a network together with the work done on it.

A workspace is a zip. Its manifest, `leidenscope.json`, holds the settings and the notes, and names the other
files. `workspace.py` has the class and lays out the zip. Each of the others writes and reads one part:

| module | its part |
|---|---|
| `tables.py` | The nodes, the edges and the labels of each partition |
| `stored_input.py` | Every edge and subject as they were read, so that the network stays adjustable |
| `steering.py` | The start and the rules |
| `notes.py` | The notes, with their codes |
| `versions.py` | The version of the format, and the settings that each version knows |

Every release must open the files of all earlier ones, so no key or file name may change.
"""

from .workspace import Workspace, holds_workspace, peek_at_network, peek_at_nodes, read_workspace

__all__ = ["Workspace", "holds_workspace", "peek_at_network", "peek_at_nodes", "read_workspace"]
