"""Where the monitor's files live."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from platformdirs.api import PlatformDirsABC

_NAME = "chargemon"


def _platform_dirs() -> "PlatformDirsABC":
    from platformdirs import PlatformDirs

    return PlatformDirs(_NAME, appauthor=False)


def _xdg_dir(variable: str, default: str) -> Path:
    """What platformdirs gives on Linux. Importing it takes as long as Python's start."""
    base = Path(os.environ.get(variable, ""))
    return (base if base.is_absolute() else Path.home() / default) / _NAME


def config_dir() -> Path:
    if sys.platform == "linux":
        return _xdg_dir("XDG_CONFIG_HOME", ".config")
    return _platform_dirs().user_config_path


def data_dir() -> Path:
    if sys.platform == "linux":
        return _xdg_dir("XDG_DATA_HOME", ".local/share")
    return _platform_dirs().user_data_path


def log_dir() -> Path:
    if sys.platform == "linux":
        return _xdg_dir("XDG_STATE_HOME", ".local/state") / "log"
    return _platform_dirs().user_log_path


def settings_file() -> Path:
    return config_dir() / "settings.toml"


def shipped(relative: str) -> Path:
    """A path under skins/ or packaging/linux/, which a wheel carries inside the package."""
    package = Path(__file__).parent
    return (package if (package / "skins").is_dir() else package.parents[1]) / relative
