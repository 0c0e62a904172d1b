"""The cradle's controller: it charges the spare battery whenever the phone can spare the power.

empty -> waiting <-> charging <-> trickle      The key turns any state but empty to discharging,
                     charging  -> complete     and discharging back to waiting or charging.
"""

from htcharger.boards.cradle.endings import FastRules, Taper
from htcharger.boards.cradle.parameters import (
    ADC_COUNTS,
    COUNTS_PER_LI_ION_VOLT,
    COUNTS_PER_NICKEL_VOLT,
    NTC,
    READING_S,
    Parameters,
    ticks,
)
from htcharger.boards.cradle.phone_watch import PhoneWatch
from htcharger.boards.cradle.pins import Pins, PulsePin
from htcharger.boards.parts.limits import Limits
from htcharger.boards.parts.slot_status import SlotStatus
from htcharger.boards.words import Phase, Reason, Stage
from htcharger.protocol.report import State

_READING_TICKS = ticks(READING_S)
_POWERED = (State.CHARGING, Stage.TRICKLE)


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
        self._has_news = True
        self._reading_tick = 0
        self._prepare_charge()

    def notice_change(self) -> None:
        self._has_news = True

    def step(self, tick: int) -> int:
        steady_tick = self.watch.update(tick, self._phone.pulse_is_high)
        if self._has_news or tick >= self._reading_tick:
            self._has_news = False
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
