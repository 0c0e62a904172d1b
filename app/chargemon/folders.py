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


def config_dir() -> Path:
    if sys.platform == "linux":
        # Every command needs this one, and importing platformdirs takes as long as Python's start.
        base = Path(os.environ.get("XDG_CONFIG_HOME", ""))
        return (base if base.is_absolute() else Path.home() / ".config") / _NAME
    return _platform_dirs().user_config_path


def data_dir() -> Path:
    return _platform_dirs().user_data_path


def log_dir() -> Path:
    return _platform_dirs().user_log_path


def settings_file() -> Path:
    return config_dir() / "settings.toml"


def shipped(relative: str) -> Path:
    """A path under skins/ or packaging/linux/, which a wheel carries inside the package."""
    package = Path(__file__).parent
    return (package if (package / "skins").is_dir() else package.parents[1]) / relative
