"""The web page that Export saves."""
