"""Run a command so that it finds a virtual charger plugged in, as a hidraw node.

It needs Linux and umockdev, but no root and no kernel module. 'vcharger ctl'
works inside the command. The exit status is that of the command.
"""

import argparse

from htcharger.cli.serve import add_charger_options, serving
from htcharger.errors import UsageError
from htcharger.testing import umockdev
from htcharger.usb.address import Address

EXAMPLES = """
vcharger run -- chargemon status
vcharger run --scenario demo --speed 60 -- ./my-monitor
vcharger run --replay fault.jsonl -- ./my-monitor
vcharger run -- sh -c 'vcharger ctl fault garble --rate 0.1; ./my-monitor'
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_charger_options(parser)
    parser.usage = "%(prog)s [OPTION...] -- COMMAND..."
    parser.add_argument(
        "command", nargs=argparse.REMAINDER, metavar="COMMAND", help="a program and its arguments"
    )


def run(args: argparse.Namespace) -> int:
    words = args.command[1:] if args.command[:1] == ["--"] else args.command
    if not words or not words[0]:
        raise UsageError("Give a command to run, as in: vcharger run -- chargemon status")
    umockdev.library()
    # This imports modules that only Unix has.
    from htcharger.testing.run import exit_with_signal, hold_signals, run_with_chargers

    hold_signals()
    with serving(args, Address(port=0)) as (server, handle):
        status = run_with_chargers(server, handle, words)
    if status < 0:
        exit_with_signal(-status)
    return status
