"""WCAG 2 contrast between colours written as 0xRRGGBB, and the nearest colour that has enough."""

import math
from functools import lru_cache

BLACK_AND_WHITE = (0x000000, 0xFFFFFF)
_FAINT_RATIOS = (1.1, 4)


def contrast_ratio(first_rgb: int, second_rgb: int) -> float:
    darker, lighter = sorted((luminance(first_rgb), luminance(second_rgb)))
    return (lighter + 0.05) / (darker + 0.05)


def strongest_ink(paper: int) -> int:
    """Black or white. One of them always reaches 4.58:1."""
    return max(BLACK_AND_WHITE, key=lambda rgb: contrast_ratio(rgb, paper))


def readable(ink: int, paper: int, ratio: float) -> int:
    """The ink, made just so much lighter or darker that it has this contrast, if any has."""
    extreme = strongest_ink(paper)
    nearer = (over(alpha << 24 | extreme, ink) for alpha in range(0, 256, 5))
    return next((rgb for rgb in nearer if contrast_ratio(rgb, paper) >= ratio), extreme)


def faint(line: int, paper: int) -> int:
    """A grid's colour, such that it can be seen and yet does not rival what is drawn over it."""
    least, most = _FAINT_RATIOS
    fainter = (over(alpha << 24 | paper, line) for alpha in range(0, 256, 5))
    return readable(
        next(rgb for rgb in fainter if contrast_ratio(rgb, paper) <= most), paper, least
    )


def over(top_argb: int, rgb: int) -> int:
    alpha, *channels = top_argb.to_bytes(4)
    pairs = zip(channels, rgb.to_bytes(3), strict=True)
    return int.from_bytes([round((a * alpha + b * (255 - alpha)) / 255) for a, b in pairs])


@lru_cache(maxsize=4096)
def luminance(rgb: int) -> float:
    red, green, blue = (
        value / 12.92 if value <= 0.04045 else math.pow((value + 0.055) / 1.055, 2.4)
        for value in (channel / 255 for channel in rgb.to_bytes(3))
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
