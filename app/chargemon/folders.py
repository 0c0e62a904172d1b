"""Where the monitor's files live."""

from pathlib import Path

from platformdirs import PlatformDirs

_FOLDERS = PlatformDirs("chargemon", appauthor=False)


def config_dir() -> Path:
    return _FOLDERS.user_config_path


def data_dir() -> Path:
    return _FOLDERS.user_data_path


def log_dir() -> Path:
    return _FOLDERS.user_log_path


def settings_file() -> Path:
    return config_dir() / "settings.toml"


def shipped(relative: str) -> Path:
    """A path under skins/ or packaging/linux/, which a wheel carries inside the package."""
    package = Path(__file__).parent
    return (package if (package / "skins").is_dir() else package.parents[1]) / relative
