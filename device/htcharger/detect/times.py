"""Reads a log's column of times as seconds."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median

from htcharger.detect.columns import TIME
from htcharger.detect.values import Text, clock_seconds, number_readings, split_unit
from htcharger.errors import UserError

MAX_DAYS = 14
SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "d": 86_400}
_WORDS = {"ms": "milliseconds", "s": "seconds", "d": "days"}
# A date as one number: Unix time in two units, and a spreadsheet's count of days.
_DATES = {"s": (1e9, 4e9), "ms": (1e12, 4e12), "d": (36_000, 73_000)}
# A count with no unit is seconds if its step is at most the first figure, and it spans the second.
# With an unusual step it must span the third.
_LONGEST_STEP_S, _LEAST_SPAN_S, _SURE_SPAN_S = 900, 300, 3000
_LIKELY_SPAN_MS = 300_000
_SHORTEST_WHOLE_CHARGE_S = 900


def read_seconds(
    column: Sequence[Text],
    marks: str,
    likely_mark: str | None,
    unit: str | None,
    note: Callable[[str], None],
    *,
    is_whole_charge: bool,
) -> list[float]:
    if ":" in column[0].text:
        seconds = _joined(column, clock_seconds(column, unit), note)
    else:
        column, suffix = split_unit(column)
        numbers = _joined(column, _numbers(column, marks, likely_mark), note)
        if not (unit := unit or TIME.units.get(suffix or "")):
            unit = _likely_unit(numbers, _SHORTEST_WHOLE_CHARGE_S if is_whole_charge else 0)
            note(
                f"The time has no unit, and is taken as {_WORDS[unit]}. "
                "If that is wrong, give --time-unit."
            )
        if unit not in SECONDS_IN:
            raise column[0].refusal(f"a time in {unit}", "Give its unit with --time-unit.")
        seconds = [number * SECONDS_IN[unit] for number in numbers]
    if not 0 < seconds[-1] - seconds[0] <= MAX_DAYS * SECONDS_IN["d"]:
        raise UserError(
            f"spans {seconds[-1] - seconds[0]:.6g} s, and a log must span some time but at most "
            f"{MAX_DAYS} days. Check --time-column and --time-unit."
        )
    return seconds


def _numbers(column: Sequence[Text], marks: str, likely_mark: str | None) -> list[float]:
    readings = number_readings(column, marks, "a time")
    rising = {mark: numbers for mark, numbers in readings.items() if numbers == sorted(numbers)}
    first, *others = (rising or readings).values()
    if not others or others[0] == first:
        return first
    if likely_mark:
        return readings[likely_mark]
    unclear = next(text for text, a, b in zip(column, first, others[0], strict=True) if a != b)
    raise unclear.refusal("a clear number", "Give the log's mark with --decimal point or comma.")


def _joined(column: Sequence[Text], times: list[float], note: Callable[[str], None]) -> list[float]:
    """A charger counts from zero again at each phase. Any other step back is a mistake."""
    joined, offset, restarts = times[:1], 0.0, []
    for at, (before, after) in enumerate(pairwise(times), 1):
        if after < before:
            following = times[at + 1] if at + 1 < len(times) else before
            if not (0 <= after <= 2 * (following - after) and following < before):
                raise column[at].refusal(
                    "later than the time before it",
                    "Sort the log by time, with one charge in a file.",
                )
            offset += before
            restarts.append(column[at].line)
        joined.append(after + offset)
    if restarts:
        note(f"The time starts again at line {restarts[0]}, and is counted on from there.")
    return joined


def _likely_unit(numbers: list[float], least_span_s: float) -> str:
    """A unit is assumed only where no other would make a likely log."""
    step = median(after - before for before, after in pairwise(numbers))
    span = numbers[-1] - numbers[0]
    for unit, (earliest, latest) in _DATES.items():
        if earliest <= numbers[0] <= latest and (unit != "d" or 0 < step < 0.01):
            return unit
    if step >= 90 and span >= _LIKELY_SPAN_MS:
        return "ms"
    if step <= _LONGEST_STEP_S and span >= max(
        least_span_s, _LEAST_SPAN_S if 0.9 <= step <= 90 else _SURE_SPAN_S
    ):
        return "s"
    raise UserError(
        f"the time has no unit, and runs from {numbers[0]:g} to {numbers[-1]:g} in steps of "
        f"{step:.3g}. Give its unit with --time-unit {', '.join(SECONDS_IN)}."
    )
