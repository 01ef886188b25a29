"""Questions about partitions: how alike two are, how settings change them, and whether they beat chance."""
