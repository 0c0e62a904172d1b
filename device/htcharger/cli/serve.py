"""Serve virtual chargers over USB/IP, until Ctrl-C or SIGTERM. It needs no root."""

import argparse
import logging
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from htcharger.cli.usb_options import (
    DEFAULT_SCENARIO,
    add_port_option,
    add_speed_option,
    host_name,
    make_chargers,
)
from htcharger.control.channel import ControlListener, Message
from htcharger.control.commands import Commands
from htcharger.errors import UsageError, UserError
from htcharger.live import Clock
from htcharger.protocol.report import REPORT_PERIOD_S
from htcharger.support.program import number_in
from htcharger.support.unblocking_log import UnblockingHandler
from htcharger.usb.address import DEFAULT_PORT, LOOPBACK, MAX_CHARGERS, Address
from htcharger.usb.beat import BEAT_LIMITS_S
from htcharger.usb.replay import load_replays
from htcharger.usb.server import Server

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
        "--host",
        type=host_name,
        default=LOOPBACK,
        help="the address to listen on (default: %(default)s)",
    )
    add_port_option(parser, DEFAULT_PORT)
    add_charger_options(parser)


def add_charger_options(parser: argparse.ArgumentParser) -> None:
    """The options that `serving` reads. `vcharger run` takes them too."""
    parser.add_argument(
        "--scenario",
        default=DEFAULT_SCENARIO,
        metavar="NAME|FILE",
        help="a name from 'vcharger scenarios', or a TOML file (default: two part-charged cells)",
    )
    add_speed_option(parser, 1.0)
    parser.add_argument(
        "--beat",
        type=number_in(float, *BEAT_LIMITS_S),
        default=REPORT_PERIOD_S,
        metavar="SECONDS",
        help="the real time between reports (default: %(default)g, as on the hardware)",
    )
    parser.add_argument(
        "--replay", type=Path, metavar="FILE", help="send the reports of a recording, in a loop"
    )
    parser.add_argument(
        "--count",
        type=number_in(int, 1, MAX_CHARGERS),
        default=1,
        metavar="N",
        help=f"how many chargers to serve, up to {MAX_CHARGERS} (default: 1)",
    )
    parser.add_argument("--pcap", type=Path, metavar="FILE", help="write a capture for Wireshark")


def run(args: argparse.Namespace) -> None:
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(signal_number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        _log.setLevel(logging.INFO)
        _log.addHandler(stack.enter_context(closing(UnblockingHandler())))
        server, handle = stack.enter_context(serving(args, Address(args.host, args.port)))
        try:
            control = stack.enter_context(closing(ControlListener(server.address.port, handle)))
        except (OSError, UserError) as error:
            _announce(server)
            _log.warning("Warning: 'vcharger ctl' cannot reach this server. %s", error)
            while not server.has_failed:
                time.sleep(1)
        else:
            _announce(server)
            while not server.has_failed:
                control.serve_one()


@contextmanager
def serving(args: argparse.Namespace, address: Address) -> Iterator[tuple[Server, Handle]]:
    """Yield the server and its handler for `vcharger ctl`. Raise at the end if it has failed."""
    if args.replay:
        beat_s = _replay_beat_s(args)
        replays = load_replays(args.replay, beat_s)
        with closing(Server(replays, address, beat_s=beat_s, capture_path=args.pcap)) as server:
            yield server, _refuse
    else:
        chargers = make_chargers(args.scenario, args.speed, args.count)
        server = Server(chargers, address, beat_s=args.beat, capture_path=args.pcap)
        with closing(server), closing(Clock(chargers, args.beat)):
            yield server, Commands(server, dict(zip(server.busids, chargers, strict=True))).handle


def _replay_beat_s(args: argparse.Namespace) -> float:
    if args.scenario != DEFAULT_SCENARIO or args.count != 1:
        raise UsageError("A recording brings its own chargers. Leave out --scenario and --count.")
    # Every packet is sent, so a faster replay is a shorter beat.
    fastest, slowest = (args.beat / limit_s for limit_s in BEAT_LIMITS_S)
    if not slowest <= args.speed <= fastest:
        raise UsageError(f"The --speed of a replay must be from {slowest:g} to {fastest:g}.")
    return float(args.beat / args.speed)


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
