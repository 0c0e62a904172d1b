"""Options that several verbs take."""

import argparse
from typing import TYPE_CHECKING

from chargemon.folders import settings_file
from htcharger.cli.program import number_in
from htcharger.protocol.report import MV_PER_COUNT, MV_PER_COUNT_LIMITS

if TYPE_CHECKING:
    from chargemon.sources.interface import Source


def add_source_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        help="hid (the default), hid:PATH, usbip://HOST[:PORT][/BUSID] or replay:FILE",
    )
    parser.add_argument(
        "--speed",
        type=number_in(float, 0.01, 1_000_000),
        help="play a replay or the demo this many times faster than real time",
    )
    add_scale_option(parser)


def add_scale_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--mv-per-count",
        type=number_in(float, *MV_PER_COUNT_LIMITS),
        metavar="MV",
        help="millivolts per voltage count (default: as saved in Option, or 5000/1024)",
    )


def chosen_source(args: argparse.Namespace) -> "Source":
    from chargemon.sources.parse import parse_source

    return parse_source("hid" if args.source is None else args.source, speed=args.speed)


def chosen_mv_per_count(args: argparse.Namespace) -> float:
    if args.mv_per_count is not None:
        return float(args.mv_per_count)
    if not settings_file().exists():
        return MV_PER_COUNT
    from chargemon.settings import read_settings

    return read_settings(settings_file()).mv_per_count


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def print_json(value: object) -> None:
    """Print one line at once, so that a pipe sees it as it happens."""
    import json

    print(json.dumps(value), flush=True)
