"""Show, install or remove the udev rule that lets Linux users open the charger."""

import argparse
import sys
from pathlib import Path

from chargemon.desktop import udev
from chargemon.sources import permission
from htcharger.errors import UserError
from htcharger.support.terminal import tell

EXAMPLES = """
chargemon udev show
sudo "$(command -v chargemon)" udev install
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["show", "install", "remove"], help="what to do")
    parser.add_argument(
        "--dir",
        type=Path,
        default=permission.LOCAL_RULES,
        help="the rules folder (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> None:
    if args.action == "show":
        print(udev.rule_text(), end="")
        return
    if sys.platform != "linux":
        raise UserError("Only Linux needs a udev rule.")
    if args.action == "install":
        print(f"Installed {udev.install_rule(args.dir)}")
    else:
        print(f"Removed {udev.remove_rule(args.dir)}")
    if args.dir in permission.RULE_FOLDERS and not udev.apply_rules():
        tell("udev did not answer. The change applies after a restart.")
