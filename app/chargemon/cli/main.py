"""The chargemon command."""

import os
import sys
from collections.abc import Sequence

from htcharger.support.program import Program

PROGRAM = Program(
    name="chargemon",
    description="A monitor for Holtek's HT82A620R two-slot USB charger.\n"
    "With no verb it opens its window and tray icon.",
    examples="""
chargemon                        watch the charger on USB
chargemon --demo                 watch a simulated charge, with no hardware
chargemon status --json          print one reading
""",
    package="chargemon.cli",
    default_verb="monitor",
    verbs={
        "status": "print one reading",
        "watch": "print every report",
        "wait": "exit when the charge ends",
        "decode": "explain reports given in hex",
        "list": "list the chargers that are plugged in",
        "record": "keep the history, with no display",
        "history": "list, show, label, export, import or back up past charges",
        "cells": "name cells, and see their capacity, their health and the best pairs",
        "mqtt": "publish readings to an MQTT broker",
        "skin": "make, check, test, pack and install skins",
        "bench": "open the virtual demo board",
        "autostart": "start the monitor at login, or stop doing so",
        "desktop": "install or remove the menu entry and the icon, for this user",
        "doctor": "check this machine, and print a remedy for each finding",
        "udev": "print or install the Linux rule that gives access to the charger",
    },
)


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None and sys.getfilesystemencoding() == "ascii":
        _restart_in_utf8_mode()
    return PROGRAM.run(argv)


def _restart_in_utf8_mode() -> None:
    """Python could otherwise not name a file "café", and it fixes its encoding at start-up."""
    from chargemon.installation import own_command

    python, *words = own_command()
    if words:  # a bundle takes no Python options
        os.execv(python, [python, "-X", "utf8", *words, *sys.argv[1:]])
