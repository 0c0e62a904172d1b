"""A desktop entry in the folders of the XDG Autostart specification."""

from pathlib import Path

from platformdirs.unix import Unix

from chargemon.desktop.entry_file import ENTRY_NAME, escape, exec_line, keys_in_force, write_entry
from chargemon.folders import in_home


class DesktopEntry:
    def __init__(self) -> None:
        dirs = Unix(multipath=True)
        own = str(in_home(lambda: dirs.user_config_path))
        self._own, *self._system_wide = (
            Path(folder, "autostart", ENTRY_NAME)
            for folder in [own, *dirs.site_config_dir.split(":")]
        )

    def is_enabled(self) -> bool:
        keys = keys_in_force([self._own, *self._system_wide])
        return bool(keys) and keys.get("X-GNOME-Autostart-enabled", "").lower() != "false"

    def enable(self, command: list[str]) -> None:
        self._write(
            f"TryExec={escape(command[0])}",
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
        write_entry(self._own, ["[Desktop Entry]", "Type=Application", "Name=chargemon", *lines])
