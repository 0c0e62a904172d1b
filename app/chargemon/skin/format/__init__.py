"""What a skin is: the keys of skin.toml, their limits, and reading them into a model."""
