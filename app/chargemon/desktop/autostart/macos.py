"""A launch agent. It is only written or removed: loading it would start a second monitor."""

import plistlib
from pathlib import Path
from xml.parsers.expat import ExpatError

from htcharger.support.atomic import write_atomically

_LABEL = "chargemon"


class LaunchAgent:
    def __init__(self) -> None:
        self._path = Path.home() / "Library" / "LaunchAgents" / f"{_LABEL}.plist"

    def is_enabled(self) -> bool:
        try:
            agent = plistlib.loads(self._path.read_bytes())
        except (OSError, ValueError, ExpatError):
            return False
        return (
            isinstance(agent, dict) and bool(agent.get("RunAtLoad")) and not agent.get("Disabled")
        )

    def enable(self, command: list[str]) -> None:
        agent = {"Label": _LABEL, "ProgramArguments": command, "RunAtLoad": True}
        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path, plistlib.dumps(agent))

    def disable(self) -> None:
        self._path.unlink(missing_ok=True)
