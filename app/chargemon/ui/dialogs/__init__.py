"""The small dialogs: Option, About and a charger's name."""
