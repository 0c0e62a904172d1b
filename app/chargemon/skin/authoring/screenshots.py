"""Compares pictures with stored ones, and shows where they differ."""

from collections.abc import Iterable, Mapping
from functools import cache, reduce
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QBuffer, qVersion
from PySide6.QtGui import QImage, QImageReader, QImageWriter

from chargemon.skin.authoring.sample_states import SkinState
from chargemon.skin.authoring.sheet import StateRenderer, arrange
from chargemon.skin.format.fields import Translate
from chargemon.skin.format.package import LFS_ADVICE, is_lfs_pointer
from htcharger.support.atomic import write_atomically
from htcharger.support.textfile import read_bytes

DIFF_FOLDER = "diff"
RENDERER = "Renderer"
"""The PNG text field in which `skin test` notes the versions of Qt and resvg. 1.0 wrote none."""
# The share of pixels that may be off by more than so many levels of 255. Releases of FreeType
# round a letter's outline differently, which shades a few pixels along its edge.
_TOLERANCE = {2: 0.01, 16: 0.00005, 64: 0}
_FORMAT = QImage.Format.Format_RGBA8888_Premultiplied
_LARGEST_BYTES = 100_000_000
_MARK = (255, 0, 64, 255)


class Verdict(NamedTuple):
    name: str
    status: Literal["passed", "changed", "new", "damaged", "lfs-pointer"]
    picture: QImage
    stored: QImage | None = None
    message: str = ""
    difference: QImage | None = None
    changed_pixels: int = 0
    renderer_changed: bool = False


def png_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    writer = QImageWriter(buffer, b"png")
    writer.setCompression(100)
    writer.write(image)
    return bytes(buffer.data().data())


def save_png(image: QImage, path: Path) -> None:
    write_atomically(path, png_bytes(image))


def is_alike(stored: QImage, picture: QImage) -> bool:
    return not _changed_pixels(stored, picture).any()


def count_unlike(first: QImage, second: QImage) -> int:
    """How many pixels differ by more than rounding, in two images of one size."""
    return int((_distance(first, second) > min(_TOLERANCE)).sum())


def judge(name: str, picture: QImage, folder: Path) -> Verdict:
    """Compare a picture with the stored one, and leave a diff image if they differ."""
    path, diff_path = folder / f"{name}.png", folder / DIFF_FOLDER / f"{name}.png"
    diff_path.unlink(missing_ok=True)
    if not path.exists():
        return Verdict(name, "new", picture, message=f"{path} is missing")
    if (stored := QImage(str(path))).isNull():
        if path.is_file() and is_lfs_pointer(read_bytes(path, _LARGEST_BYTES)):
            return Verdict(name, "lfs-pointer", picture, message=f"{path} {LFS_ADVICE}")
        return Verdict(name, "damaged", picture, message=f"{path} is damaged")
    changed = _changed_pixels(stored, picture)
    if not (count := int(changed.sum())):
        return Verdict(name, "passed", picture, stored)
    diff_path.parent.mkdir(exist_ok=True)
    difference = _marked(picture, changed)
    panes = {"stored": stored, "now": picture, "difference": difference}
    is_wide = picture.width() > 2 * picture.height()
    save_png(arrange(panes, columns=1 if is_wide else 3), diff_path)
    what = f"{count} pixels differ"
    if stored.size() != picture.size():
        what = f"it was {_size(stored)}, and is now {_size(picture)}"
    return Verdict(name, "changed", picture, stored, f"{what}; see {diff_path}", difference, count)


def compare(pictures: Mapping[str, QImage], folder: Path) -> dict[str, str]:
    """Say what is wrong with each picture that fails."""
    verdicts = (judge(name, picture, folder) for name, picture in pictures.items())
    return {verdict.name: verdict.message for verdict in verdicts if verdict.message}


