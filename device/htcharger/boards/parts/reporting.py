"""Our extension: a charger with no USB presents itself in the USB charger's 8-byte report."""

from collections.abc import Iterable

from htcharger.boards.interface import SlotTruth
from htcharger.boards.parts.slot_status import SlotStatus
from htcharger.protocol.report import MV_PER_COUNT, SlotFields, State, encode_any_cells


def running_report(
    statuses: Iterable[SlotStatus], gauge_volts: tuple[float, float], left_s: float
) -> bytes:
    """`gauge_volts` are those of 0 % and of 100 %, and `left_s` is what the timer has left."""
    return _report(status.fields(*gauge_volts, left_s) for status in statuses)


def unpowered_report(slots: Iterable[SlotTruth]) -> bytes:
    """With no power the cells are still there, and a monitor should not think them gone."""
    return _report(
        SlotFields(State.STOPPED, None, round(slot.volts * 1000 / MV_PER_COUNT))
        if slot.cell
        else SlotFields()
        for slot in slots
    )


def _report(fields: Iterable[SlotFields]) -> bytes:
    first, second, *_ = *fields, SlotFields()
    return encode_any_cells(first, second)
