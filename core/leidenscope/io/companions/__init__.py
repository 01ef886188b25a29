"""Files that describe the nodes of a network: node tables and references."""
