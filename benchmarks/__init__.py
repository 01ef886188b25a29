"""Benchmarks of speed, quality and memory, with other tools ("peers") measured in the same run.

`python -m benchmarks PART` calls `measure` in the module of that name. It gets a `BenchmarkRun`, which says
where the data are and saves the tables. `networks` provides the networks, and a `Case` is one of them with a
size range. docs/benchmarks.md has the results.
"""
