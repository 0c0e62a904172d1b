"""Options that several verbs take."""

import argparse
import json

from chargemon.settings import saved_settings
from htcharger.protocol.report import MV_PER_COUNT_LIMITS
from htcharger.support.program import number_in


def add_scale_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--mv-per-count",
        type=number_in(float, *MV_PER_COUNT_LIMITS),
        metavar="MV",
        help="millivolts per count of the reported voltage (default: as saved, or 5000/1024)",
    )


def chosen_mv_per_count(args: argparse.Namespace) -> float:
    if args.mv_per_count is not None:
        return float(args.mv_per_count)
    return saved_settings().mv_per_count


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def print_json(value: object) -> None:
    """Print one line at once, so that a pipe sees it as it happens."""
    print(json.dumps(value), flush=True)
