"""Where nodes go and what colour they get, apart from any page."""
