"""The main loop calibrates, measures, protects and sleeps. The LEDs and the UART show its state."""

from math import ceil

from htcharger.boards.ht45f85x0.parameters import VOLTS_PER_COUNT, Parameters, ticks
from htcharger.boards.ht45f85x0.pins import Levels, Pins, Reading, Switches
from htcharger.boards.ht45f85x0.protection import Lockout, Protection
from htcharger.boards.interface import Led
from htcharger.boards.states import Reason, Stage
from htcharger.protocol.report import State

_NEAR_OVER_VOLTS, _NEAR_UNDER_VOLTS = 0.03, 0.4
_LEAST_RESULT_TICKS = ticks(2)

_GAUGE_EMPTY_VOLTS, _GAUGE_FULL_VOLTS = 3.5, 4.15
_ALL_ALIKE: dict[State | Stage, Led] = {
    Stage.FAULT: Led.BLINK,
    Stage.CALIBRATED: Led.ON,
    State.COMPLETE: Led.ON,
}


class Firmware:
    """`tap_gains` is the EEPROM: calibration writes it, and it outlasts the power."""

    def __init__(
        self,
        pins: Pins,
        parameters: Parameters,
        tap_gains: list[float],
        cut_load: Lockout,
        tick: int,
    ) -> None:
        self.state: State | Stage = Stage.OFF
        self.reason: Reason | None = None
        self.reading: Reading | None = None
        self._pins = pins
        self._parameters = parameters
        self._tap_gains = tap_gains
        self._protection = Protection(parameters, cut_load)
        self._cut_load = cut_load
        self._switches = Switches()
        self._levels = pins.levels()
        self._is_full = self._is_asleep = False
        self._scan_ticks = ticks(parameters.scan_s)
        self._sleep_ticks = ticks(parameters.sleep_s)
        self._sleep_tick = tick + self._sleep_ticks
        self._is_calibrating = pins.calmode
        self._calibration_tick = tick + ticks(parameters.calibration_s)
        if self._is_calibrating:
            self.state = Stage.CALIBRATING

    def step(self, tick: int) -> int | None:
        """Return the next tick with work to do, or None if only a pin can bring any."""
        if self._is_calibrating:
            due = self._calibrate(tick)
            if self._is_calibrating:
                return due
        before, levels = self._levels, self._pins.levels()
        self._levels = levels
        if levels != before:
            self._sleep_tick = tick + self._sleep_ticks
        # A sleeping controller learns that load 1 was unplugged only when it is plugged in again.
        if self._parameters.jp1 and not (levels.load_in and before.load_in):
            self._cut_load.forget("load1")
        if self._is_asleep:
            self._is_asleep = not any(now > was for now, was in zip(levels, before, strict=True))
        return None if self._is_asleep else self._scan(tick, levels)

    def _calibrate(self, tick: int) -> int | None:
        """The result shows until the button is let go, and for long enough to be seen."""
        is_held = self._pins.calmode
        if self.state is Stage.CALIBRATING and is_held:
            if tick >= self._calibration_tick:
                self._store_gains()
                self._calibration_tick = tick + _LEAST_RESULT_TICKS
        elif self.state is Stage.CALIBRATING or (tick >= self._calibration_tick and not is_held):
            self._is_calibrating = False
            self._sleep_tick = tick + self._sleep_ticks
        return self._calibration_tick if tick < self._calibration_tick else None

    def _store_gains(self) -> None:
        true_count = self._parameters.calibration_mv / 1000 / VOLTS_PER_COUNT
        taps = self._pins.convert().taps
        error_pct = max(abs(count / true_count - 1) for count in taps) * 100
        if error_pct > self._parameters.calibration_pct:
            self.state, self.reason = Stage.FAULT, Reason.CALIBRATION_FAILED
        else:
            self._tap_gains[: len(taps)] = [true_count / count for count in taps]
            self.state = Stage.CALIBRATED

    def _scan(self, tick: int, levels: Levels) -> int | None:
        parameters, protection = self._parameters, self._protection
        self.reading = now = Reading.of(self._pins.convert(), self._tap_gains, parameters)
        protection.judge(
            tick,
            now,
            levels,
            self._switches,
            is_shorted=self._pins.comparator(),
            is_full=self._is_full,
        )
        working_amps = parameters.working_ma / 1000
        is_working = max(now.charge_amps, now.load1_amps + now.load2_amps) >= working_amps

        highest_volts = max(now.cell_volts)
        if not levels.charger_in or highest_volts < parameters.recharge_volts:
            self._is_full = False
        elif self._switches.charge and now.charge_amps < working_amps and not protection.due:
            self._is_full = highest_volts > parameters.full_volts

        wants_charge = levels.charger_in and not self._is_full
        switches = protection.allow(Switches(wants_charge, True, parameters.discharge_switches > 1))
        if switches != self._switches:
            # The state waits for the next tick's reading, which shows what the switches did.
            self._drive(switches)
            return tick + 1

        self.state, self.reason = self._describe(now, working_amps)
        # An empty pack must not be drained further for the sake of a load that it cannot feed.
        is_empty = any(guard.reason is Reason.UNDER_VOLTAGE for guard in protection.tripped)
        is_wanted = levels.charger_in or levels.button1 or levels.button2
        if is_working or is_wanted or (levels.load_in and not is_empty) or protection.due:
            self._sleep_tick = tick + self._sleep_ticks
        elif tick >= self._sleep_tick:
            self._drive(Switches())
            self._is_asleep = True
            self.state, self.reading = Stage.ASLEEP, None
            return None
        scan_ticks = self._scan_ticks
        if is_working and self._nears_a_limit(now):
            scan_ticks //= 10
        due = min(tick + scan_ticks, self._sleep_tick)
        return min(due, protection.due or due)

    def _nears_a_limit(self, now: Reading) -> bool:
        if now.charge_amps > now.load1_amps + now.load2_amps:
            return max(now.cell_volts) > self._parameters.over_volts - _NEAR_OVER_VOLTS
        return min(now.cell_volts) < self._parameters.under_volts + _NEAR_UNDER_VOLTS

    def _describe(self, now: Reading, working_amps: float) -> tuple[State | Stage, Reason | None]:
        """A voltage protection is no fault while the current that cures it flows."""
        load_amps = now.load1_amps + now.load2_amps
        state: State | Stage = Stage.IDLE
        cured = None
        if now.charge_amps >= max(working_amps, load_amps):
            state, cured = State.CHARGING, Reason.UNDER_VOLTAGE
        elif load_amps >= working_amps:
            state, cured = State.DISCHARGING, Reason.OVER_VOLTAGE
        for guard in self._protection.tripped:
            if guard.reason is not cured:
                return Stage.FAULT, guard.reason
        if state is Stage.IDLE and self._is_full:
            return State.COMPLETE, Reason.TAPER
        return state, None

    def _drive(self, switches: Switches) -> None:
        self._switches = switches
        self._pins.drive(switches)


