"""Print one reading.

With several chargers, it reads the first. Use --source to pick another.
"""

import argparse
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, islice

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
from chargemon.formats.phrases import FAULT_ADVICE, LATCHED_TEXT
from chargemon.history.recall import tracker_for
from chargemon.reading import Reading
from chargemon.sources.interface import ChargerError
from chargemon.sources.stream import ReadingStream
from chargemon.tracking.tracker import Tracker
from htcharger.errors import UserError
from htcharger.protocol.report import State

EXAMPLES = """
chargemon status
chargemon status --source usbip://127.0.0.1 --json
"""
_MOST_REPORTS = 50  # ten seconds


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
            return
        print(*describe_slots(reading, args), sep="\n", flush=True)
        with suppress(ChargerError):  # the reading stands, even if the charger goes now
            if advice := _advice(chain([reading], readings)):
                print(f"{advice}.")


def _advice(readings: Iterable[Reading]) -> str:
    """What to do if the charger has latched. A stopped cell takes some seconds to prove that."""
    tracker = Tracker(estimates=False)
    for reading in islice(readings, _MOST_REPORTS):
        states = [slot.state for slot in reading.slots]
        has_fault = any(state.is_fault for state in states)
        if not has_fault and (State.STOPPED not in states or any(s.is_working for s in states)):
            break
        if any(situation.latched for situation in tracker.handle(reading)):
            return f"{FAULT_ADVICE} the charger" if has_fault else LATCHED_TEXT
    return ""
