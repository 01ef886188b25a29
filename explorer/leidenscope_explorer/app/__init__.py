"""Puts the page together. This is the only package that imports both the controls and the views."""
