"""The titles under which the export lists the pictures of the network.

The views give these titles to their pictures, and the export dialog tells those from charts by them.
"""

MAIN_NETWORK = "Network"
LEFT_NETWORK, RIGHT_NETWORK = "Left network", "Right network"


def is_network_figure(title: str) -> bool:
    """Whether this is the title of a picture of the network, or of a variant such as its four views."""
    return title.startswith((MAIN_NETWORK, LEFT_NETWORK, RIGHT_NETWORK))
