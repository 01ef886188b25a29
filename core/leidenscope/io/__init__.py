"""Files and other libraries' objects in, and files out.

`read_network` takes a file to a `Network` in five steps:

1. `source.py` opens the file as a `Source`, which is its name and its bytes, and unpacks gzip and zip.
2. `input_formats.py` finds the file's format in the table `INPUT_FORMATS`, and calls that format's reader.
   The readers are in `formats/`.
3. A table, such as a CSV file or a sheet, takes more work. `tables/` splits it into cells, and `layouts/`
   decides what they hold: an edge list, a matrix, a time series and so on.
4. Every reader returns a `Listing`: the nodes and edges just as the file gives them, with any repeats,
   self-loops and negative weights. `node_files/` joins a node table to it, if there is one.
5. `build.py` merges and drops edges as the options say, and makes the `Network`.

One `ReadContext` goes through all the steps. It holds the user's options, and collects the notes and
what a preview shows. A file that cannot be read raises `InputError` at any step.

The other ways in and out:

| module | what it is for |
|---|---|
| `conversion.py` | `as_network`, which takes graphs, arrays and DataFrames through steps 3 to 5 |
| `examples.py`, `netzschleuder.py` | Networks that are bundled, generated or downloaded |
| `adjusting.py` | Repeating step 5 with other options, without reading the file again |
| `rule_files.py` | `read_rules`, which reads a table of rules or their JSON |
| `exports.py`, `writers/` | What `write_partition` writes, with the table `OUTPUT_FORMATS` |
| `roster.py` | Each community's members and the moves, as the roster and the list of moves show them |
| `workspace/` | Saving and opening a network together with the work done on it |
"""
