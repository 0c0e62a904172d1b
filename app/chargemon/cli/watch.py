"""Print every report of every charger, until Ctrl-C.

If a charger is unplugged, it waits for the charger to come back.
"""

import argparse
from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from pathlib import Path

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
from chargemon.follow import follow
from chargemon.formats.as_json import reading_json
from chargemon.history.recall import tracker_for
from chargemon.reading import Reading
from chargemon.sources.interface import Source
from chargemon.sources.recording import RecordingWriter
from htcharger.protocol.report import REPORT_SIZE
from htcharger.support.program import number_in
from htcharger.support.terminal import printable, reader_has_left, tell

EXAMPLES = """
chargemon watch --json --count 10
chargemon watch --record charge.jsonl
chargemon watch --source replay:charge.jsonl --speed 600
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add_json_option(parser)
    add_figures_option(parser)
    parser.add_argument(
        "--count", type=number_in(int, 1, 10**12), metavar="N", help="stop after N reports"
    )
    parser.add_argument("--record", type=Path, metavar="FILE", help="save the reports for a replay")
    parser.add_argument(
        "--use-history",
        action="store_true",
        help="let a replay's estimate learn from the history (always on for a live charger)",
    )


def run(args: argparse.Namespace) -> None:
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        readings = _readings(chosen_source(args), chosen_mv_per_count(args), args.use_history)
        recording = None
        ports = set()
        for count, reading in enumerate(stack.enter_context(closing(readings)), start=1):
            if args.record:
                # Opened only now, so that a missing charger leaves no empty file.
                recording = recording or stack.enter_context(RecordingWriter(args.record))
                recording.write(reading)
            ports.add(reading.port)
            if args.json:
                print_json(reading_json(reading))
            else:
                port = f"  {printable(reading.port)}" if len(ports) > 1 else ""
                slots = " | ".join(describe_slots(reading, args))
                print(f"{reading.time:%H:%M:%S}{port}  {slots}", flush=True)
            if count == args.count or reader_has_left():
                return


def _readings(
    source: Source, mv_per_count: float, use_history: bool
) -> Generator[Reading, None, None]:
    """The source's readings. Outages are printed on standard error."""
    skipped: dict[str, int] = {}
    tracker = tracker_for(source.simulated, mv_per_count, learns=use_history)
    with closing(follow(source, mv_per_count)) as events:
        for event in events:
            tracker.handle(event)
            if not isinstance(event, Reading):
                tell(event.message)
                continue
            if event.skipped > skipped.get(event.port, 0):
                skipped[event.port] = event.skipped
                note = f"skipped a packet that is not {REPORT_SIZE} bytes ({event.skipped} so far)"
                tell(note)
            yield tracker.with_estimates(event)