def leds(firmware: Firmware, count: int) -> list[Led]:
    """A gauge of the mean cell voltage, whose top LED blinks during a charge."""
    now = firmware.reading
    if firmware.state in _ALL_ALIKE or now is None:
        return [_ALL_ALIKE.get(firmware.state, Led.OFF)] * count
    volts = now.pack_volts / len(now.cell_volts)
    share = (volts - _GAUGE_EMPTY_VOLTS) / (_GAUGE_FULL_VOLTS - _GAUGE_EMPTY_VOLTS)
    lit = min(max(ceil(share * count), 1), count)
    top = Led.BLINK if firmware.state is State.CHARGING else Led.ON
    return [*[Led.ON] * (lit - 1), top, *[Led.OFF] * (count - lit)]


def status_line(firmware: Firmware) -> str:
    """The line on the UART. It is empty until the first scan."""
    if (now := firmware.reading) is None:
        return ""
    fields = {
        "state": firmware.state,
        "reason": firmware.reason or "-",
        "cells_mv": "/".join(f"{volts * 1000:z.0f}" for volts in now.cell_volts),
        "charger_mv": round(now.charger_volts * 1000),
        "charge_ma": round(now.charge_amps * 1000),
        "load1_ma": round(now.load1_amps * 1000),
        "load2_ma": round(now.load2_amps * 1000),
        "temp_c": f"{now.temp_c:z.1f}",
    }
    return " ".join(f"{name}={value}" for name, value in fields.items())
