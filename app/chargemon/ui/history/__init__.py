"""The chart and the history browser."""
