"""The writers of the files that `write_partition` saves, with one format in each module.

A writer is a function that takes an `Export` and returns the bytes of the file. `output_formats.py` lists the
writers, and `write_partition`, the command line and the explorer's Export dialog all follow that list.
"""
