"""Integer programs that prove how good a partition is. OR-Tools is imported on first use."""
