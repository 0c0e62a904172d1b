"""Export virtual chargers over USB/IP, until Ctrl-C or SIGTERM. It needs no root."""

import argparse
import logging
import signal
import time
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path

from htcharger.cli.usb_options import add_serving_options, host_name
from htcharger.control.channel import ControlListener
from htcharger.control.commands import Commands
from htcharger.errors import UserError
from htcharger.live import Clock, LiveSimulation
from htcharger.scenarios.load import load_scenario
from htcharger.support.program import number_in
from htcharger.support.unblocking_log import UnblockingHandler
from htcharger.usb.address import DEFAULT_PORT, LOOPBACK, MAX_CHARGERS, Address
from htcharger.usb.server import Server

EXAMPLES = """
vcharger serve                            two part-charged cells, in real time
vcharger serve --scenario demo --speed 60
vcharger serve --count 4 --port 0         bus IDs 1-1 to 1-4, on a free port
vcharger serve --pcap charger.pcapng      record the traffic for Wireshark
"""

_log = logging.getLogger("htcharger")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", type=host_name, default=LOOPBACK, help="where to listen (default: %(default)s)"
    )
    add_serving_options(parser, speed=1.0, port=DEFAULT_PORT)
    parser.add_argument(
        "--scenario",
        default="default",
        metavar="NAME|FILE",
        help="what happens to the charger (default: it holds two part-charged cells)",
    )
    parser.add_argument(
        "--count",
        type=number_in(int, 1, MAX_CHARGERS),
        default=1,
        metavar="N",
        help=f"export up to {MAX_CHARGERS} independent chargers (default: 1)",
    )
    parser.add_argument("--pcap", type=Path, metavar="FILE", help="write a capture for Wireshark")


def run(args: argparse.Namespace) -> None:
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(signal_number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        _log.setLevel(logging.INFO)
        _log.addHandler(stack.enter_context(closing(UnblockingHandler())))
        chargers = _make_chargers(args.scenario, args.speed, args.count)
        server = Server(chargers, Address(args.host, args.port), capture_path=args.pcap)
        stack.enter_context(closing(server))
        stack.enter_context(closing(Clock(chargers)))
        commands = Commands(server, dict(zip(server.busids, chargers, strict=True)))
        try:
            control = stack.enter_context(
                closing(ControlListener(server.address.port, commands.handle))
            )
        except (OSError, UserError) as error:
            _announce(server)
            _log.warning("Warning: 'vcharger ctl' cannot reach this server. %s", error)
            while True:
                time.sleep(60)
        _announce(server)
        while True:
            control.serve_one()


def _make_chargers(scenario_name: str, speed: float, count: int) -> list[LiveSimulation]:
    scenario = load_scenario(scenario_name)
    chargers = [
        LiveSimulation(replace(scenario, seed=scenario.seed + index), speed)
        for index in range(count)
    ]
    board = chargers[0].board_class
    if board.why_no_report:
        raise UserError(
            f"Cannot serve the {board.name} board. {board.why_no_report}\n"
            "Run this scenario with 'vcharger simulate' or 'chargemon bench' instead."
        )
    for warning in scenario.warnings:
        _log.warning("Warning: %s", warning)
    return chargers


def _announce(server: Server) -> None:
    first, *others = server.busids
    more = f" to {others[-1]}" if others else ""
    url = server.address._replace(busid=first).url
    _log.info("Serving %s%s (Ctrl-C stops it)", url, more)
    if not server.is_local:
        _log.warning(
            "Warning: USB/IP has no authentication and no encryption. Anyone who can reach %s can "
            "attach these chargers. An SSH tunnel to a server on loopback is safer.",
            server.address.server,
        )
