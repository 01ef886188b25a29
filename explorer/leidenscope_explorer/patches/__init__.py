"""Every reliance of the explorer on another library's internals."""
