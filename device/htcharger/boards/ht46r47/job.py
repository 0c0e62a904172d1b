"""The work on the one slot that has the charger: an optional discharge, then the charge."""

from collections.abc import Callable

from htcharger.boards.ht46r47.parameters import COUNTS_PER_VOLT, Parameters, ticks
from htcharger.boards.ht46r47.strategies import Lithium, Nickel, Strategy
from htcharger.boards.parts.detectors import RunningMean
from htcharger.boards.parts.limits import Limits
from htcharger.boards.parts.pins import ChannelPins
from htcharger.boards.parts.slot_status import SlotStatus
from htcharger.boards.words import Phase, Reason
from htcharger.protocol.report import State


class Job:
    """`step` is the next piece of work, and `due` the tick for it.

    Charging:     regulate (each tick until settled) -> pulse -> read_charge -> regulate ...
    Discharging:  read_discharge ...
    """

    step: Callable[[int], None]
    due: int
    strategy: Strategy

    def __init__(
        self, pins: ChannelPins, status: SlotStatus, parameters: Parameters, tick: int
    ) -> None:
        self.pins = pins
        self.status = status
        self.lithium = False
        self._parameters = parameters
        self._charge_ticks = ticks(parameters.charge_s)
        self._pulse_ticks = ticks(parameters.pulse_ms / 1000)
        self._limits = Limits(
            parameters.max_volts * COUNTS_PER_VOLT, ticks(parameters.timer_min * 60)
        )
        self._has_discharged = False
        self._start_tick = self._pulse_tick = tick
        self._mean = RunningMean(parameters.mean_readings)

    def follow_switches(self, tick: int, lithium: bool, discharge_first: bool) -> None:
        status = self.status
        if not discharge_first:
            self._has_discharged = False
        was_lithium, self.lithium = self.lithium, lithium
        if discharge_first and not lithium and not self._has_discharged:
            if status.state is not State.DISCHARGING:
                status.state, status.phase = State.DISCHARGING, Phase.OFF
                self._mean = RunningMean(self._parameters.mean_readings)
                self.pins.drive(load=True)
                self.step, self.due = self._read_discharge, tick + self._charge_ticks
        elif status.state is not State.CHARGING:
            self._start_charge(tick)
        elif lithium != was_lithium:
            self._choose_strategy(tick)

    def left_ticks(self, tick: int) -> int:
        return self._limits.most_ticks - (tick - self._start_tick)

    def _start_charge(self, tick: int) -> None:
        self.status.state = State.CHARGING
        self._start_tick = tick
        self._choose_strategy(tick)

    def _choose_strategy(self, tick: int) -> None:
        """It starts with a reading, so that a cell over the limit gets no current at all."""
        self.strategy = (Lithium if self.lithium else Nickel)(self.pins, self._parameters)
        self._mean = RunningMean(self._parameters.mean_readings)
        self.pins.drive()
        self.step, self.due = self._read_charge, tick + 1

    def _regulate(self, tick: int) -> None:
        self.step, self.due = self._pulse, self._pulse_tick
        if self.strategy.regulate():
            self.pins.drive(self.strategy.loop.duty)
            if tick + 1 < self._pulse_tick:
                self.step, self.due = self._regulate, tick + 1
        self.status.phase = self.strategy.phase

    def _pulse(self, tick: int) -> None:
        self.pins.drive(load=True)
        self.step, self.due = self._read_charge, tick + self._pulse_ticks

    def _read_charge(self, tick: int) -> None:
        self.pins.drive()
        mean = self._read_mean()
        strategy = self.strategy
        phase = strategy.phase
        if reason := self._limits.passed(mean, tick - self._start_tick) or strategy.judge(mean):
            self._finish(reason)
            return
        if strategy.phase is not phase and self._parameters.timer_restarts:
            self._start_tick = tick
        self._pulse_tick = tick + self._charge_ticks
        self.pins.drive(strategy.loop.duty)
        self._regulate(tick)

    def _read_discharge(self, tick: int) -> None:
        self.due = tick + self._charge_ticks
        if self._read_mean() < self._parameters.discharged_volts * COUNTS_PER_VOLT:
            self._has_discharged = True
            self._start_charge(tick)

    def _read_mean(self) -> float:
        mean = self._mean.update(self.pins.read_voltage())
        self.status.volts = mean / COUNTS_PER_VOLT
        return mean

    def _finish(self, reason: Reason) -> None:
        status = self.status
        status.state, status.reason, status.phase = State.COMPLETE, reason, Phase.OFF
