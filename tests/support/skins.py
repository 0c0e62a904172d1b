"""Makes skins, and pictures of them, for tests."""

import struct
import zipfile
import zlib
from pathlib import Path

from chargemon.folders import shipped
from chargemon.skin.paint.frame import compose
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.scene import Scene
from chargemon.skin.store.library import BUILT_IN
from htcharger.protocol.report import decode

BLANK = """format = 1
[window]
width = 100
height = 100
slots = [[0, 0, 50, 100], [50, 0, 50, 100]]
"""
TEMPLATE = shipped("skins/template/skin.toml").read_text("utf-8")
OWN_LOOKS = [name for name in BUILT_IN if name != "auto"]  # which only chooses light or dark
CHARGING_AND_DISCHARGING = "16448573093c0000"


def scene(report=CHARGING_AND_DISCHARGING, **changes):
    return Scene(decode(bytes.fromhex(report)), **changes)


def write_skin(folder: Path, manifest, files=()):
    for name, data in {"skin.toml": manifest, **dict(files)}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder


def write_zip(path: Path, files, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", compression) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def with_image(name):
    return BLANK + f"[elements.art]\ntype = 'image'\nbox = [0, 0, 100, 100]\nimage = '{name}'\n"


def svg(body):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'viewBox="0 0 10 10">{body}</svg>'
    )


def png(rgba=(255, 0, 0, 255), claimed_size=(1, 1)):
    """One pixel, whatever size its header claims."""

    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", *claimed_size, 8, 6, 0, 0, 0)
    pixels = b"IDAT" + zlib.compress(bytes([0, *rgba]))
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(pixels) + chunk(b"IEND")


def picture(skin, shown=None, scale=1):
    return SkinPainter(skin).render(compose(skin, shown or scene()), scale)


def texts(skin, shown, **options):
    """Every text on the window, from back to front."""
    return [look["text"] for look in compose(skin, shown, **options) if look and look.get("text")]
