"""What gives a Linux user the right to open the charger, and what to do when that is missing."""

import shlex
from pathlib import Path

from chargemon.installation import own_command

# uaccess is acted on by 73-seat-late.rules, so the name must sort before that.
RULE_NAME = "70-chargemon.rules"
LOCAL_RULES = Path("/etc/udev/rules.d")
RULE_FOLDERS = (LOCAL_RULES, Path("/usr/lib/udev/rules.d"), Path("/lib/udev/rules.d"))
GROUP = "plugdev"


def installed_rule() -> Path | None:
    return next((rule for folder in RULE_FOLDERS if (rule := folder / RULE_NAME).is_file()), None)


def as_root(action: str) -> str:
    """sudo has a PATH of its own, so the command is spelled out."""
    return shlex.join(["sudo", *own_command(), "udev", action])


def access_remedy() -> str:
    if installed_rule():
        return (
            f"Replug the charger. Over SSH, also run: sudo usermod -aG {GROUP} $USER, "
            "and log in again."
        )
    return f"Install the udev rule: {as_root('install')}"
