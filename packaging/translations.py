"""Bring the .ts files up to date with the source, and compile them to .qm files.

Run it with the project's Python after changing a text, translate what is new (pyside6-linguist
opens a .ts file), and run it again. Both Chinese catalogues are model-translated.
"""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import PySide6

from chargemon.settings import LANGUAGES

ROOT = Path(__file__).parents[1]
SOURCE_LANGUAGE = "en"


def update(folder: Path) -> list[Path]:
    """Write a .ts and a .qm file for each language, and return the .ts files."""
    catalogues = [folder / f"chargemon_{code}.ts" for code in LANGUAGES if code != SOURCE_LANGUAGE]
    sources = sorted((ROOT / "app").rglob("*.py"))
    # With no line numbers in them, the files change only when a text does.
    _run_tool("lupdate", "-locations", "none", "-no-obsolete", *sources, "-ts", *catalogues)
    _run_tool("lrelease", "-nounfinished", *catalogues)
    return catalogues


def untranslated(catalogue: Path) -> list[str]:
    return [
        message.findtext("source", "")
        for message in ElementTree.parse(catalogue).iter("message")
        if message.find("translation[@type='unfinished']") is not None
        or not message.findtext("translation")
    ]


def _run_tool(name: str, *arguments: str | Path) -> None:
    tool = Path(PySide6.__file__).parent / name
    subprocess.run([tool, "-silent", *arguments], check=True)


def main() -> int:
    status = 0
    for catalogue in update(ROOT / "app/chargemon/translations"):
        for text in untranslated(catalogue):
            print(f"{catalogue.name}: not translated: {text!r}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
