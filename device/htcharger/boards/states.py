"""The states, phases and reasons that boards have in addition to those of the USB report."""

from enum import StrEnum


class Stage(StrEnum):
    WAITING = "waiting"
    TRICKLE = "trickle"
    IDLE = "idle"
    ASLEEP = "asleep"
    OFF = "off"
    CALIBRATING = "calibrating"
    CALIBRATED = "calibrated"
    FAULT = "fault"


class Phase(StrEnum):
    """How a charger is charging."""

    OFF = "off"
    SLOW = "slow"
    FAST = "fast"
    CONSTANT_VOLTAGE = "constant-voltage"
    TRICKLE = "trickle"


class Reason(StrEnum):
    MAX_VOLTAGE = "max-voltage"
    ZERO_DELTA = "zero-delta"
    NEGATIVE_DELTA = "negative-delta"
    TIMER = "timer"
    TAPER = "taper"
    TEMPERATURE_RISE = "temperature-rise"
    HIGH_VOLTAGE = "high-voltage"
    FAST_RISE = "fast-rise"
    ZERO_VOLTS = "zero-volts"
    REVERSED_CELL = "reversed-cell"
    BAD_CELL = "bad-cell"
    UNDER_VOLTAGE = "under-voltage"
    OVER_VOLTAGE = "over-voltage"
    OVER_TEMPERATURE = "over-temperature"
    UNDER_TEMPERATURE = "under-temperature"
    CHARGE_OVER_CURRENT = "charge-over-current"
    DISCHARGE_OVER_CURRENT = "discharge-over-current"
    SHORT_CIRCUIT = "short-circuit"
    CHARGER_VOLTAGE = "charger-voltage"
    CALIBRATION_FAILED = "calibration-failed"
