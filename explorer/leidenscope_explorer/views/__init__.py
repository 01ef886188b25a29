"""The parts of the page that show results, one in each module.

A view makes its widgets once. It then names the fields of the state that it follows, and is refreshed
whenever one of them changes. `toolkit/view.py` has the base class.
"""
