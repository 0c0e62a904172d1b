"""The chargemon command."""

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
        "wait": "wait until the charge ends",
        "decode": "explain reports given in hex",
        "list": "list the chargers that are plugged in",
        "record": "record the history without a window",
        "history": "list, edit, export, import, back up or restore past charges",
        "cells": "name cells, and see their capacity and health",
        "mqtt": "publish readings to an MQTT broker",
        "skin": "make, check, test, pack and install skins",
        "bench": "open a virtual charger's board, to insert cells and cause faults",
        "autostart": "turn the start at login on or off",
        "desktop": "add chargemon to the desktop's menu, or remove it",
        "doctor": "check the setup, and say how to fix any problem",
        "udev": "install the Linux rule that gives access to the charger",
    },
)


def main(argv: Sequence[str] | None = None) -> int:
    return PROGRAM.run(argv)
