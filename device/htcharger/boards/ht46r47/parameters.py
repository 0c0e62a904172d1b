"""Every value of the board and its firmware that a scenario may override."""

from dataclasses import dataclass

from htcharger.boards.parameters import holtek, ours

TICK_US = 10_000
"""The discharge pulse, which is the shortest thing that the firmware times."""
ADC_BITS = 9
PWM_BITS = 8
COUNTS_PER_VOLT = (1 << ADC_BITS) / 5.0
SENSE_OHMS = 4.0
PATH_OHMS = 8.0
COUNTS_PER_MA = COUNTS_PER_VOLT * SENSE_OHMS / 1000


def ticks(seconds: float) -> int:
    return round(seconds * 1_000_000 / TICK_US)


@dataclass(frozen=True)
class Parameters:
    present_volts: float = holtek(0.3, "a slot above this holds a cell", (0.1, 2))
    fast_volts: float = holtek(2.5, "the fast charge starts above this", (0, 4.9))
    slow_ma: float = holtek(50.0, "slow charge current", (10, 800))
    fast_ma: float = holtek(500.0, "fast charge current", (10, 800))
    charge_s: float = holtek(1.0, "charge between two discharge pulses", (0.5, 60))
    pulse_ms: int = holtek(10, "the discharge pulse, in steps of 10", (10, 200))
    mean_readings: int = holtek(4, "readings in the mean", (1, 64))
    fall_mv: float = holtek(10.0, "nickel is full on a fall of more than this", (0, 1000))
    fall_readings: int = holtek(8, "readings in a row that must show the fall", (1, 10_000))
    peak_s: float = holtek(60.0, "nickel is also full this long under the peak", (1, 36_000))
    lithium_volts: float = holtek(4.1, "Li-ion is held at this", (3, 4.9))
    taper_ma: float = holtek(50.0, "Li-ion is full under this current", (5, 800))
    max_volts: float = holtek(4.8, "any charge ends above this", (1, 4.95))
    timer_min: float = holtek(80.0, "any charge ends after this long", (1, 10_000))
    discharge_ma: float = holtek(50.0, "discharge current", (10, 800))
    discharged_volts: float = holtek(2.2, "a discharge ends under this", (0.5, 4.9))
    reset_volts: float = holtek(3.0, "the controller stops on a supply under this", (0, 12))

    arm_volts: float = ours(2.84, "a fall from a peak under this is ignored", (0, 4.9))
    timer_restarts: bool = ours(False, "the timer starts again with the fast charge")
    band_ma: float = ours(3.0, "the current loop rests within this of its target", (0, 100))
    noise_mv: float = ours(0.0, "standard deviation of a voltage reading", (0, 20))
