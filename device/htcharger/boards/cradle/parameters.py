"""Every value of the cradle, its firmware and its phone that a scenario may override."""

from dataclasses import dataclass

from htcharger.boards.cradle.design import (
    NICKEL_LIMIT_VOLTS,
    NICKEL_PER_LI_ION,
    NTC_TABLE_VCC,
    NTC_TABLE_VOLTS,
    PHONE_FULL_MA,
)
from htcharger.boards.parameters import holtek, ours
from htcharger.boards.parts.sensors import Thermistor

TICK_US = 10_000
READING_S = 5
ADC_BITS = 12
ADC_COUNTS = 1 << ADC_BITS
# The divider on BATB makes every pack fill the ADC alike, so firmware need not count its cells.
COUNTS_PER_NICKEL_VOLT = ADC_COUNTS / NICKEL_LIMIT_VOLTS
COUNTS_PER_LI_ION_VOLT = COUNTS_PER_NICKEL_VOLT / NICKEL_PER_LI_ION
NTC = Thermistor({temp_c: volts / NTC_TABLE_VCC for temp_c, volts in NTC_TABLE_VOLTS.items()})


def ticks(seconds: float) -> int:
    return round(seconds * 1_000_000 / TICK_US)


@dataclass(frozen=True)
class Parameters:
    warm_c: float = holtek(40.0, "a battery put in above this charges slowly", (0, 100))
    hot_c: float = holtek(60.0, "above this the charge turns to a trickle", (0, 100))
    rise_c: float = holtek(3.0, "a fast charge ends on warming by this", (0.5, 100))
    rise_min: float = holtek(3.0, "the time within which rise_c counts", (0.5, 60))
    nickel_empty_volts: float = holtek(1.0, "a nickel cell is discharged to this", (0.5, 1.5))
    li_ion_empty_volts: float = holtek(3.6, "a Li-ion cell is discharged to this", (2.5, 4))
    li_ion_volts: float = holtek(4.2, "Li-ion is held at this per cell: 4.1 or 4.2", (4.1, 4.2))
    max_volts: float = holtek(1.8, "any charge ends here, per nickel cell", (1.3, 1.8))

    fast_ma: float = ours(500.0, "the regulator's current limit", (10, 3000))
    slow_pct: float = ours(20.0, "share of the time that CHB is high in a slow charge", (1, 100))
    trickle_pct: float = ours(5.0, "share of the time that CHB is high in a trickle", (0, 100))
    discharge_ma: float = ours(200.0, "discharge current", (10, 2000))
    present_volts: float = ours(0.2, "a battery is present above this, per nickel cell", (0.1, 1))
    hold_off_min: float = ours(
        10.0, "wait before the delta rules; 4 times as long if flat", (0, 600)
    )
    arm_volts: float = ours(1.4, "the delta rules ignore a cell under this", (0, 1.8))
    fall_mv: float = ours(3.0, "nickel is full on a fall of more than this per cell", (0, 1000))
    flat_min: float = ours(20.0, "nickel is full after this long without gaining 1 mV", (1, 6000))
    taper_mv: float = ours(5.0, "Li-ion is full once a pause lowers a cell by under this", (2, 100))
    timer_min: float = ours(
        600.0, "any charge ends after this long, not counting waits", (1, 10_000)
    )
    steady_s: float = ours(10.0, "/PULSE is steady after this long with no edge", (1, 600))
    full_pulses: int = ours(8, "a pulsing phone is full after this many short pulses", (1, 1000))
    short_pulse_pct: float = ours(20.0, "a short pulse is low for less than this share", (1, 100))
    full_ma: float = ours(PHONE_FULL_MA, "/PULSE is low above this phone current", (1, 5000))
    phone_ma: float = ours(500.0, "the current of the phone's own charger", (10, 3000))
    phone_end_ma: float = ours(25.0, "the phone ends its own charge under this", (1, 3000))
    phone_standby_ma: float = ours(10.0, "what the phone draws besides its charge", (0, 1000))
    phone_period_s: float = ours(5.0, "time between the phone's pulses", (1, 10))
    vcc_error_pct: float = ours(0.0, "error of VCC, which every voltage follows", (-10, 10))
    reset_volts: float = ours(6.0, "the cradle stops on a supply under this", (5, 12))
    noise_mv: float = ours(0.0, "standard deviation of a reading, per nickel cell", (0, 20))
