"""The exact solver: integer programs that find the best partition, or bound how good one can be.

Start reading at `solving.py`, and go on to `instance.py`, `incumbent.py` and `portfolio.py`. docs/method.md
explains the three models. OR-Tools is imported on first use.
"""
