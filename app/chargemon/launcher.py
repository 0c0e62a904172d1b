"""The command that starts this very installation of the monitor."""

import sys
from pathlib import Path


def own_command(*, windowed: bool = False) -> list[str]:
    """`windowed` asks for the variant that opens no console on Windows."""
    # Resolving this link would leave the virtual environment.
    program = Path(sys.executable)
    frozen = getattr(sys, "frozen", False)
    if windowed and sys.platform == "win32":
        quiet = program.with_name("chargemon-gui.exe" if frozen else "pythonw.exe")
        program = quiet if quiet.exists() else program
    # -P keeps the current folder, which could hold anything, off the import path.
    return [str(program)] if frozen else [str(program), "-P", "-m", "chargemon"]
