"""Builds `assets/brain` from the data that two PyPI packages ship."""
