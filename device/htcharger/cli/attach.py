"""Plug a served charger into this Linux kernel, and print its hidraw node.

It needs root.
"""

import argparse
import sys
import time
from typing import NoReturn

from htcharger.cli.usb_options import bus_id, host_name, port_number
from htcharger.errors import UserError
from htcharger.usb import kernel
from htcharger.usb.address import DEFAULT_PORT, FIRST_BUSID, LOOPBACK, Address

EXAMPLES = """
sudo vcharger attach
sudo vcharger attach --port 3241 --busid 1-2
sudo vcharger attach --keep      plug it in again after each replug
"""

_RETRY_S = 0.5


def configure(parser: argparse.ArgumentParser) -> None:
    default = "(default: %(default)s)"
    parser.add_argument("--host", type=host_name, default=LOOPBACK, help=f"the server {default}")
    parser.add_argument(
        "--port", type=port_number, default=DEFAULT_PORT, help=f"its port {default}"
    )
    parser.add_argument(
        "--busid", type=bus_id, default=FIRST_BUSID, help=f"which charger {default}"
    )
    parser.add_argument(
        "--keep",
        action="store_true",
        help="keep running, and attach again whenever the charger is disconnected",
    )


def run(args: argparse.Namespace) -> None:
    kernel.require_root()
    address = Address(args.host, args.port, args.busid)
    print(kernel.attach(address), flush=True)
    if args.keep:
        _keep_attached(address)


def _keep_attached(address: Address) -> NoReturn:
    last_error = None
    while True:
        time.sleep(_RETRY_S)
        if kernel.find_attached(*address):
            continue
        try:
            print(kernel.attach(address), flush=True)
            last_error = None
        except UserError as error:
            if last_error != str(error):
                last_error = str(error)
                print(last_error, file=sys.stderr)
