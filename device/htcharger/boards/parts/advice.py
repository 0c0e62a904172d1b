"""Notes for the user about problems that a charger cannot notice itself."""

from collections.abc import Iterable

from htcharger.boards.interface import SlotTruth
from htcharger.boards.states import Reason
from htcharger.cells.kinds import KINDS, Chemistry

_NEARLY_FULL_PCT = 85


def unnoticed_cell(board: str, slots: Iterable[SlotTruth]) -> str | None:
    for slot in slots:
        if slot.cell and slot.cell.reversed:
            return f"{board} reads a reversed cell as 0 V, so slot {slot.slot} seems empty."
        if slot.cell and KINDS[slot.cell.kind].chemistry is Chemistry.ALKALINE:
            return f"{board} cannot tell that slot {slot.slot} is alkaline, and charges it."
    return None


def short_timer(parameter: str, slots: Iterable[SlotTruth]) -> str | None:
    for slot in slots:
        if slot.reason == Reason.TIMER and slot.cell and (slot.charge_pct or 0) < _NEARLY_FULL_PCT:
            return (
                f"The timer ended slot {slot.slot} before it was full. "
                f'A cell this large or this flat needs a longer "{parameter}".'
            )
    return None
