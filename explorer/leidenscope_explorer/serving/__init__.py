"""Serves the page to a browser, a desktop window or a notebook."""
