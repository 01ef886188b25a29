"""The parts of the page that show results, one a file."""
