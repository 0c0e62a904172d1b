"""The options of the verbs that read a charger."""

import argparse

from chargemon.cli.options import add_scale_option
from chargemon.formats.phrases import describe_slot
from chargemon.reading import Reading
from chargemon.sources.interface import Source
from chargemon.sources.parse import parse_source
from htcharger.support.program import number_in


def add_source_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        help="what to read: hid (USB, the default), hid:PATH, usbip://HOST[:PORT][/BUSID] "
        "or replay:FILE",
    )
    parser.add_argument(
        "--speed",
        type=number_in(float, 0.01, 1_000_000),
        help="play a replay or the demo this many times faster than real time",
    )
    add_scale_option(parser)


def chosen_source(args: argparse.Namespace) -> Source:
    return parse_source("hid" if args.source is None else args.source, speed=args.speed)


def add_figures_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--figures",
        type=str.lower,
        choices=("charger", "estimate"),
        default="charger",
        help="print the charger's own percent and time left (default), or chargemon's estimate; "
        "JSON has both",
    )


def describe_slots(reading: Reading, args: argparse.Namespace) -> list[str]:
    estimates = reading.estimates if args.figures == "estimate" else (None, None)
    return list(map(describe_slot, reading.slots, estimates))
