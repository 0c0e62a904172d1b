"""Options of the verbs that run a USB/IP server, or name one or its chargers."""

import argparse

from htcharger.live import MAX_SPEED
from htcharger.support.program import number_in
from htcharger.usb.address import FIRST_BUSID, LOOPBACK, is_busid, is_host

port_number = number_in(int, 1, 0xFFFF)


def add_serving_options(parser: argparse.ArgumentParser, *, speed: float, port: int) -> None:
    """`speed` and `port` are the defaults."""
    parser.add_argument(
        "--speed",
        type=number_in(float, 0, MAX_SPEED),
        default=speed,
        help="simulated seconds for each real one; 0 starts paused (default: %(default)g)",
    )
    parser.add_argument(
        "--port",
        type=number_in(int, 0, 0xFFFF),
        default=port,
        help="the USB/IP port; 0 is any free one (default: %(default)s)",
    )


def host_name(text: str) -> str:
    if not is_host(host := text.removeprefix("[").removesuffix("]")) or host.count(":") == 1:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a host such as {LOOPBACK}; a port goes in --port"
        )
    return host


def bus_id(text: str) -> str:
    if not is_busid(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a bus ID such as {FIRST_BUSID}")
    return text
