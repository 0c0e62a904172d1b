"""Choose whether the monitor starts at login, hidden in the tray.

Prints "on" or "off".
"""

import argparse

from chargemon.desktop import autostart
from chargemon.installation import require_full

EXAMPLES = """
chargemon autostart on
chargemon autostart status
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["on", "off", "status"], help="what to do")


def run(args: argparse.Namespace) -> None:
    if args.action == "on":
        require_full()
    if args.action != "status":
        autostart.set_enabled(args.action == "on")
    print("on" if autostart.is_enabled() else "off")
