"""Run a command so that it finds a virtual charger plugged in, as a hidraw node.

It needs Linux and umockdev, but no root and no kernel module. 'vcharger ctl'
works inside the command. Its exit status is the command's own.
"""

import argparse
import os
import sys
from typing import NoReturn

from htcharger.cli.usb_options import add_charger_options, make_chargers
from htcharger.errors import UsageError
from htcharger.support.child_env import system_environment
from htcharger.testing import umockdev

EXAMPLES = """
vcharger run -- chargemon status
vcharger run --scenario demo --speed 60 -- ./my-monitor
vcharger run -- sh -c 'vcharger ctl fault garble --rate 0.1; ./my-monitor'
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_charger_options(parser)
    parser.usage = "%(prog)s [--scenario NAME|FILE] [--speed N] [--beat SECONDS] -- COMMAND..."
    parser.add_argument(
        "command", nargs=argparse.REMAINDER, metavar="COMMAND", help="a program and its arguments"
    )


def run(args: argparse.Namespace) -> int:
    words = args.command[1:] if args.command[:1] == ["--"] else args.command
    if not words or not words[0]:
        raise UsageError("Give a command to run, as in: vcharger run -- chargemon status")
    umockdev.library()
    if umockdev.PRELOAD not in os.environ.get("LD_PRELOAD", ""):
        _start_again_with_preload(args, words)
    from htcharger.testing.run import run_beside  # it imports modules that only Unix has

    (charger,) = make_chargers(args.scenario, args.speed)
    return run_beside(charger, words, args.beat)


def _start_again_with_preload(args: argparse.Namespace, words: list[str]) -> NoReturn:
    environment = system_environment()
    preloads = filter(None, [environment.get("LD_PRELOAD"), umockdev.PRELOAD])
    environment["LD_PRELOAD"] = ":".join(preloads)
    # -P keeps a module in the user's folder from hiding one of ours.
    module = [] if getattr(sys, "frozen", False) else ["-P", "-m", "htcharger"]
    options = [f"--{name}={getattr(args, name)}" for name in ("scenario", "speed", "beat")]
    options += ["--debug"] * ("debug" in args)
    os.execve(sys.executable, [sys.executable, *module, "run", *options, "--", *words], environment)
