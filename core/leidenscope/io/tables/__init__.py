"""Turns text, spreadsheets and DataFrames into tables of cells. What the cells mean is left to `layouts`.

Start with `TableLike` in `grid.py`, which is all that the rest of `io` sees of a table. There are three ways
to get one:

- Text is decoded by `encoding.py`, and rewritten by `printed.py` if it was laid out for people to read.
  `structure.py` finds the table in its first lines, with the help of `lines.py` and `raw_text.py`, and
  `text_table.py` parses the rest.
- `workbook.py` writes a sheet as text, which then goes the same way.
- `frames.py` wraps a DataFrame.

The other files each answer one kind of question about a table:

- `header.py`: is the first row a header? It uses `header_words.py`, and `header_rows.py` joins several rows.
- `footer.py`: which rows are totals or footnotes?
- `columns.py`: what does the name of a column stand for?
- `cells.py`, `numbers.py` and `ticks.py`: what does a cell hold?
- `matching.py`: which node does a cell name?
- `rule_words.py`: which kind of rule does a cell name?

A *gap* is a cell that is blank or says that its value is missing, such as `NA`. A *tick* is a mark such as
`x`. A *value* is a number, a gap or a tick, and any other cell is a *word*. The *ends* of an edge are its
source and its target.
"""
