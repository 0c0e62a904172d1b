"""The firmware: what it sees of a slot, its routine for each slot, and its main loop."""

from collections.abc import Callable, Sequence
from typing import Protocol

from htcharger.boards.ht82a620r.end_of_charge import (
    Ending,
    EndOfCharge,
    SafetyTimer,
    screen_at_rest,
)
from htcharger.boards.ht82a620r.parameters import (
    ADC_BITS,
    COUNTS_PER_VOLT,
    PWM_BITS,
    SENSE_OHMS,
    VBUS_VOLTS,
    Parameters,
    ticks,
)
from htcharger.boards.interface import Led
from htcharger.boards.parts.firmware import NEVER, ChannelPins, CurrentLoop
from htcharger.boards.states import Reason
from htcharger.protocol.report import (
    FULL_TENTHS,
    Size,
    SlotFields,
    State,
    encode,
    with_one_charging_bit,
)

_REPORTED_BITS = 10
_COUNTS_PER_MA = COUNTS_PER_VOLT * SENSE_OHMS / 1000

_FAULTS = {State.REVERSED: Reason.REVERSED_CELL, State.BAD: Reason.BAD_CELL}


class SlotPins(ChannelPins, Protocol):
    """All that the firmware can see of a slot, and all that it can do to one."""

    @property
    def size_switch(self) -> Size | None: ...

    def read_open_and_loaded(self) -> tuple[int, int]:
        """Two readings with the PWM off. The load is on too briefly to take any charge."""


