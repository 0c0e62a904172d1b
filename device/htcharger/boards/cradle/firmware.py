"""The cradle's controller: it charges the spare battery whenever the phone can spare the power.

empty -> waiting <-> charging <-> trickle      The key turns any state but empty to discharging,
                     charging  -> complete     and discharging back to waiting or charging.
"""

from collections import deque
from enum import StrEnum
from math import ceil
from typing import Protocol

from htcharger.boards.cradle.parameters import (
    ADC_COUNTS,
    COUNTS_PER_LI_ION_VOLT,
    COUNTS_PER_NICKEL_VOLT,
    NTC,
    READING_S,
    Parameters,
    ticks,
)
from htcharger.boards.parts.firmware import Limits, NegativeDelta, RunningMean, ZeroDelta
from htcharger.boards.parts.reporting import SlotStatus
from htcharger.boards.states import Phase, Reason, Stage
from htcharger.protocol.report import State

_MEAN_READINGS = 6
_FALL_READINGS = 6
_CLIMB_VOLTS = 0.001
# A flat nickel cell starts with a long hump in its voltage, which looks like the end of a charge.
_FLAT_HOLD_OFFS = 4

_READING_TICKS = ticks(READING_S)
_POWERED = (State.CHARGING, Stage.TRICKLE)


class PulsePin(Protocol):
    @property
    def pulse_is_high(self) -> bool: ...


class Pins(Protocol):
    """All that the firmware can see of the spare battery's slot, and all that it can do to it."""

    @property
    def kdisc(self) -> bool:
        """The discharge key is down."""

    def key_presses(self) -> int:
        """Rising edges of KDISC since the last call."""

    def contact_lost(self) -> bool:
        """Whether BATB has dropped out since the last call."""

    def typeb(self) -> bool:
        """High for nickel, low for Li-ion."""

    def read_batb(self, *, paused: bool = False) -> int:
        """The battery's voltage, while its current flows or in a brief pause."""

    def read_tsb(self) -> int: ...

    def drive(self, chb_share: float = 0.0, *, cvb: bool = False, discb: bool = False) -> None:
        """Set the share of the time that CHB is high, whether /CVB is low, and DISCB."""


class Pattern(StrEnum):
    LOW = "low"
    TOGGLING = "toggling"
    HIGH = "high"


class PhoneWatch:
    """Reads /PULSE to decide whether the phone still needs the charger.

    Low means charging, and high means full or absent. A pulsing phone is full once its pulses are
    short.
    """

    def __init__(self, parameters: Parameters) -> None:
        self.pattern = Pattern.HIGH
        self._parameters = parameters
        self._steady_ticks = ticks(parameters.steady_s)
        self._is_high = True
        self._fell_at = self._rose_at = 0
        self._short_pulses = 0

    @property
    def phone_is_charging(self) -> bool:
        if self.pattern is Pattern.TOGGLING:
            return self._short_pulses < self._parameters.full_pulses
        return self.pattern is Pattern.LOW

    def update(self, tick: int, is_high: bool) -> int | None:
        """Return the tick at which the pin will count as steady, if it does not yet."""
        if is_high and not self._is_high:
            self._rose_at = tick
        elif self._is_high and not is_high:
            self._fall(tick)
        self._is_high = is_high
        steady = Pattern.HIGH if is_high else Pattern.LOW
        if self.pattern is not steady:
            steady_at = max(self._fell_at, self._rose_at) + self._steady_ticks
            if tick < steady_at:
                return steady_at
            self.pattern, self._short_pulses = steady, 0
        return None

    def _fall(self, tick: int) -> None:
        if self.pattern is Pattern.HIGH:
            self.pattern = Pattern.LOW
        else:
            self.pattern = Pattern.TOGGLING
            low_pct = 100 * (self._rose_at - self._fell_at) / (tick - self._fell_at)
            is_short = low_pct < self._parameters.short_pulse_pct
            self._short_pulses = self._short_pulses + 1 if is_short else 0
        self._fell_at = tick


def _readings_in(minutes: float) -> int:
    return ceil(minutes * 60 / READING_S)


class FastRules:
    """The rules that end a fast charge. They take a reading every `READING_S`, from its start."""

    def __init__(self, parameters: Parameters, is_nickel: bool, was_flat: bool) -> None:
        self._rise_c = parameters.rise_c
        self._temps_c: deque[float] = deque(maxlen=_readings_in(parameters.rise_min) + 1)
        self._is_nickel = is_nickel
        self._held_off = _readings_in(
            parameters.hold_off_min * (_FLAT_HOLD_OFFS if was_flat else 1)
        )
        self._arm_count = parameters.arm_volts * COUNTS_PER_NICKEL_VOLT
        self._mean = RunningMean(_MEAN_READINGS)
        fall_counts = parameters.fall_mv / 1000 * COUNTS_PER_NICKEL_VOLT
        self._fall = NegativeDelta(fall_counts, _FALL_READINGS)
        self._flat = ZeroDelta(
            _CLIMB_VOLTS * COUNTS_PER_NICKEL_VOLT, _readings_in(parameters.flat_min)
        )

    def judge(self, paused_count: int, temp_c: float) -> Reason | None:
        self._temps_c.append(temp_c)
        if temp_c - self._temps_c[0] >= self._rise_c:
            return Reason.TEMPERATURE_RISE
        if not self._is_nickel:
            return None
        mean = self._mean.update(paused_count)
        if self._held_off:
            self._held_off -= 1
            return None
        if mean < self._arm_count and self._fall.peak < self._arm_count:
            return None
        if self._fall.update(mean):
            return Reason.NEGATIVE_DELTA
        return Reason.ZERO_DELTA if self._flat.update(mean) else None


