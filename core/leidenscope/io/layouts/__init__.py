"""Turns a table of cells into a `Listing` of edges.

A *layout* is one way in which a table can hold a network, such as an edge list or a matrix.

Start with `choosing.py`. It asks each layout how well the table fits it, and calls the reader of the best
one. If none plainly fits, it raises a *question*: an `InputError` whose `answers` list the options that
settle it. `fit.py` defines what a layout replies. `arrays.py` is the way in for NumPy and SciPy arrays.

Each layout has the functions `assess` and `read`, and some have helpers:

- Edge lists: `edge_fit.py` assesses, and `edges.py` reads text, or hands a DataFrame to `edge_frames.py`.
  `ends.py` and `edge_weights.py` choose the columns, which `edge_columns.py` records. `incomplete_rows.py`
  and `first_edge.py` deal with rows that may be no edges. Afterwards `graph_check.py` looks for signs that
  the wrong columns were read, and `alternative_ends.py` for better ones.
- Tables of numbers: `matrix.py`, `time_series.py` and `two_mode.py`. `number_block.py` separates their
  numbers from labels and totals. Only a matrix needs `numbered_labels.py` and `squaring.py`.
- Rows of any length: `neighbours.py`, with `surveys.py`, and `baskets.py`. They share `list_rows.py`.
- Hi-C contacts: `contacts.py`.

`lookalikes.py` deals with ids that differ only in case or spacing. The docstring of `tables` explains the
words *gap*, *tick*, *value* and *ends*.
"""
