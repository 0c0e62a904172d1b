"""A desktop entry, as the XDG Autostart and Desktop Entry specifications define it."""

import re
import shutil
from pathlib import Path

from platformdirs.unix import Unix

from htcharger.support.atomic import write_atomically

_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_UNESCAPES = {"\\s": " "} | {escape: character for character, escape in _ESCAPES.items()}


class DesktopEntry:
    def __init__(self) -> None:
        dirs = Unix(multipath=True)
        self._own, *self._system_wide = (
            Path(folder, "autostart", "chargemon.desktop")
            for folder in [dirs.user_config_dir, *dirs.site_config_dir.split(":")]
        )

    def is_enabled(self) -> bool:
        entry = next((path for path in [self._own, *self._system_wide] if path.is_file()), None)
        keys = _read_keys(entry) if entry else {}
        return (
            "Exec" in keys
            and keys.get("Hidden", "").lower() != "true"
            and keys.get("X-GNOME-Autostart-enabled", "").lower() != "false"
            and ("TryExec" not in keys or shutil.which(keys["TryExec"]) is not None)
        )

    def enable(self, command: list[str]) -> None:
        self._write(
            f"TryExec={_escape(command[0])}",
            f"Exec={exec_line(command)}",
            "Comment=Watch the USB battery charger from the tray",
            "Icon=chargemon",
            "Terminal=false",
        )

    def disable(self) -> None:
        self._own.unlink(missing_ok=True)
        if self.is_enabled():  # for every user; ours can only hide that entry
            self._write("Exec=chargemon", "Hidden=true")

    def _write(self, *lines: str) -> None:
        text = "\n".join(["[Desktop Entry]", "Type=Application", "Name=chargemon", *lines, ""])
        self._own.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._own, text.encode(errors="surrogateescape"))


def exec_line(command: list[str]) -> str:
    """Exec has two layers: the quoting of each argument, then the escapes of any string."""
    if re.search("[%=]", command[0]):
        # A program's name may not hold =, and GLib looks for it before it undoubles %.
        command = ["/bin/sh", "-c", 'exec "$0" "$@"', *command]
    return _escape(" ".join(map(_quote, command))).replace("%", "%%")


def _quote(word: str) -> str:
    if re.fullmatch(r"[\w/.+-]+", word, re.ASCII):
        return word
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", word) + '"'


def _escape(text: str) -> str:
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
