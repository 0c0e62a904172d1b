"""The Linux rule that lets a user open the charger."""

import shlex
from pathlib import Path

from chargemon.desktop.launcher import own_command
from chargemon.folders import shipped
from htcharger.errors import UserError

# uaccess is acted on by 73-seat-late.rules, so the name must sort before that.
RULE_NAME = "70-chargemon.rules"
LOCAL_RULES = Path("/etc/udev/rules.d")
RULE_FOLDERS = (LOCAL_RULES, Path("/usr/lib/udev/rules.d"), Path("/lib/udev/rules.d"))
GROUP = "plugdev"


def rule_text() -> str:
    return shipped(f"packaging/linux/{RULE_NAME}").read_text(encoding="utf-8")


def installed_rule() -> Path | None:
    return next((rule for folder in RULE_FOLDERS if (rule := folder / RULE_NAME).is_file()), None)


def is_intact(rule: Path) -> bool:
    """Whether it holds every line of our rule, whatever was added or said in comments."""
    try:
        lines = rule.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return False
    return all(line in lines for line in rule_text().splitlines() if not line.startswith("#"))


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


def install_rule(folder: Path) -> Path:
    rule = folder / RULE_NAME
    try:
        folder.mkdir(parents=True, exist_ok=True)
        rule.write_text(rule_text(), encoding="utf-8")
        rule.chmod(0o644)
    except PermissionError as error:
        raise UserError(f"Only root can write {rule}. Run: {as_root('install')}") from error
    return rule


def remove_rule(folder: Path) -> Path:
    rule = folder / RULE_NAME
    try:
        rule.unlink()
    except FileNotFoundError as error:
        raise UserError(f"There is no {rule} to remove.") from error
    except PermissionError as error:
        raise UserError(f"Only root can remove {rule}. Run: {as_root('remove')}") from error
    return rule


def apply_rules() -> bool:
    """Have a running udev apply its rules to what is plugged in. Returns whether it did."""
    import subprocess

    from htcharger.child_env import system_environment

    try:
        for words in (["control", "--reload"], ["trigger", "--settle", "--subsystem-match=hidraw"]):
            subprocess.run(
                ["udevadm", *words],
                check=True,
                capture_output=True,
                timeout=60,
                env=system_environment(),
            )
    except (OSError, subprocess.SubprocessError):
        return False
    return True
