"""Writes a new skin for an author to work on."""

from contextlib import suppress
from pathlib import Path

import tomlkit

from chargemon.folders import shipped
from chargemon.skin.authoring import schema
from chargemon.skin.format import limits
from chargemon.skin.format.definition import FORMAT, MANIFEST
from chargemon.skin.store import library
from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically


def write_starter(folder: Path, extends: str | None = None) -> Path:
    """Returns its manifest. The schema goes beside that, where editors find it with no network."""
    if folder.exists() and (not folder.is_dir() or any(folder.glob("[!.]*"))):
        raise UserError(f"{folder} already exists and is not an empty folder. Choose a new name.")
    name = tomlkit.dumps({"name": folder.resolve().name[: limits.TEXT_LENGTH]})
    if extends is None:
        template = shipped(f"skins/template/{MANIFEST}").read_text(encoding="utf-8")
        manifest = template.replace('name = "Template"\n', name)
    else:
        manifest = _extending_manifest(name, extends)
    _write_all(folder, {schema.FILE_NAME: schema.schema_json(), MANIFEST: manifest})
    return folder / MANIFEST


def _write_all(folder: Path, files: dict[str, str]) -> None:
    """Write every file or none, because a half-written skin would block the next try."""
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            write_atomically(folder / name, text.encode(errors="replace"))
    except BaseException:
        for undo in (*((folder / name).unlink for name in files), *(path.rmdir for path in made)):
            with suppress(OSError):
                undo()
        raise


def _extending_manifest(name_line: str, extends: str) -> str:
    parent = library.load_skin(extends)
    if parent.name not in library.skin_names():
        raise UserError(f"Only a built-in or installed skin can be extended. Install {extends}.")
    colors = {
        name: color.removesuffix("ff")
        for name, color in parent.colors.items()
        if name not in ("white", "black", "none")
    }
    return (
        f"#:schema {schema.FILE_NAME}\n"
        f"format = {FORMAT}\n{name_line}{tomlkit.dumps({'extends': parent.name})}\n"
        "[colors]    # change any of these, and delete the ones that you keep as they are\n"
        f"{tomlkit.dumps(colors)}\n"
        "# To change an element, give its heading and the keys that differ:\n"
        "# [elements.title]\n"
        '# text = "My charger"\n'
    )
