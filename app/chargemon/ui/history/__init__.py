"""The details window, with its three tabs: the chart, the history and the cells."""
