"""Getting the page to a browser, a window or a notebook."""
