"""Writes a new skin for an author to work on."""

from pathlib import Path

import tomli_w

from chargemon.folders import shipped
from chargemon.skin import limits, schema
from chargemon.skin.definition import MANIFEST
from htcharger.errors import UserError


def write_starter(folder: Path) -> Path:
    """Returns its manifest. The schema goes beside that, where editors find it with no network."""
    if folder.exists() and (not folder.is_dir() or any(folder.glob("[!.]*"))):
        raise UserError(f"{folder} already exists and is not an empty folder. Choose a new name.")
    name = tomli_w.dumps({"name": folder.resolve().name[: limits.TEXT_LENGTH]})
    template = shipped(f"skins/template/{MANIFEST}").read_text(encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / schema.FILE_NAME).write_text(schema.schema_json(), encoding="utf-8")
    (folder / MANIFEST).write_text(template.replace('name = "Template"\n', name), encoding="utf-8")
    return folder / MANIFEST
