"""What the window and the tooltips add to the charger's report: a cell's name, mAh and test."""

from datetime import time, timedelta

from chargemon.estimate import USUAL_CAPACITY_MAH
from chargemon.estimate.discharge import discharge_estimate
from chargemon.formats import notes
from chargemon.formats.notes import Note
from chargemon.formats.phrases import rounded_time, step_s
from chargemon.history.cells import health_percent, is_worn
from chargemon.reading import Estimate, Reading
from chargemon.skin.scene import Progress
from chargemon.tracking.capacity import Reason, Verdict
from chargemon.tracking.stay import Stay
from htcharger.protocol.report import Size, State

_CURVE_POINTS = 100
# These ended a test that had begun well. The others mean that it never was one.
_DROPPED = (Reason.STOPPED_EARLY, Reason.UNWATCHED)


def progress_of(stay: Stay, reading: Reading, mv_per_count: float) -> Progress:
    state = State.DISCHARGING if stay.state is State.DISCHARGING else State.CHARGING
    samples = stay.curve[:: len(stay.curve) // _CURVE_POINTS + 1]
    curve = tuple(
        (each.t_s, round(each.voltage_count * mv_per_count / 1000, 3)) for each in samples
    )
    estimate = reading.estimates[stay.slot - 1]
    return Progress(
        stay.tally.seconds(state),
        stay.tally.mah(state),
        name_of(stay),
        curve,
        capacity_note(stay, reading) or charge_note(stay, reading),
        rounded_time(estimate) if estimate else None,
    )


def name_of(stay: Stay | None) -> str:
    return (stay.name or stay.label) if stay else ""


def is_under_test(stay: Stay | None) -> bool:
    test = stay.capacity_test if stay else None
    return test is not None and test.state is Verdict.RUNNING


def charge_note(stay: Stay, reading: Reading) -> Note | None:
    if estimate := reading.estimates[stay.slot - 1]:
        return notes.ready(_end(estimate, reading), is_rough=rounded_time(estimate).is_rough)
    end_at_s = stay.tally.result[1]
    if stay.state is not State.COMPLETE or end_at_s is None:
        return None
    last_work = next(each for each in stay.tally.phases[::-1] if each.start_s < end_at_s)
    return None if last_work.ended_unseen else notes.finished(stay.duration_s - end_at_s)


def capacity_note(stay: Stay, reading: Reading) -> Note | None:
    test = stay.capacity_test
    if test is None or stay.state.is_fault:
        return None
    if test.reason:
        is_current = stay.state is State.DISCHARGING or (
            stay.state is State.CHARGING and test.reason in _DROPPED
        )
        # If it may be the cell from before a gap, its test may still count.
        return notes.no_test(test.reason) if is_current and not stay.may_continue else None
    if test.state is Verdict.COUNTED:
        percent = health_percent(test.mah, stay.cell.rated_mah if stay.cell else None)
        return notes.measured(test.mah, percent, is_worn=is_worn(percent))
    if stay.state is not State.DISCHARGING:
        return notes.paused_test(test.mah)
    known_mah = stay.cell and (stay.cell.measured_mah or stay.cell.rated_mah)
    expected_mah = known_mah or USUAL_CAPACITY_MAH[stay.size or Size.AA]
    estimate = discharge_estimate(test.mah, expected_mah, stay.tally.latest.current_ma / 1000)
    return notes.under_test(test.mah, _end(estimate, reading))


def _end(estimate: Estimate, reading: Reading) -> time:
    """The time of day, rounded as the time left is."""
    end = (reading.time + timedelta(seconds=estimate.remaining_s)).astimezone()
    step = timedelta(seconds=step_s(estimate))
    hour = end.replace(minute=0, second=0, microsecond=0)
    return (hour + round((end - hour) / step) * step).time()
