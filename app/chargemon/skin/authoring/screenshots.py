"""Compares pictures with stored ones, and shows where they differ."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QImageWriter

from chargemon.skin.authoring.sheet import arrange
from htcharger.support.atomic import write_atomically

DIFF_FOLDER = "diff"
# The share of pixels that may be off by more than so many levels of 255. Releases of FreeType
# round a letter's outline differently, which shades a few pixels along its edge.
_TOLERANCE = {2: 0.01, 16: 0.00005, 64: 0}
_FORMAT = QImage.Format.Format_RGBA8888_Premultiplied
_MARK = (255, 0, 64, 255)


def save_png(image: QImage, path: Path) -> None:
    buffer = QBuffer()
    writer = QImageWriter(buffer, b"png")
    writer.setCompression(100)
    writer.write(image)
    write_atomically(path, bytes(buffer.data().data()))


def compare(pictures: Mapping[str, QImage], folder: Path) -> dict[str, str]:
    """Say what is wrong with each picture that fails, and leave a diff image for it."""
    failures = {}
    for name, picture in pictures.items():
        path, diff_path = folder / f"{name}.png", folder / DIFF_FOLDER / f"{name}.png"
        diff_path.unlink(missing_ok=True)
        stored = QImage(str(path))
        if stored.isNull():
            failures[name] = f"{path} is {'damaged' if path.exists() else 'missing'}"
        elif (changed := _changed_pixels(stored, picture)).any():
            diff_path.parent.mkdir(exist_ok=True)
            panes = {"stored": stored, "now": picture, "difference": _marked(picture, changed)}
            is_wide = picture.width() > 2 * picture.height()
            save_png(arrange(panes, columns=1 if is_wide else 3), diff_path)
            what = f"{changed.sum()} pixels differ"
            if stored.size() != picture.size():
                what = f"it was {_size(stored)}, and is now {_size(picture)}"
            failures[name] = f"{what}; see {diff_path}"
    return failures


def update(pictures: Mapping[str, QImage], folder: Path) -> list[str]:
    """Store the pictures that would fail, and return their names."""
    folder.mkdir(parents=True, exist_ok=True)
    stale = []
    for name, picture in pictures.items():
        path = folder / f"{name}.png"
        (folder / DIFF_FOLDER / path.name).unlink(missing_ok=True)
        stored = QImage(str(path))
        if stored.isNull() or _changed_pixels(stored, picture).any():
            save_png(picture, path)
            stale.append(name)
    return stale


def _size(image: QImage) -> str:
    return f"{image.width()} × {image.height()}"


def _pixels(image: QImage) -> NDArray[np.int16]:
    image = image.convertToFormat(_FORMAT)
    levels = np.frombuffer(image.constBits(), np.uint8)
    return levels.reshape(image.height(), image.width(), 4).astype(np.int16)


def _changed_pixels(stored: QImage, picture: QImage) -> NDArray[np.bool_]:
    if stored.size() != picture.size():
        return np.ones((picture.height(), picture.width()), np.bool_)
    distance: NDArray[np.int16] = np.abs(_pixels(stored) - _pixels(picture)).max(axis=2)
    for levels, share in _TOLERANCE.items():
        if (changed := distance > levels).mean() > share:
            break
    return changed


def _marked(picture: QImage, changed: NDArray[np.bool_]) -> QImage:
    """The picture, faded, with the changed pixels in red."""
    levels = (_pixels(picture) // 4 + 192).astype(np.uint8)
    levels[..., 3] = 255
    levels[changed] = _MARK
    return QImage(levels.tobytes(), picture.width(), picture.height(), _FORMAT).copy()
