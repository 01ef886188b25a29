"""What a page knows: the network on show, the settings, the results and the user's own additions."""
