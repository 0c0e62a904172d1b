"""Battery models."""
