"""This installation: the command that starts it, and whether it is chargemon-headless."""

import sys
from pathlib import Path

from chargemon.folders import shipped
from htcharger.errors import UserError
from htcharger.support.terminal import command_line

FULL, HEADLESS = "chargemon", "chargemon-headless"


def is_headless() -> bool:
    """It looks for the skins and not for Qt, which the user's own project may have installed."""
    return not shipped("skins").is_dir()


def require_full(alternative: str = "") -> None:
    if is_headless():
        raise UserError(
            f"This needs Qt or the skins, which {HEADLESS} leaves out. {alternative}".rstrip()
            + f"\nTo install the full {FULL} instead, run this in its clone: {replacing(HEADLESS)}"
        )


def has_both() -> bool:
    """Both distributions own the same files, so upgrading or removing one damages the other."""
    from importlib.metadata import distributions  # large

    return all(any(distributions(name=name)) for name in (FULL, HEADLESS))


def replacing(*names: str) -> str:
    """The shell commands that replace these distributions with the full one."""
    if names == (HEADLESS,) and Path(sys.prefix, "pipx_metadata.json").exists():
        return f"pipx uninstall {HEADLESS} && pipx install ."
    pip = command_line(sys.executable, "-m", "pip")
    return f"{pip} uninstall {' '.join(names)} && {pip} install ."


def own_command(*, windowed: bool = False) -> list[str]:
    """The command that starts this installation. With `windowed`, Windows opens no console."""
    # Resolving this link would leave the virtual environment.
    program = Path(sys.executable)
    frozen = getattr(sys, "frozen", False)
    if windowed and sys.platform == "win32":
        quiet = program.with_name("chargemon-gui.exe" if frozen else "pythonw.exe")
        program = quiet if quiet.exists() else program
    # -P keeps the current folder, which could hold anything, off the import path.
    return [str(program)] if frozen else [str(program), "-P", "-m", "chargemon"]
