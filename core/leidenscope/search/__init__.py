"""The search for a good partition: which kernels run, in which order, and for how long.

docs/method.md explains the method. Start reading at `problem.py` for the shared types, and go on to
`pipeline.py`, `quick.py` and `thorough.py`.
"""
