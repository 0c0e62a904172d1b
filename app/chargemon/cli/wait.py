"""Exit when the charge ends, and print the last reading. A charger may leave and come back.

exit status:
  0  reached                                2  wrong usage
  1  no charger, or the replay ended first  4  no cell, or it was taken out
  3  a fault stopped the charge             5  timed out
"""

import argparse
import math
from contextlib import closing

from chargemon.cli.goal import Goal, Result, Until
from chargemon.cli.options import (
    add_json_option,
    chosen_mv_per_count,
    print_json,
)
from chargemon.cli.source_options import add_source_options, chosen_source
from chargemon.follow import follow
from chargemon.formats.as_json import reading_json
from chargemon.formats.phrases import describe_slot
from chargemon.history.recall import tracker_for
from chargemon.reading import Outage, Trouble
from chargemon.sources.interface import Source
from htcharger.errors import UserError
from htcharger.support.durations import parse_time
from htcharger.support.terminal import printable, tell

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
            prefix = f"{printable(port)}  " if len(goal.readings) > 1 else ""
            print(prefix + " | ".join(map(describe_slot, goal.slots_of(reading))), flush=True)
    if result in _EXPLANATIONS:
        tell(_EXPLANATIONS[result])
    return int(result)


def _wait(goal: Goal, source: Source, mv_per_count: float, timeout_s: float) -> Result:
    tracker = tracker_for(source.simulated, mv_per_count)
    try:
        with closing(follow(source, mv_per_count, timeout_s=timeout_s)) as events:
            for event in events:
                for situation in tracker.handle(event):
                    if (result := goal.see(situation)) is not None:
                        return result
                if isinstance(event, Outage) and event.trouble is not Trouble.ENDED:
                    tell(f"{event.message} Still waiting.")
    except TimeoutError:
        return Result.TIMED_OUT
    if (result := goal.last_result()) is None:
        raise UserError("The replay ended first. Record for longer.")
    return result


def _seconds(text: str) -> float:
    try:
        seconds = parse_time(f"{text}s" if text.replace(".", "", 1).isdecimal() else text)
    except UserError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if not seconds:
        raise argparse.ArgumentTypeError("it must be more than 0. Leave it out to wait for ever.")
    return seconds
