"""The firmware: it notices the cell, discharges it if asked to, and charges it."""

from htcharger.boards.ht46r52a.parameters import (
    COUNTS_PER_VOLT,
    CURRENT_SHIFT,
    PWM_BITS,
    TICKS_PER_S,
    TIME_UNIT_S,
    Parameters,
)
from htcharger.boards.parts.firmware import (
    ChannelPins,
    CurrentLoop,
    Limits,
    NegativeDelta,
    RunningMean,
)
from htcharger.boards.parts.reporting import SlotStatus
from htcharger.boards.states import Phase, Reason
from htcharger.protocol.report import State

_IDLE_TICKS = 5 * TICKS_PER_S


class Charge:
    """One charge: slow, then fast, until the voltage falls or a limit is passed."""

    def __init__(self, parameters: Parameters, start_tick: int) -> None:
        self.phase = Phase.SLOW
        self.band = _between(parameters.v20mv, parameters.v30mv)
        self._parameters = parameters
        self._start_tick = start_tick
        self._limits = Limits(parameters.v155, parameters.charging_time * TIME_UNIT_S * TICKS_PER_S)
        self._fall = NegativeDelta(parameters.fall_mv / 1000 * COUNTS_PER_VOLT, parameters.vpk_time)

    def left_ticks(self, tick: int) -> int:
        return self._limits.most_ticks - (tick - self._start_tick)

    def judge(self, mean: float, tick: int) -> Reason | None:
        parameters = self._parameters
        if reason := self._limits.passed(mean, tick - self._start_tick):
            return reason
        if self.phase is Phase.SLOW:
            if mean > parameters.v125:
                self.phase = Phase.FAST
                self.band = _between(parameters.v250mv, parameters.v260mv)
            return None
        has_fallen = self._fall.update(mean)
        # A flat cell's voltage also falls, after an early hump.
        is_armed = self._fall.peak > parameters.arm_volts * COUNTS_PER_VOLT
        return Reason.NEGATIVE_DELTA if has_fallen and is_armed else None


def _between(least: int, most: int) -> tuple[int, int]:
    """The ADC counts at which the loop rests. The flowcharts leave out both ends."""
    return (least >> CURRENT_SHIFT) + 1, (most - 1) >> CURRENT_SHIFT


class Firmware:
    """Reads the voltage each second. In between, the current loop runs until it is settled."""

    def __init__(self, pins: ChannelPins, parameters: Parameters, tick: int) -> None:
        self.status = SlotStatus()
        self.slots = (self.status,)
        self.ready_tick = tick + round(parameters.lamp_test_s * TICKS_PER_S)
        self.charge = Charge(parameters, self.ready_tick)
        self._pins = pins
        self._parameters = parameters
        self._loop = CurrentLoop((1 << PWM_BITS) - 1)
        self._mean = RunningMean(parameters.mean_readings)
        self._reading_tick = tick
        self._must_poll = True
        self._has_discharged = False

    def step(self, tick: int) -> int:
        status = self.status
        if self._must_poll or status.state is State.EMPTY:
            if self._pins.contact_lost() and status.state is not State.EMPTY:
                self._enter(State.EMPTY, tick)
                return tick + 1
            self._must_poll = False
            self._poll(max(tick, self.ready_tick))
        if status.state is State.EMPTY:
            return tick + _IDLE_TICKS
        if tick >= self._reading_tick:
            self._read(tick)
        if status.phase is not Phase.OFF and self._loop.adjust(
            self._pins.read_current(), *self.charge.band
        ):
            self._pins.drive(self._loop.duty)
            return tick + 1
        return self._reading_tick

    def notice_change(self) -> None:
        self._must_poll = True

    def _poll(self, start_tick: int) -> None:
        """Notice a new cell, and a switch that has moved."""
        status, switch_is_on = self.status, self._pins.discharge_switch
        if status.state is State.EMPTY:
            if (count := self._pins.read_voltage()) <= self._parameters.v01:
                return
            status.volts = count / COUNTS_PER_VOLT
        if status.state is State.EMPTY or not switch_is_on:
            self._has_discharged = False
        wanted = State.DISCHARGING if switch_is_on and not self._has_discharged else State.CHARGING
        if status.state not in (wanted, State.COMPLETE):
            self._enter(wanted, start_tick)

    def _read(self, tick: int) -> None:
        status, pins = self.status, self._pins
        # A charge stops for the conversion, so that the steps of the duty do not look like a fall.
        pins.drive(load=status.state is State.DISCHARGING)
        mean = self._mean.update(pins.read_voltage())
        status.volts = mean / COUNTS_PER_VOLT
        self._reading_tick = tick + TICKS_PER_S
        if status.state is State.CHARGING:
            if reason := self.charge.judge(mean, tick):
                self._enter(State.COMPLETE, self._reading_tick, reason)
            else:
                status.phase = self.charge.phase
                pins.drive(self._loop.duty)
        elif status.state is State.COMPLETE:
            self._reading_tick = tick + _IDLE_TICKS
        elif mean < self._parameters.v115:
            self._has_discharged = True
            self._enter(State.CHARGING, tick + 1)

    def _enter(self, state: State, reading_tick: int, reason: Reason | None = None) -> None:
        """Each state begins with a reading, so a cell over the limit gets no current at all."""
        self.status.state, self.status.reason, self.status.phase = state, reason, Phase.OFF
        self._reading_tick = reading_tick
        self._loop.stop()
        self._pins.drive()
        if state is not State.COMPLETE:
            self._mean = RunningMean(self._parameters.mean_readings)
            self.charge = Charge(self._parameters, reading_tick)
