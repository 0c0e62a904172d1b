"""Export virtual chargers over USB/IP, until Ctrl-C or SIGTERM. It needs no root."""

import argparse
import logging
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from htcharger.cli.usb_options import (
    DEFAULT_SCENARIO,
    add_charger_options,
    add_port_option,
    host_name,
    make_chargers,
)
from htcharger.control.channel import ControlListener, Message
from htcharger.control.commands import Commands
from htcharger.errors import UsageError, UserError
from htcharger.live import Clock
from htcharger.support.program import number_in
from htcharger.support.unblocking_log import UnblockingHandler
from htcharger.usb.address import DEFAULT_PORT, LOOPBACK, MAX_CHARGERS, Address
from htcharger.usb.beat import BEAT_LIMITS_S
from htcharger.usb.replay import load_replays
from htcharger.usb.server import Server
from htcharger.usb.session import Firmware

EXAMPLES = """
vcharger serve                            two part-charged cells, in real time
vcharger serve --scenario demo --speed 60
vcharger serve --count 4 --port 0         bus IDs 1-1 to 1-4, on a free port
vcharger serve --pcap charger.pcapng      record the traffic for Wireshark
vcharger serve --replay fault.jsonl       from 'chargemon watch --record'
"""

Handle = Callable[[Message], Message]

_log = logging.getLogger("htcharger")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", type=host_name, default=LOOPBACK, help="where to listen (default: %(default)s)"
    )
    add_port_option(parser, DEFAULT_PORT)
    add_charger_options(parser)
    parser.add_argument(
        "--replay", type=Path, metavar="FILE", help="send a recording's reports, over and over"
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
        server, handle = (_serve_replay if args.replay else _serve_simulations)(args, stack)
        try:
            control = stack.enter_context(closing(ControlListener(server.address.port, handle)))
        except (OSError, UserError) as error:
            _announce(server)
            _log.warning("Warning: 'vcharger ctl' cannot reach this server. %s", error)
            while True:
                time.sleep(60)
        _announce(server)
        while True:
            control.serve_one()


def _serve_simulations(args: argparse.Namespace, stack: ExitStack) -> tuple[Server, Handle]:
    chargers = make_chargers(args.scenario, args.speed, args.count)
    server = stack.enter_context(closing(_server(args, chargers, args.beat)))
    stack.enter_context(closing(Clock(chargers, args.beat)))
    return server, Commands(server, dict(zip(server.busids, chargers, strict=True))).handle


def _serve_replay(args: argparse.Namespace, stack: ExitStack) -> tuple[Server, Handle]:
    if args.scenario != DEFAULT_SCENARIO or args.count != 1:
        raise UsageError("A recording brings its own chargers. Leave out --scenario and --count.")
    # Every packet is sent, so a faster replay is a shorter beat.
    fastest, slowest = (args.beat / limit_s for limit_s in BEAT_LIMITS_S)
    if not slowest <= args.speed <= fastest:
        raise UsageError(f"The --speed of a replay must be from {slowest:g} to {fastest:g}.")
    beat_s = args.beat / args.speed
    server = _server(args, load_replays(args.replay, beat_s), beat_s)
    return stack.enter_context(closing(server)), _refuse


def _server(args: argparse.Namespace, chargers: Sequence[Firmware], beat_s: float) -> Server:
    return Server(chargers, Address(args.host, args.port), beat_s=beat_s, capture_path=args.pcap)


def _refuse(request: Message) -> Message:
    raise UserError("This server replays a recording, so it has no cells or state to act on.")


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
