"""The firmware's main loop: the fault latch, the sharing of current, the LED and the report."""

from collections.abc import Sequence

from htcharger.boards.ht82a620r.parameters import Parameters, ticks
from htcharger.boards.ht82a620r.pins import SlotPins
from htcharger.boards.ht82a620r.slot import SlotFirmware
from htcharger.boards.interface import Led
from htcharger.boards.words import Reason
from htcharger.protocol.report import State, encode, with_one_charging_bit

_FAULTS = {State.REVERSED: Reason.REVERSED_CELL, State.BAD: Reason.BAD_CELL}


class Firmware:
    """One run, from power-up. Only a new run clears a fault."""

    def __init__(self, pins: Sequence[SlotPins], parameters: Parameters, tick: int) -> None:
        self._parameters = parameters
        self._pins = pins
        self._ready_tick = tick + ticks(parameters.enumeration_s)
        self._fault: Reason | None = None
        self.slots = tuple(SlotFirmware(each, parameters, self._ready_tick) for each in pins)

    def poll(self, tick: int, vbus_is_low: bool) -> None:
        """Read the input pins. The real loop does so all the time, but they seldom change."""
        if vbus_is_low:
            self._fault = self._fault or Reason.UNDER_VOLTAGE
        for slot in self.slots:
            slot.poll(tick, self._fault)
        self.coordinate(tick)

    def coordinate(self, tick: int) -> None:
        """Act on a change in either slot's state."""
        for slot in self.slots:
            self._fault = self._fault or _FAULTS.get(slot.state)
        if self._fault:
            for slot in self.slots:
                slot.halt(tick, self._fault)
        charging = [slot for slot in self.slots if slot.state is State.CHARGING]
        target_ma = self._parameters.shared_ma if len(charging) > 1 else self._parameters.single_ma
        for slot in charging:
            slot.set_current(tick, target_ma)

    def led(self, tick: int) -> Led:
        if self._fault:
            return Led.BLINK
        is_busy = tick < self._ready_tick or any(slot.is_working for slot in self.slots)
        return Led.ON if is_busy else Led.OFF

    def report(self) -> bytes:
        report, chosen = encode(*(slot.fields() for slot in self.slots)), self._parameters
        if chosen.charging_bit == "both" and not chosen.mode_bit:
            return report
        modes = tuple(chosen.mode_bit and not pins.discharge_switch for pins in self._pins)
        return with_one_charging_bit(report, 4 if chosen.charging_bit == "bit4" else 2, modes)
