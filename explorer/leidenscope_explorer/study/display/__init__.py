"""Preparing results for display and export: tables, colours, sentences and files."""
