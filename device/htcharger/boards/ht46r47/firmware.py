"""The firmware: how it charges nickel and lithium, and how the two slots take turns."""

from collections.abc import Callable, Mapping, Sequence
from math import ceil

from htcharger.boards.ht46r47.parameters import (
    COUNTS_PER_MA,
    COUNTS_PER_VOLT,
    PWM_BITS,
    Parameters,
    ticks,
)
from htcharger.boards.parts.firmware import (
    ChannelPins,
    CurrentLoop,
    Limits,
    NegativeDelta,
    RunningMean,
)
from htcharger.boards.parts.reporting import SlotStatus
from htcharger.boards.states import Phase, Reason, Stage
from htcharger.protocol.report import State

_POLL_TICKS = ticks(5)


class Strategy:
    """Constant current: slow, and fast once the voltage allows it."""

    def __init__(self, pins: ChannelPins, parameters: Parameters) -> None:
        self.phase = Phase.SLOW
        self.loop = CurrentLoop((1 << PWM_BITS) - 1)
        self._pins = pins
        self._parameters = parameters
        self._band = self._band_around(parameters.slow_ma)

    def regulate(self) -> bool:
        """Take one step of the loop, and say whether the duty moved."""
        return self.loop.adjust(self._pins.read_current(), *self._band)

    def judge(self, mean: float) -> Reason | None:
        """Take the mean voltage after a discharge pulse."""
        if self.phase is Phase.SLOW and mean > self._parameters.fast_volts * COUNTS_PER_VOLT:
            self.phase = Phase.FAST
            self._band = self._band_around(self._parameters.fast_ma)
        return None

    def _band_around(self, ma: float) -> tuple[int, int]:
        band_ma = self._parameters.band_ma
        return round((ma - band_ma) * COUNTS_PER_MA), round((ma + band_ma) * COUNTS_PER_MA)


class Nickel(Strategy):
    def __init__(self, pins: ChannelPins, parameters: Parameters) -> None:
        super().__init__(pins, parameters)
        fall_counts = parameters.fall_mv / 1000 * COUNTS_PER_VOLT
        cycle_s = parameters.charge_s + parameters.pulse_ms / 1000
        self._fall = NegativeDelta(fall_counts, parameters.fall_readings)
        self._under_peak = NegativeDelta(0, ceil(parameters.peak_s / cycle_s))

    def judge(self, mean: float) -> Reason | None:
        if self.phase is Phase.SLOW:
            return super().judge(mean)
        has_fallen, has_peaked = self._fall.update(mean), self._under_peak.update(mean)
        if self._fall.peak <= self._parameters.arm_volts * COUNTS_PER_VOLT:
            return None  # the early hump of a flat cell
        if has_fallen:
            return Reason.NEGATIVE_DELTA
        return Reason.ZERO_DELTA if has_peaked else None


class Lithium(Strategy):
    """Then constant voltage, which is read with the current on. From there the duty only falls."""

    def __init__(self, pins: ChannelPins, parameters: Parameters) -> None:
        super().__init__(pins, parameters)
        self._held_count = round(parameters.lithium_volts * COUNTS_PER_VOLT)
        self._has_tapered = False

    def regulate(self) -> bool:
        count = self._pins.read_voltage()
        if count >= self._held_count:
            self.phase = Phase.CONSTANT_VOLTAGE
        if self.phase is not Phase.CONSTANT_VOLTAGE:
            return super().regulate()
        current = self._pins.read_current()
        self._has_tapered = current < self._parameters.taper_ma * COUNTS_PER_MA
        if current > self._band[1]:
            return super().regulate()
        return self.loop.adjust(count, 0, self._held_count - 1)

    def judge(self, mean: float) -> Reason | None:
        return Reason.TAPER if self._has_tapered else super().judge(mean)


class Job:
    """One slot's optional discharge and its charge. `step` runs next, at the tick `due`.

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


class Firmware:
    """The main loop: it notices cells, and gives the charger to one slot at a time."""

    def __init__(
        self, pins: Sequence[ChannelPins], switches: Mapping[str, bool], parameters: Parameters
    ) -> None:
        self.slots = tuple(SlotStatus() for _ in pins)
        self.job: Job | None = None
        self._pins = pins
        self._switches = switches
        self._parameters = parameters
        self._poll_tick = 0

    def step(self, tick: int) -> int:
        if tick >= self._poll_tick:
            self._poll(tick)
        if (job := self.job) and job.due <= tick:
            job.step(tick)
            if job.status.state is State.COMPLETE:
                self.job = None
                self._poll(tick)
        return min(self.job.due, self._poll_tick) if self.job else self._poll_tick

    def notice_change(self) -> None:
        self._poll_tick = 0

    def _poll(self, tick: int) -> None:
        self._poll_tick = tick + _POLL_TICKS
        for pins, status in zip(self._pins, self.slots, strict=True):
            self._look_for_cell(tick, pins, status)
            if status.state is State.EMPTY and self.job and self.job.status is status:
                self.job = None
        for pins, status in zip(self._pins, self.slots, strict=True):
            if self.job is None and status.state is Stage.WAITING:
                self.job = Job(pins, status, self._parameters, tick)
        if job := self.job:
            discharge_first = self._switches["discharge_first"] or job.pins.discharge_switch
            job.follow_switches(tick, self._switches["lithium"], discharge_first)

    def _look_for_cell(self, tick: int, pins: ChannelPins, status: SlotStatus) -> None:
        count = pins.read_voltage()
        is_absent = count <= self._parameters.present_volts * COUNTS_PER_VOLT
        if (pins.contact_lost() or is_absent) and status.state is not State.EMPTY:
            status.state, status.reason, status.phase = State.EMPTY, None, Phase.OFF
            pins.drive()
            self._poll_tick = tick + 1
        elif not is_absent and not (self.job and self.job.status is status):
            status.volts = count / COUNTS_PER_VOLT
            if status.state is State.EMPTY:
                status.state = Stage.WAITING
