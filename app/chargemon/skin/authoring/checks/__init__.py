"""Finds the faults of a skin that loads, by trying it in every state and language."""
