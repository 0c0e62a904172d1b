"""Where skins are kept: folders, zips, and the built-in and installed ones."""
