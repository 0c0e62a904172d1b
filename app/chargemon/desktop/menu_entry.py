"""The entry in the desktop's menu, and its icon.

A Linux desktop also needs it to keep our notifications and to give our windows their icon.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from platformdirs.unix import Unix

from chargemon.desktop.entry_file import ENTRY_NAME, escape, exec_line, keys_in_force, write_entry
from chargemon.folders import icon_file, in_home, shipped
from chargemon.installation import own_command
from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically

IS_SUPPORTED = sys.platform not in ("win32", "darwin")
_ENTRY = f"applications/{ENTRY_NAME}"
_ICON = "icons/hicolor/scalable/apps/chargemon.svg"


def is_installed() -> bool:
    """For this user or for all, and with a program that still exists."""
    folders = [str(_own_folder()), *Unix(multipath=True).site_data_dir.split(":")]
    return bool(keys_in_force(Path(folder, _ENTRY) for folder in folders))


def install() -> None:
    icon = _own_folder() / _ICON
    with _explained("install"):
        icon.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(icon, icon_file().read_bytes())
        write_entry(_own_folder() / _ENTRY, _entry_lines(icon))


def remove() -> None:
    with _explained("remove"):
        for file in (_ENTRY, _ICON):
            (_own_folder() / file).unlink(missing_ok=True)


def _entry_lines(icon: Path) -> Iterator[str]:
    """The package's entry, made to start this very installation."""
    command = own_command()
    for line in shipped(f"packaging/linux/{ENTRY_NAME}").read_text("utf-8").splitlines():
        match line.partition("="):
            case "Exec", _, words:
                yield f"Exec={exec_line([*command, *words.split()[1:]])}"
            case "Icon", _, _:
                yield f"Icon={escape(str(icon))}"  # a running desktop may not find a new name
                yield f"TryExec={escape(command[0])}"
            case _:
                yield line


def _own_folder() -> Path:
    if not IS_SUPPORTED:
        raise UserError("Only Linux desktops have such a menu entry.")
    return in_home(lambda: Unix().user_data_path)


@contextmanager
def _explained(action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}"
        raise UserError(f"Cannot {action} the menu entry: {cause}.") from error
