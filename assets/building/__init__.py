"""The scripts that build `assets/brain` from the data that two PyPI packages ship.

`SourceData` reads those packages' wheels. `example`, `atlases`, `glass` and `surface` each have a `write_`
function that turns it into some of the files, and `__main__` runs all four.
"""
