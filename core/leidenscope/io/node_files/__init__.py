"""Reads *node files*: the files that describe the nodes of a network, and not its edges.

A node file is used in two ways. As a *node table* it adds columns such as labels and coordinates to the
network. As a *reference* it gives a known partition to compare with.

Start with `loading.py`, which turns a node file of any format into a `NodeFile`, a table of text. Then
`node_tables.py` joins that table to a network, or `references.py` makes a `Partition` of it. Both match its
rows to the nodes by id, by number or by order.

The other files help with one difficulty each:

- `numbering.py`: whether a file counts the nodes from 0 or from 1.
- `plain_text.py`: text that is no delimited table, such as one label on each line.
- `sheets.py`: which sheet of a workbook to read.
- `hemispheres.py`: atlas tables that describe two nodes in each row.
- `first_row.py`: a header that would be taken for the first node.
"""
