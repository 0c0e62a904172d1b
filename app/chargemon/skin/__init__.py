"""Skins: their format, their checks and their painter."""
