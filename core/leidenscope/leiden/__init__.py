"""Numba kernels, one phase a file. `leidenscope.search` decides in which order they run."""
