"""All that the firmware can see of a slot, and all that it can do to one."""

from typing import Protocol

from htcharger.boards.parts.pins import ChannelPins
from htcharger.protocol.report import Size


class SlotPins(ChannelPins, Protocol):
    @property
    def size_switch(self) -> Size | None: ...

    def read_open_and_loaded(self) -> tuple[int, int]:
        """Two readings with the PWM off. The load is on too briefly to take any charge."""
