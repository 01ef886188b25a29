"""The Leidenscope explorer and command line. Only `explore` is public."""

from .serving.notebook import explore

__all__ = ["explore"]
