"""Add chargemon to this user's desktop menu on Linux, or remove it.

Prints "installed" or "not installed".
"""

import argparse

from chargemon.desktop import menu_entry
from chargemon.installation import require_full
from htcharger.support.terminal import tell

EXAMPLES = """
chargemon desktop install
chargemon desktop status
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["install", "remove", "status"], help="what to do")


def run(args: argparse.Namespace) -> None:
    if args.action == "install":
        require_full()
        menu_entry.install()
    elif args.action == "remove":
        menu_entry.remove()
        if menu_entry.is_installed():
            tell("an entry for all users remains. To remove it, uninstall the package.")
    print("installed" if menu_entry.is_installed() else "not installed")