class SlotFirmware:
    """One slot's routine, as in Holtek's flowcharts. `step` runs next, at the tick `due`.

    Charging:     regulate (each tick until settled) -> pause -> read_charge -> regulate ...
    Discharging:  load -> unload -> read_discharge -> load ...
    Otherwise:    read_idle, to keep the reported voltage fresh
    """

    def __init__(self, pins: SlotPins, parameters: Parameters, ready_tick: int) -> None:
        self.state = State.EMPTY
        self.reason: Reason | None = None
        self.step: Callable[[int], None] = self._read_idle
        self.due = NEVER
        self.loop = CurrentLoop((1 << PWM_BITS) - 1, parameters.loop_gain)
        self._pins = pins
        self._parameters = parameters
        self._ready_tick = ready_tick
        self._reading_ticks = ticks(parameters.reading_s)
        self._size: Size | None = None
        self._count = self._loaded_count = 0
        self._has_discharged = False
        self._target_ma = 0.0
        self._least_count = self._most_count = 0
        self._pause_tick = 0
        self._timer = SafetyTimer(parameters, None)
        self._rules = EndOfCharge(parameters, 0)
        pins.drive()

    @property
    def is_working(self) -> bool:
        return self.state.is_working

    @property
    def is_paused(self) -> bool:
        return self.step in (self._read_charge, self._read_discharge)

    def poll(self, tick: int, fault: Reason | None) -> None:
        """Notice a cell that has come or gone, and a switch that has moved."""
        if self._pins.contact_lost() and self.state is not State.EMPTY:
            self._enter(State.EMPTY, None, self._read_idle, NEVER)
            self._has_discharged = False
            return
        if self.state is State.EMPTY:
            self._admit(tick, fault)
        if not self._pins.discharge_switch:
            self._has_discharged = False
            if self.state is State.DISCHARGING:
                self._start_charge(tick)
        elif self.state in (State.CHARGING, State.COMPLETE) and not (self._has_discharged or fault):
            self._enter(State.DISCHARGING, None, self._load, max(tick, self._ready_tick))

    def halt(self, tick: int, fault: Reason) -> None:
        if self.is_working:
            self._end(tick, Ending(State.STOPPED, fault))

    def set_current(self, tick: int, target_ma: float) -> None:
        """Give a charging slot its share of the current. The loop then checks its duty."""
        if target_ma != self._target_ma:
            self._target_ma = target_ma
            band_ma = self._parameters.band_ma
            self._least_count = round((target_ma - band_ma) * _COUNTS_PER_MA)
            self._most_count = round((target_ma + band_ma) * _COUNTS_PER_MA)
            self._rules.current_changed()
        if self.step == self._pause:
            self.step, self.due = self._regulate, tick

    def fields(self) -> SlotFields:
        limits = self._parameters
        if self.state is State.EMPTY:
            counts = {"zero": 0, "measured": 1 << ADC_BITS, "last": self._count}
            size = self._pins.size_switch if limits.empty_has_size else None
            return SlotFields(State.EMPTY, size, self._reported(counts[limits.empty_slot]))
        count = self._reported(self._count)
        if self.state is not State.CHARGING:
            return SlotFields(self.state, self._size, count)
        share = self._loaded_count / COUNTS_PER_VOLT / limits.percent_full_volts
        rated_min = limits.rated_aa_min if self._size is Size.AA else limits.rated_aaa_min
        left_min = rated_min - rated_min / limits.max_volts * self._count / COUNTS_PER_VOLT
        return SlotFields(self.state, self._size, count, int(share * FULL_TENTHS), round(left_min))

    def _reported(self, count: int) -> int:
        if self._parameters.has_regulator:
            count = round(count * VBUS_VOLTS / self._parameters.reference_volts)
        return count >> (ADC_BITS - _REPORTED_BITS)

    def _enter(
        self, state: State, reason: Reason | None, step: Callable[[int], None], due: int
    ) -> None:
        self.state, self.reason, self.step, self.due = state, reason, step, due
        self.loop.stop()
        self._pins.drive()

    def _end(self, tick: int, ending: Ending) -> None:
        self._enter(*ending, self._read_idle, tick + self._reading_ticks)

    def _admit(self, tick: int, fault: Reason | None) -> None:
        count = self._pins.read_voltage()
        if count > self._parameters.open_volts * COUNTS_PER_VOLT:
            return
        self._count, self._size = count, self._pins.size_switch
        if self._count <= self._parameters.reversed_volts * COUNTS_PER_VOLT:
            self._end(tick, Ending(State.REVERSED, Reason.ZERO_VOLTS))
        elif refusal := screen_at_rest(self._parameters, self._count):
            self._end(tick, refusal)
        elif fault:
            self._end(tick, Ending(State.STOPPED, fault))
        else:
            self._start_charge(tick)

    def _start_charge(self, tick: int) -> None:
        start_tick = max(tick, self._ready_tick)
        self._enter(State.CHARGING, None, self._regulate, start_tick)
        self._count, self._loaded_count = self._pins.read_open_and_loaded()
        self._rules = EndOfCharge(self._parameters, self._count)
        self._timer = SafetyTimer(self._parameters, self._size)
        self._pause_tick = start_tick + self._reading_ticks - 1

    def _regulate(self, tick: int) -> None:
        if tick >= self._pause_tick:
            self._pause(tick)
        elif self.loop.adjust(self._pins.read_current(), self._least_count, self._most_count):
            self._pins.drive(self.loop.duty)
            self.step, self.due = self._regulate, tick + 1
        else:
            self.step, self.due = self._pause, self._pause_tick

    def _pause(self, tick: int) -> None:
        self._pins.drive()
        self.step, self.due = self._read_charge, tick + 1

    def _read_charge(self, tick: int) -> None:
        self._count, self._loaded_count = self._pins.read_open_and_loaded()
        timed_out = self._timer.update(self._parameters.reading_s, self._target_ma)
        if ending := self._rules.update(self._count) or timed_out:
            self._end(tick, ending)
        else:
            self._pause_tick = tick + self._reading_ticks - 1
            self._pins.drive(self.loop.duty)
            self._regulate(tick)

    def _load(self, tick: int) -> None:
        self._pins.drive(load=True)
        self.step, self.due = self._unload, tick + ticks(self._parameters.discharge_reading_s) - 1

    def _unload(self, tick: int) -> None:
        self._pins.drive()
        self.step, self.due = self._read_discharge, tick + 1

    def _read_discharge(self, tick: int) -> None:
        self._count = self._pins.read_voltage()
        if self._count < self._parameters.discharged_volts * COUNTS_PER_VOLT:
            self._has_discharged = True
            self._start_charge(tick)
        else:
            self._load(tick)

    def _read_idle(self, tick: int) -> None:
        self._count = self._pins.read_voltage()
        self.due = tick + self._reading_ticks


class Firmware:
    """The main loop: it shares the current, and latches a fault until the next power-up."""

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
