"""Measured logs: reading them, and playing them to the end-of-charge rules."""
