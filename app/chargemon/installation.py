"""Which distribution this is: chargemon, or chargemon-headless, which has no Qt and no skins."""

import sys
from pathlib import Path

from chargemon.folders import shipped
from htcharger.errors import UserError
from htcharger.support.terminal import command_line

FULL, HEADLESS = "chargemon", "chargemon-headless"


def is_headless() -> bool:
    """Qt is no sign of the full one, since the user's own project may have brought it."""
    return not shipped("skins").is_dir()


def require_full() -> None:
    if is_headless():
        raise UserError(
            f"This needs Qt or the skins, which {HEADLESS} leaves out.\n"
            f"To install the full {FULL} instead, run this in its clone: {replacing(HEADLESS)}"
        )


def has_both() -> bool:
    """They own the same files, so upgrading or removing either one damages the other."""
    from importlib.metadata import distributions  # large

    return all(any(distributions(name=name)) for name in (FULL, HEADLESS))


def replacing(*names: str) -> str:
    """The commands that put the full distribution in the place of these."""
    if names == (HEADLESS,) and Path(sys.prefix, "pipx_metadata.json").exists():
        return f"pipx uninstall {HEADLESS} && pipx install ."
    pip = command_line(sys.executable, "-m", "pip")
    return f"{pip} uninstall {' '.join(names)} && {pip} install ."
