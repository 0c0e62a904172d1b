"""Where the monitor's files live."""

import os
from collections.abc import Callable
from pathlib import Path

from platformdirs import PlatformDirs

from htcharger.errors import UserError

_FOLDERS = PlatformDirs("chargemon", appauthor=False)


class NoHomeError(UserError):
    """The user has neither HOME nor an account, as can happen in a container."""


def config_dir() -> Path:
    return in_home(lambda: _FOLDERS.user_config_path)


def data_dir() -> Path:
    return in_home(lambda: _FOLDERS.user_data_path)


def state_dir() -> Path:
    return in_home(lambda: _FOLDERS.user_state_path)


def log_dir() -> Path:
    return in_home(lambda: _FOLDERS.user_log_path)


def settings_file() -> Path:
    return config_dir() / "settings.toml"


def log_file(*, demo: bool) -> Path:
    return log_dir() / ("demo.log" if demo else "chargemon.log")


def in_home(find: Callable[[], Path]) -> Path:
    """Ask platformdirs for a folder. With no home it raises, or in old versions keeps the ~."""
    try:
        if not str(folder := find()).startswith("~"):
            return folder
    except RuntimeError:
        pass
    raise NoHomeError("There is no home folder for chargemon's files. Set HOME to a folder.")


def with_home(path: str) -> str:
    """Expand a leading ~. Unlike Path's method, this leaves an unknown user's as it is."""
    return os.path.expanduser(path)  # noqa: PTH111


def shipped(relative: str) -> Path:
    """A path under skins/ or packaging/linux/, which a wheel carries inside the package."""
    package = Path(__file__).parent
    return (package if (package / "packaging").is_dir() else package.parents[1]) / relative


def icon_file(*, of_fault: bool = False) -> Path:
    return shipped(f"packaging/linux/chargemon{'-fault' if of_fault else ''}.svg")
