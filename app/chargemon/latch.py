"""The one rule for when a charger has latched, so that only a replug will start it again.

No bit of the report says so. A reversed or bad cell latches it, and so does a weak USB supply,
which shows only as a cell that is not charging. But a cell also reads that way just after it is put
in, and on some boards while it waits for the other slot. So the charger has latched once it has
shown such a cell for a while with no slot at work, and stays so until it works or is unplugged.
"""

from collections.abc import Iterable

from chargemon.reading import Outage, Reading, Trouble
from htcharger.protocol.report import Slot, State

FAULT_IS_REAL_AFTER_S = 0.5
_STOP_IS_REAL_AFTER_S = 5.0


def has_fault(slots: Iterable[Slot]) -> bool:
    return any(slot.state.is_fault for slot in slots)


def is_held_up(slot: Slot) -> bool:
    return slot.state.is_fault or slot.state is State.STOPPED


def looks_latched(slots: tuple[Slot, Slot]) -> bool:
    """What one report says, before it has lasted."""
    if has_fault(slots):
        return True
    return any(map(is_held_up, slots)) and not any(slot.state.is_working for slot in slots)


class Latches:
    """Follows every charger. `ports` are those that have latched."""

    def __init__(self) -> None:
        self.ports: frozenset[str] = frozenset()
        self._since_s: dict[str, float] = {}

    def update(self, event: Reading | Outage) -> None:
        if isinstance(event, Outage):
            for port in [event.port] if event.port else [*self._since_s, *self.ports]:
                self._since_s.pop(port, None)
                if event.trouble is Trouble.NO_CHARGER:
                    self.ports -= {port}
        elif looks_latched(event.slots):
            needed_s = FAULT_IS_REAL_AFTER_S if has_fault(event.slots) else _STOP_IS_REAL_AFTER_S
            if event.t_s - self._since_s.setdefault(event.port, event.t_s) >= needed_s:
                self.ports |= {event.port}
        else:
            self._since_s.pop(event.port, None)
            if self.ports and any(slot.state.is_working for slot in event.slots):
                self.ports -= {event.port}
