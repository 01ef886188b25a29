"""The search for a good partition: which kernels run, in which order, and for how long."""
