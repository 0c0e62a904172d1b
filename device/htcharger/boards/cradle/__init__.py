"""The phone cradle with a slot for a spare battery."""
