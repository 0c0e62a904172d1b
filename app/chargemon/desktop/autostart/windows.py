"""A value under the user's Run key."""

import os
from contextlib import suppress
from subprocess import list2cmdline
from typing import Any

_RUN = r"Software\Microsoft\Windows\CurrentVersion\Run"
# Task Manager and Settings switch an entry off here, and leave the Run value as it is.
_APPROVED = r"Software\Microsoft\Windows\CurrentVersion\Explorer\StartupApproved\Run"
_NAME = "chargemon"
ROOT_VARIABLE = "CHARGEMON_REGISTRY_ROOT"
"""Names a key of the user's to work under. It is to the registry what XDG_CONFIG_HOME is to files:
tests set it, so that neither they nor the programs that they start change the real entry."""


class RunKey:
    def __init__(self, winreg: Any) -> None:
        self._winreg = winreg

    def is_enabled(self) -> bool:
        approval = self._read(_APPROVED)
        switched_off = isinstance(approval, bytes) and len(approval) > 0 and approval[0] % 2 == 1
        return bool(self._read(_RUN)) and not switched_off

    def enable(self, command: list[str]) -> None:
        line = f'"{command[0]}" {list2cmdline(command[1:])}'
        with self._winreg.CreateKey(self._winreg.HKEY_CURRENT_USER, _rooted(_RUN)) as key:
            self._winreg.SetValueEx(key, _NAME, 0, self._winreg.REG_SZ, line)
        self._delete(_APPROVED)

    def disable(self) -> None:
        self._delete(_RUN)
        self._delete(_APPROVED)

    def _open(self, path: str, access: int) -> Any:
        return self._winreg.OpenKey(self._winreg.HKEY_CURRENT_USER, _rooted(path), 0, access)

    def _read(self, path: str) -> object:
        with suppress(FileNotFoundError), self._open(path, self._winreg.KEY_READ) as key:
            return self._winreg.QueryValueEx(key, _NAME)[0]
        return None

    def _delete(self, path: str) -> None:
        with suppress(FileNotFoundError), self._open(path, self._winreg.KEY_SET_VALUE) as key:
            self._winreg.DeleteValue(key, _NAME)


def _rooted(path: str) -> str:
    root = os.environ.get(ROOT_VARIABLE)
    return f"{root}\\{path}" if root else path
