"""The page's logic, with no Panel in it, so that it can be tested without a browser.

`controller.py` is the way in. It changes the `state`, has `searcher.py` run searches, and keeps the user's
work in `storage`. `display` prepares results for the views and for export.
"""
