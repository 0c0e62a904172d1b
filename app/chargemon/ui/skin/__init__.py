"""The widgets that show, pick and preview skins."""
