"""Keeping the user's work: in memory, in workspace files, and in the page's address."""
