"""The virtual demo board as a window."""
