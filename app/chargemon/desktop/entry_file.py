"""Desktop entries, as the XDG Desktop Entry specification defines them."""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from htcharger.support.atomic import write_atomically

ENTRY_NAME = "chargemon.desktop"
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_UNESCAPES = {"\\s": " "} | {escape: character for character, escape in _ESCAPES.items()}


def keys_in_force(paths: Iterable[Path]) -> dict[str, str]:
    """The first entry that exists hides the others. It has no keys if a desktop would skip it."""
    entry = next((path for path in paths if path.is_file()), None)
    keys = _read_keys(entry) if entry else {}
    is_usable = (
        "Exec" in keys
        and keys.get("Hidden", "").lower() != "true"
        and ("TryExec" not in keys or shutil.which(keys["TryExec"]) is not None)
    )
    return keys if is_usable else {}


def write_entry(path: Path, lines: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, "\n".join([*lines, ""]).encode(errors="surrogateescape"))


def exec_line(command: list[str]) -> str:
    """Exec has two layers: the quoting of each argument, then the escapes of any string."""
    if re.search("[%=]", command[0]):
        # A program's name may not hold =, and GLib looks for it before it undoubles %.
        command = ["/bin/sh", "-c", 'exec "$0" "$@"', *command]
    return escape(" ".join(map(_quote, command))).replace("%", "%%")


def _quote(word: str) -> str:
    if re.fullmatch(r"[\w/.+-]+", word, re.ASCII):
        return word
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", word) + '"'


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(character, character) for character in text)


def _read_keys(path: Path) -> dict[str, str]:
    try:
        text = path.read_text(encoding="utf-8-sig", errors="surrogateescape")
    except OSError:
        return {}
    keys = {}
    group = ""
    for line in map(str.strip, text.split("\n")):
        if line.startswith("["):
            group = line
        elif group == "[Desktop Entry]":
            key, _, value = map(str.strip, line.partition("="))
            keys[key] = re.sub(r"\\.", lambda pair: _UNESCAPES.get(pair[0], pair[0]), value)
    return keys
