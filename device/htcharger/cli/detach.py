"""Unplug the chargers that 'vcharger attach' plugged in. It needs root.

Chargers on real USB ports are left alone.
"""

import argparse
import sys

from htcharger.cli.usb_options import bus_id, host_name, port_number
from htcharger.errors import UserError
from htcharger.usb import kernel
from htcharger.usb.vhci import attached_chargers

EXAMPLES = """
sudo vcharger detach             every attached charger
sudo vcharger detach --port 3241 --busid 1-2
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", type=host_name, help="only chargers served by this host")
    parser.add_argument("--port", type=port_number, help="only chargers served on this port")
    parser.add_argument("--busid", type=bus_id, help="only chargers served under this bus ID")


def run(args: argparse.Namespace) -> None:
    kernel.require_root()
    chosen = kernel.find_attached(args.host, args.port, args.busid)
    for attachment in chosen:
        kernel.detach(attachment)
        print(f"Detached {attachment.address.url}")
    if chosen:
        return
    if others := ", ".join(attachment.address.url for attachment in attached_chargers()):
        raise UserError(f"No attached charger matches those options. Attached: {others}")
    print("No charger is attached.", file=sys.stderr)