def update(pictures: Mapping[str, QImage], folder: Path) -> list[str]:
    """Store the pictures that would fail, and return their names."""
    folder.mkdir(parents=True, exist_ok=True)
    stale = []
    for name, picture in pictures.items():
        path = folder / f"{name}.png"
        (folder / DIFF_FOLDER / path.name).unlink(missing_ok=True)
        stored = QImage(str(path))
        if stored.isNull() or not is_alike(stored, picture):
            save_png(picture, path)
            stale.append(name)
    return stale


def unused_pictures(states: Iterable[str], folder: Path) -> list[Path]:
    """The file system decides whether Night.png is the picture of "night"."""
    used = [path for name in states if (path := folder / f"{name}.png").exists()]
    return [path for path in _pngs_in(folder) if not any(map(path.samefile, used))]


def tidy(unused: Iterable[Path], folder: Path) -> list[Path]:
    """Remove every diff, and return the unused pictures that were removed.

    A picture that `skin test` did not store is kept, since it may be the author's own art.
    """
    ours = [path for path in unused if QImageReader(str(path)).text(RENDERER)]
    for path in (*ours, *_pngs_in(folder / DIFF_FOLDER)):
        path.unlink()
    return ours


def _pngs_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("[!.]*.png") if path.is_file())


def _size(image: QImage) -> str:
    return f"{image.width()} × {image.height()}"


def _pixels(image: QImage) -> NDArray[np.int16]:
    image = image.convertToFormat(_FORMAT)
    levels = np.frombuffer(image.constBits(), np.uint8)
    return levels.reshape(image.height(), image.width(), 4).astype(np.int16)


def _distance(first: QImage, second: QImage) -> NDArray[np.int16]:
    """For each pixel, the largest difference in any channel."""
    channels = np.abs(_pixels(first) - _pixels(second)).transpose(2, 0, 1)
    return reduce(np.maximum, channels)  # many times faster than max(axis=2)


def _changed_pixels(stored: QImage, picture: QImage) -> NDArray[np.bool_]:
    if stored.size() != picture.size():
        return np.ones((picture.height(), picture.width()), np.bool_)
    distance = _distance(stored, picture)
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


class ScreenshotTester:
    """Tests a skin's pictures, and says when the cause of a change may be Qt or resvg."""

    def __init__(self, name: str, languages: Mapping[str, Translate]) -> None:
        self._states = StateRenderer(name, languages, system_fallback=False)
        self._with_qt_svg = cache(
            lambda: StateRenderer(name, languages, system_fallback=False, svg_by_qt=True)
        )
        self.skin = self._states.skin
        self._has_svg = any(name.endswith(".svg") for name in self.skin.files)
        self.renderer = f"Qt {qVersion()}"
        if self._has_svg:
            import resvg_py

            self.renderer += f" and resvg {resvg_py.__resvg_version__}"

    def picture(self, state: SkinState) -> QImage:
        image = self._states.picture(state)
        image.setText(RENDERER, self.renderer)
        return image

    def judge(self, name: str, state: SkinState, folder: Path) -> Verdict:
        verdict = judge(name, self.picture(state), folder)
        if (
            verdict.difference
            and verdict.stored
            and (cause := self._renderer_note(verdict.stored, state))
        ):
            return verdict._replace(message=f"{verdict.message}. {cause}", renderer_changed=True)
        return verdict

    def _renderer_note(self, stored: QImage, state: SkinState) -> str:
        if then := stored.text(RENDERER):
            # A skin that gains or loses an SVG has changed itself, so compare only what both name.
            parts = zip(then.split(" and "), self.renderer.split(" and "), strict=False)
            if any(old != new for old, new in parts):
                return f"The renderer may be the cause: it was {then[:60]}, and is {self.renderer}."
        elif self._has_svg:
            old = self._with_qt_svg().picture(state)
            change = "chargemon 1.0 drew SVG with Qt, and this version uses resvg."
            if is_alike(stored, old):
                return f"The renderer is the cause, and not the skin: {change}"
            if not is_alike(self.picture(state), old):
                return f"The renderer may be a part of the cause: {change}"
        return ""