class Taper:
    """Ends a Li-ion charge. No pin senses the current, so it uses the voltage step at a pause."""

    def __init__(self, parameters: Parameters) -> None:
        self._held_count = parameters.li_ion_volts * COUNTS_PER_LI_ION_VOLT
        self._least_step = parameters.taper_mv / 1000 * COUNTS_PER_LI_ION_VOLT
        self._step = RunningMean(_MEAN_READINGS)
        self.is_held = False

    def has_ended(self, count: int, paused_count: int) -> bool:
        self.is_held = self.is_held or count >= self._held_count
        step = self._step.update(count - paused_count)
        return paused_count >= self._held_count and step < self._least_step


class Firmware:
    def __init__(self, pins: Pins, phone: PulsePin, parameters: Parameters) -> None:
        self.status = SlotStatus()
        self.watch = PhoneWatch(parameters)
        self.is_nickel = True
        self._pins = pins
        self._phone = phone
        self._parameters = parameters
        # 1.8 V a cell is the top of the ADC's range, so the last count stands for it.
        most_count = min(parameters.max_volts * COUNTS_PER_NICKEL_VOLT, ADC_COUNTS - 2)
        self._limits = Limits(most_count, ticks(parameters.timer_min * 60))
        self._must_poll = True
        self._reading_tick = 0
        self._prepare_charge()

    def notice_change(self) -> None:
        self._must_poll = True

    def step(self, tick: int) -> int:
        steady_tick = self.watch.update(tick, self._phone.pulse_is_high)
        if self._must_poll or tick >= self._reading_tick:
            self._must_poll = False
            self._poll(tick)
        status = self.status
        if status.state in _POWERED and self.watch.phone_is_charging:
            self._enter(Stage.WAITING)
        elif status.state is Stage.WAITING and not self.watch.phone_is_charging:
            self._choose_rate(self._read_temp_c())
            self._reading_tick = tick + _READING_TICKS
        return min(self._reading_tick, steady_tick or self._reading_tick)

    def _poll(self, tick: int) -> None:
        pins, state = self._pins, self.status.state
        was_lost, presses, count = pins.contact_lost(), pins.key_presses(), pins.read_batb()
        is_present = count > self._parameters.present_volts * COUNTS_PER_NICKEL_VOLT
        is_due = tick >= self._reading_tick
        if is_due:
            self._reading_tick = tick + _READING_TICKS
        if state is State.EMPTY:
            if is_present:
                self.is_nickel = pins.typeb()
                self._prepare_charge()
                self._enter(State.DISCHARGING if pins.kdisc else Stage.WAITING)
        elif was_lost or not is_present:
            self._enter(State.EMPTY)
            self._reading_tick = tick + 1
        elif state is State.DISCHARGING:
            if presses % 2 or count <= self._empty_count():
                self._prepare_charge()
                self._enter(Stage.WAITING)
        elif presses % 2:
            self._enter(State.DISCHARGING)
        elif state in _POWERED and is_due:
            self._judge_charge(count)

    def _prepare_charge(self) -> None:
        self._charged_ticks = 0
        self._was_flat = self._pins.read_batb(paused=True) < self._empty_count()
        self._taper = Taper(self._parameters)
        self._fast_rules: FastRules | None = None

    def _judge_charge(self, count: int) -> None:
        self._charged_ticks += _READING_TICKS
        paused_count, temp_c = self._pins.read_batb(paused=True), self._read_temp_c()
        reason = self._limits.passed(count, self._charged_ticks)
        if not self.is_nickel and self._taper.has_ended(count, paused_count):
            reason = Reason.TAPER
        if self._fast_rules and not reason:
            reason = self._fast_rules.judge(paused_count, temp_c)
        if reason:
            self._enter(State.COMPLETE, reason)
        else:
            self._choose_rate(temp_c)

    def _choose_rate(self, temp_c: float) -> None:
        """A fast charge starts only on a cool battery, and then goes on until it is hot."""
        parameters = self._parameters
        is_warm = temp_c > parameters.warm_c
        if temp_c > parameters.hot_c or (is_warm and self.status.state is Stage.TRICKLE):
            share = parameters.trickle_pct / 100
            self._enter(Stage.TRICKLE, Reason.OVER_TEMPERATURE, Phase.TRICKLE, share)
        elif is_warm and not self._fast_rules:
            self._enter(State.CHARGING, None, Phase.SLOW, parameters.slow_pct / 100)
        else:
            rules = self._fast_rules or FastRules(parameters, self.is_nickel, self._was_flat)
            phase = Phase.CONSTANT_VOLTAGE if self._taper.is_held else Phase.FAST
            self._enter(State.CHARGING, None, phase, 1.0)
            self._fast_rules = rules

    def _enter(
        self,
        state: State | Stage,
        reason: Reason | None = None,
        phase: Phase = Phase.OFF,
        chb_share: float = 0.0,
    ) -> None:
        status = self.status
        status.state, status.reason, status.phase = state, reason, phase
        self._fast_rules = None
        cvb = state is not State.EMPTY and not self.is_nickel
        self._pins.drive(chb_share, cvb=cvb, discb=state is State.DISCHARGING)

    def _empty_count(self) -> float:
        if self.is_nickel:
            return self._parameters.nickel_empty_volts * COUNTS_PER_NICKEL_VOLT
        return self._parameters.li_ion_empty_volts * COUNTS_PER_LI_ION_VOLT

    def _read_temp_c(self) -> float:
        """To a tenth of a degree, so that a battery at a limit is not above it."""
        return round(NTC.temp_c(self._pins.read_tsb() / ADC_COUNTS), 1)
