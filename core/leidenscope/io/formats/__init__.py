"""The readers of file formats, and what they share.

A format's module has a function that recognises its files, and one that reads such a file into a `Listing`.
The table in `io/input_formats.py` lists them in the order in which they are tried.

What several readers share is in `entry`, `graph_records`, `xml_graphs`, `variables`, `sparse_matrices`,
`exact_ids` and `limits`.
"""
