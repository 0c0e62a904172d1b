"""Installs and removes the Linux rule that lets a user open the charger."""

import subprocess
from pathlib import Path

from chargemon.folders import shipped
from chargemon.sources.permission import RULE_NAME, as_root
from htcharger.errors import UserError
from htcharger.support.child_env import system_environment


def rule_text() -> str:
    return shipped(f"packaging/linux/{RULE_NAME}").read_text(encoding="utf-8")


def is_intact(rule: Path) -> bool:
    """Whether it holds every line of our rule, whatever was added or said in comments."""
    try:
        lines = rule.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return False
    return all(line in lines for line in rule_text().splitlines() if not line.startswith("#"))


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
