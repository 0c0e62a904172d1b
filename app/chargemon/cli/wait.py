"""Wait until the charge ends, then print the last reading.

If the charger is unplugged, it waits for the charger to come back.

exit status:
  0  the state was reached
  1  there is no charger, or the replay ended first
  2  wrong usage
  3  a fault stopped the charge
  4  there is no cell, or it was taken out
  5  timed out
"""

import argparse
import math
from collections.abc import Iterable
from contextlib import closing
from enum import IntEnum, StrEnum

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
from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.interface import Source
from chargemon.sources.receiver import SILENCE_S
from chargemon.tracking.tracker import Situation
from htcharger.errors import UserError
from htcharger.protocol.report import Slot, State
from htcharger.support.durations import parse_time
from htcharger.support.terminal import printable, tell

EXAMPLES = """
chargemon wait --until complete && notify-send "The cells are ready"
chargemon wait --until complete --slot 2 --timeout 10h --json
chargemon wait --until inserted
"""

# Firmware may show an empty slot for a moment as it starts.
_GIVE_UP_AFTER_S = 1.0
_HELD_UP = {State.REVERSED, State.BAD, State.STOPPED}


class Until(StrEnum):
    COMPLETE = "complete"
    CHARGING = "charging"
    INSERTED = "inserted"
    EMPTY = "empty"


class Result(IntEnum):
    """The values are exit statuses. 1 and 2 mean what they do for every verb."""

    REACHED = 0
    FAULT = 3
    NO_CELL = 4
    TIMED_OUT = 5


_EXPLANATIONS = {
    Result.FAULT: "A fault stopped the charge. Take out any faulty cell, then replug the charger.",
    Result.NO_CELL: "There is no cell to wait for. Put one in, or wait --until inserted first.",
    Result.TIMED_OUT: "Timed out. Wait again, or give a longer --timeout.",
}


class Goal:
    """Decides when the wait is over. It watches one `slot`, or both, at each of `ports`."""

    def __init__(self, until: Until, slot: int | None, ports: Iterable[str]) -> None:
        self.readings: dict[str, Reading] = {}
        self._until = until
        self._numbers = (1, 2) if slot is None else (slot,)
        self._unheard: set[str | None] = set(ports)
        self._situations: dict[str, Situation] = {}
        self._began_s = self._no_cell_since_s = math.inf

    def slots_of(self, reading: Reading) -> list[Slot]:
        return [reading.slots[number - 1] for number in self._numbers]

    def see(self, situation: Situation) -> Result | None:
        """A charger that has not answered is no longer expected after an outage."""
        event = situation.event
        self._unheard.discard(event.port)
        if not isinstance(event, Reading):
            if event.port in self._situations and event.trouble is not Trouble.ENDED:
                self._situations[event.port] = situation
            return None
        if event.port not in self._situations:
            self._give_up_on_the_missing()
        self._situations[event.port], self.readings[event.port] = situation, event
        self._began_s = min(self._began_s, event.t_s)
        if event.simulated and event.t_s - self._began_s > SILENCE_S:
            self._unheard.clear()  # a replay's other chargers had not yet been plugged in
        result = None if self._unheard else self._result()
        if result is not Result.NO_CELL:
            self._no_cell_since_s = math.inf
            return result
        self._no_cell_since_s = min(self._no_cell_since_s, event.t_s)
        return result if event.t_s - self._no_cell_since_s >= _GIVE_UP_AFTER_S else None

    def last_result(self) -> Result | None:
        """A replay has ended, so what its last reports say will not be taken back."""
        for port, reading in self.readings.items():
            first, second = (slot.state for slot in reading.slots)
            has_stopped = State.STOPPED in (first, second) and not (
                first.is_working or second.is_working
            )
            latched = self._situations[port].latched or has_stopped
            self._situations[port] = Situation(
                reading, latched=latched, lasting_states=(first, second)
            )
        return self._result()

    def _give_up_on_the_missing(self) -> None:
        """A charger on a new port takes the place of any that is unplugged."""
        for port, situation in list(self._situations.items()):
            if not isinstance(situation.event, Reading):
                del self._situations[port], self.readings[port]

    def _result(self) -> Result | None:
        states: set[State] = set()
        is_held_up = False
        for situation in self._situations.values():
            own = {situation.lasting_states[number - 1] for number in self._numbers}
            states |= own - {State.EMPTY}
            is_held_up |= situation.latched and bool(own & _HELD_UP)
        if self._until is Until.EMPTY:
            return None if states else Result.REACHED
        if self._until is Until.INSERTED:
            return Result.REACHED if states else None
        if is_held_up:
            return Result.FAULT
        if self._until is Until.CHARGING:
            return Result.REACHED if State.CHARGING in states else None
        if not states:
            return Result.NO_CELL
        return Result.REACHED if states == {State.COMPLETE} else None


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--until",
        type=str.lower,
        choices=[until.value for until in Until],
        default=Until.COMPLETE.value,
        help="complete: every cell is charged (default); charging: a cell is charging; "
        "inserted: a slot has a cell; empty: no slot has one",
    )
    parser.add_argument("--slot", type=int, choices=(1, 2), help="watch only this slot")
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=math.inf,
        metavar="TIME",
        help="give up after this long: seconds, or a time such as 90m or 1h30m",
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
