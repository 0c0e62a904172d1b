"""The line under a panel: when the cell will be ready, when it finished, or its capacity test."""

from collections.abc import Callable
from datetime import time
from typing import NamedTuple

from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.tracking.capacity import Reason

_READY = QT_TRANSLATE_NOOP("Status", "Ready at about {clock}")
_READY_ROUGHLY = QT_TRANSLATE_NOOP("Status", "Ready at roughly {clock}")
_JUST_FINISHED = QT_TRANSLATE_NOOP("Status", "Finished just now")
_FINISHED_MINUTES = QT_TRANSLATE_NOOP("Status", "Finished {count} min ago")
_FINISHED_HOURS = QT_TRANSLATE_NOOP("Status", "Finished {count} h ago")
_FINISHED_DAYS = QT_TRANSLATE_NOOP("Status", "Finished {count} days ago")
_TESTING = QT_TRANSLATE_NOOP("Status", "Test: {mah} mAh, ends about {clock}")
_PAUSED = QT_TRANSLATE_NOOP("Status", "Test paused at {mah} mAh")
_NO_TEST = {
    Reason.NOT_FULL: QT_TRANSLATE_NOOP("Status", "No test: the cell was not full"),
    Reason.FULL_TOO_LONG_AGO: QT_TRANSLATE_NOOP("Status", "No test: charged too long ago"),
    Reason.STOPPED_EARLY: QT_TRANSLATE_NOOP("Status", "No test: it stopped too soon"),
    Reason.UNWATCHED: QT_TRANSLATE_NOOP("Status", "No test: too long unwatched"),
    Reason.REMOVED: QT_TRANSLATE_NOOP("Status", "No test: the cell was taken out"),
}
# Each completes the sentence "The test does not count: ...".
TEST_REASON_TEXT = {
    Reason.NOT_FULL: QT_TRANSLATE_NOOP("Status", "the cell had not been charged until complete"),
    Reason.FULL_TOO_LONG_AGO: QT_TRANSLATE_NOOP(
        "Status", "the cell was charged more than three days before"
    ),
    Reason.STOPPED_EARLY: QT_TRANSLATE_NOOP(
        "Status", "the discharge stopped before the cell was empty"
    ),
    Reason.UNWATCHED: QT_TRANSLATE_NOOP("Status", "too much of the discharge went unwatched"),
    Reason.REMOVED: QT_TRANSLATE_NOOP("Status", "the cell was taken out before it was empty"),
}
_CHARGE_FIRST = QT_TRANSLATE_NOOP(
    "Status", "To test the cell, let it complete a charge with S{slot} off, then turn S{slot} on."
)
TEST_REMEDY_TEXT = {
    Reason.NOT_FULL: _CHARGE_FIRST,
    Reason.FULL_TOO_LONG_AGO: _CHARGE_FIRST,
    Reason.STOPPED_EARLY: QT_TRANSLATE_NOOP(
        "Status", "In the next test, leave S{slot} on until the cell is empty."
    ),
    Reason.UNWATCHED: QT_TRANSLATE_NOOP(
        "Status", "In the next test, keep the computer awake and the monitor running."
    ),
    Reason.REMOVED: QT_TRANSLATE_NOOP(
        "Status", "In the next test, leave the cell in until it is empty."
    ),
}
_TESTED = QT_TRANSLATE_NOOP("Status", "Tested: {mah} mAh")
_TESTED_HEALTHY = QT_TRANSLATE_NOOP("Status", "Tested: {mah} mAh, {percent} %")
_TESTED_WORN = QT_TRANSLATE_NOOP("Status", "Tested: {mah} mAh, {percent} %, worn")


class Note(NamedTuple):
    """It is translated only when it is shown, since each element of a skin has its own language."""

    template: str
    values: tuple[tuple[str, str], ...] = ()
    is_of_test: bool = False

    def text(self, translate: Callable[[str], str] = str) -> str:
        return translate(self.template).format(**dict(self.values))


def ready(at: time, *, is_rough: bool = False) -> Note:
    return Note(_READY_ROUGHLY if is_rough else _READY, (("clock", f"{at:%H:%M}"),))


def finished(ago_s: float) -> Note:
    for template, unit_s, least in (
        (_FINISHED_DAYS, 86_400, 2),
        (_FINISHED_HOURS, 3600, 1),
        (_FINISHED_MINUTES, 60, 1),
    ):
        if ago_s >= least * unit_s:
            return Note(template, (("count", str(int(ago_s // unit_s))),))
    return Note(_JUST_FINISHED)


def under_test(mah: float, ends_at: time) -> Note:
    return Note(_TESTING, (("mah", f"{mah:,.0f}"), ("clock", f"{ends_at:%H:%M}")), is_of_test=True)


def paused_test(mah: float) -> Note:
    return Note(_PAUSED, (("mah", f"{mah:,.0f}"),), is_of_test=True)


def no_test(reason: Reason) -> Note:
    return Note(_NO_TEST[reason], is_of_test=True)


def measured(mah: float, health_percent: float | None, *, is_worn: bool) -> Note:
    values = ("mah", f"{mah:,.0f}"), ("percent", f"{health_percent or 0:.0f}")
    rated = _TESTED_WORN if is_worn else _TESTED_HEALTHY
    return Note(_TESTED if health_percent is None else rated, values, is_of_test=True)
