"""Code that relies on another package's internals, with one module for each package.

Each module says what it relies on and why, which versions it is pinned to in pyproject.toml, and when it can
be removed. Its test in tests/core/patches fails if those internals change, so run that before raising a
version limit. Nothing here imports the rest of Leidenscope.
"""
