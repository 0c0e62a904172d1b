"""Print one reading. With several chargers it is the first one's; --source picks another."""

import argparse

from chargemon.cli.options import (
    add_json_option,
    chosen_mv_per_count,
    print_json,
)
from chargemon.cli.source_options import (
    add_figures_option,
    add_source_options,
    chosen_source,
    describe_slots,
)
from chargemon.formats.as_json import reading_json
from chargemon.history.recall import tracker_for
from chargemon.sources.stream import ReadingStream
from htcharger.errors import UserError

EXAMPLES = """
chargemon status
chargemon status --source usbip://127.0.0.1 --json
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add_json_option(parser)
    add_figures_option(parser)


def run(args: argparse.Namespace) -> None:
    source, mv_per_count = chosen_source(args), chosen_mv_per_count(args)
    tracker = tracker_for(source.simulated, mv_per_count)
    with ReadingStream(source, mv_per_count, tracker=tracker) as readings:
        reading = next(readings, None)
    if reading is None:
        raise UserError(f"{args.source} holds no report.")
    if args.json:
        print_json(reading_json(reading))
    else:
        print(*describe_slots(reading, args), sep="\n")
