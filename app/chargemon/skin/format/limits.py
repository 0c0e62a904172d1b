"""The limits on a skin. A skin may come from anyone, so everything in it has one."""

MEGABYTE = 1_000_000

UNPACKED_BYTES = 20 * MEGABYTE
FILES = 200
MANIFEST_BYTES = 200_000
SVG_BYTES = MEGABYTE
SVG_SHAPES = 10_000
SVG_EFFECTS = 200
"""Filter steps, masks and patterns. Each is drawn through an image of its own."""
SVG_DEPTH = 30
SVG_TILE_OF_PICTURE = 8
SVG_SPREAD_OF_PICTURE = 0.1
SVG_KERNEL_SIDE = 9
IMAGE_SIDE_PX = 4096
IMAGE_PIXELS = IMAGE_SIDE_PX**2
"""For all of a skin's images together."""
WINDOW_SIDE = 1200
ELEMENTS = 300
TEXT_LENGTH = 200
EXTENDS_DEPTH = 8
FRAMES = 360
OWN_STATES = 100
