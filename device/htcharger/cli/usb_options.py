"""Option types for the verbs that name a USB/IP server or one of its chargers."""

import argparse

from htcharger.cli.program import number_in
from htcharger.usb.address import FIRST_BUSID, LOOPBACK, is_busid, is_host

port_number = number_in(int, 1, 0xFFFF)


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
