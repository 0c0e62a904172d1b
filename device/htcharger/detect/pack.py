"""Checks that a log's voltage is that of so many nickel cells, and says what else it may be."""

from collections.abc import Callable, Sequence
from statistics import median

from htcharger.detect.curve import Sample, is_discharge, minute_levels, without_spikes
from htcharger.errors import UserError

MOST_CELLS = 100
CELL_VOLTS = (0.75, 2.1)
"""What the usual voltage of one cell may be, be it flat or alkaline."""
NO_VERDICT_ON_A_DISCHARGE = "looks like a discharge and not a charge, so there is no verdict."

_DEAD_VOLTS = 0.5
_MIDDLE_VOLTS = 1.28  # between a discharge's plateau and a charge's
_LEAST_USUAL_VOLTS, _NICKEL_PEAK_VOLTS = 1.18, (1.42, 1.72)
_ONE_LITHIUM_TOP_VOLTS = (3.45, 4.25)  # from an iron phosphate cell up
_LITHIUM_TOP_VOLTS, _LITHIUM_HELD_VOLTS = (4.05, 4.25), (4.17, 4.23)
_MOST_LITHIUM_CELLS = 6
# A constant-voltage charge stays this near to its top, for this share of the log.
_HELD_WITHIN, _HELD_SHARE = 0.004, 0.08
_LITHIUM = "lithium, which these rules do not judge"


def usual_volts(volts: Sequence[float]) -> float:
    """The median, without the time when the cell was dead or taken out."""
    return median([each for each in volts if each > _DEAD_VOLTS] or [0])


def check_pack(
    samples: Sequence[Sample], series: int, note: Callable[[str], None], *, is_guess: bool
) -> None:
    """`samples` are already divided by `series`.

    A column that `is_guess` may be no voltage at all, so it gets no advice on `--series`.
    """
    levels = [series * level.volts for level in minute_levels(without_spikes(samples))]
    usual, top = usual_volts([series * sample.volts for sample in samples]), max(levels)
    counts = [
        count
        for count in range(1, MOST_CELLS + 1)
        if usual / count >= _LEAST_USUAL_VOLTS and top / count <= _NICKEL_PEAK_VOLTS[1]
    ]
    may_be_lithium = _within(top, _ONE_LITHIUM_TOP_VOLTS) or _is_lithium(top, _LITHIUM_TOP_VOLTS)
    fits = _within(usual / series, CELL_VOLTS)
    if fits and _within(top / series, _NICKEL_PEAK_VOLTS):
        return
    scale = series * _MIDDLE_VOLTS / usual
    if not fits and is_discharge([Sample(t_s, volts * scale) for t_s, volts in samples]):
        lithium = f" At {top:.3g} V it may also be {_LITHIUM}." if may_be_lithium else ""
        raise UserError(NO_VERDICT_ON_A_DISCHARGE + lithium)
    held = sum(level >= top * (1 - _HELD_WITHIN) for level in levels) / len(levels)
    is_held = _is_lithium(top, _LITHIUM_HELD_VOLTS) and held >= _HELD_SHARE
    lithium = f"{'is held at' if is_held else 'reaches'} {top:.3g} V, so this may be {_LITHIUM}."
    if is_held and (fits or _within(top, _LITHIUM_HELD_VOLTS)):
        raise UserError(f"the voltage {lithium}")
    is_wrong = not fits or (bool(counts) and usual / series > _NICKEL_PEAK_VOLTS[1])
    if may_be_lithium and is_wrong:
        advice = "" if is_guess else " If they are nickel cells, count them and give --series."
        raise UserError(f"the voltage {lithium}{advice}")
    if may_be_lithium and series > 1:
        note(f"The voltage {lithium}")
    if is_wrong and is_guess:
        raise UserError(f"the voltage is about {usual / series:.3g} V, too much for a nickel cell.")
    if is_wrong:
        raise _wrong_series(usual, counts, series)


def _wrong_series(usual: float, counts: Sequence[int], series: int) -> UserError:
    """One number is offered only where no other fits, as a wrong one gives a false verdict."""
    suits = f"suits {_either(counts)} NiMH in series, not" if counts else "does not suit --series"
    advice = f", as in --series {counts[0]}" if len(counts) == 1 else " with --series"
    return UserError(
        f"the voltage is about {usual:.3g} V, which {suits} {series}. "
        f"Count the cells, and give their number{advice}."
    )


def _is_lithium(top_volts: float, cell_volts: tuple[float, float]) -> bool:
    counts = range(1, _MOST_LITHIUM_CELLS + 1)
    return any(_within(top_volts / count, cell_volts) for count in counts)


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]


def _either(counts: Sequence[int]) -> str:
    return f"{counts[0]} to {counts[-1]}" if len(counts) > 2 else " or ".join(map(str, counts))
