"""Scenarios: what happens to a board, and when."""
