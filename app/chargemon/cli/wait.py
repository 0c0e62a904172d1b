"""Exit when the charge ends, and print the last reading. A charger may leave and come back.

exit status:
  0  reached                                2  wrong usage
  1  no charger, or the replay ended first  4  no cell, or it was taken out
  3  a fault stopped the charge             5  timed out
"""

import argparse
import math
import sys
import time
from concurrent.futures import Future
from contextlib import suppress

from chargemon.as_json import reading_json
from chargemon.cli.options import (
    add_json_option,
    add_source_options,
    chosen_mv_per_count,
    chosen_source,
    print_json,
)
from chargemon.goal import Goal, Result, Until
from chargemon.phrases import describe_slot
from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.interface import ChargerError, Source
from chargemon.watcher import Watcher
from htcharger.errors import UserError

EXAMPLES = """
chargemon wait --until complete && notify-send "The cells are ready"
chargemon wait --until complete --slot 2 --timeout 10h --json
chargemon wait --until inserted
"""

_EXPLANATIONS = {
    Result.FAULT: "A fault stopped the charge. Take out any faulty cell, then replug the charger.",
    Result.NO_CELL: "There is no cell to wait for. Put one in, or wait --until inserted first.",
    Result.TIMED_OUT: "Timed out. Wait again, or give a longer --timeout.",
}
# Windows does not deliver Ctrl-C during a wait.
_WAIT_S = 0.5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--until",
        type=str.lower,
        choices=[until.value for until in Until],
        default=Until.COMPLETE.value,
        help="every cell is complete (the default), one is charging, one is in, or none is",
    )
    parser.add_argument("--slot", type=int, choices=(1, 2), help="look at this slot alone")
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=math.inf,
        metavar="TIME",
        help="give up after this long: seconds, or as in 90m or 1h30m",
    )
    add_source_options(parser)
    add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    source = chosen_source(args)
    ports = [charger.port for charger in source.find()]
    goal = Goal(Until(args.until), args.slot, ports)
    result = _wait(goal, source, chosen_mv_per_count(args), args.timeout)
    for port, reading in goal.readings.items():
        if args.json:
            print_json({"result": result.name.lower().replace("_", "-"), **reading_json(reading)})
        else:
            prefix = f"{port}  " if len(goal.readings) > 1 else ""
            print(prefix + " | ".join(map(describe_slot, goal.slots_of(reading))), flush=True)
    if result in _EXPLANATIONS:
        print(f"chargemon: {_EXPLANATIONS[result]}", file=sys.stderr)
    return int(result)


def _wait(goal: Goal, source: Source, mv_per_count: float, timeout_s: float) -> Result:
    ending: Future[Result] = Future()
    ended_ports: set[str | None] = set()

    def hear(event: Reading | Outage) -> None:
        if ending.done():
            return
        if isinstance(event, Reading):
            if (result := goal.see(event)) is not None:
                ending.set_result(result)
        elif event.trouble is Trouble.ENDED:
            ended_ports.add(event.port)
            if None in ended_ports or ended_ports >= goal.readings.keys():
                if result := goal.result_so_far():
                    ending.set_result(result)
                else:
                    ending.set_exception(UserError("The replay ended first. Record for longer."))
        elif source.simulated or not (goal.do_without(event.port) if event.port else goal.readings):
            ending.set_exception(ChargerError(event.message, event.trouble))
        else:
            print(f"chargemon: {event.message} Still waiting.", file=sys.stderr)

    deadline = time.monotonic() + timeout_s
    watcher = Watcher(source, hear, mv_per_count)
    watcher.start()
    try:
        while (left_s := deadline - time.monotonic()) > 0:
            with suppress(TimeoutError):
                return ending.result(min(left_s, _WAIT_S))
        return Result.TIMED_OUT
    finally:
        watcher.stop()


def _seconds(text: str) -> float:
    from htcharger.scenarios.times import parse_time

    try:
        seconds = parse_time(f"{text}s" if text.replace(".", "", 1).isdecimal() else text)
    except UserError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if not seconds:
        raise argparse.ArgumentTypeError("it must be more than 0. Leave it out to wait for ever.")
    return seconds
