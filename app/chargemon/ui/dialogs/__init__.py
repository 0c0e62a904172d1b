"""The small dialogs: Option, and a charger's name."""
