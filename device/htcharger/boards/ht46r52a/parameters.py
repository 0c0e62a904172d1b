"""Every value of the board and its firmware that a scenario may override."""

from dataclasses import dataclass

from htcharger.boards.parameters import holtek, ours
from htcharger.errors import UserError

TICK_US = 4000
TICKS_PER_S = 1_000_000 // TICK_US
TIME_UNIT_S = 90
ADC_BITS = 12
PWM_BITS = 8
COUNTS_PER_VOLT = (1 << ADC_BITS) / 5.0
SENSE_OHMS = 0.5
"""NiMH.inc pairs 29 mV with 58 mA."""
PATH_OHMS = 1.3
CURRENT_SHIFT = 4
"""NiMH.inc gives a current as the ADC's two registers hold it: in the top 12 of 16 bits."""

_COUNTS = (0, 4095)
_CURRENTS = (0, 0x2000)


@dataclass(frozen=True)
class Parameters:
    """The first ten have the names and the units of Holtek's NiMH.inc."""

    charging_time: int = holtek(240, "a charge ends after this many 1.5 min (6 h)", (1, 10_000))
    v155: int = holtek(1270, "a charge ends above this many 1.22 mV (1.55 V)", _COUNTS)
    v125: int = holtek(1024, "the fast charge starts above this (1.25 V)", _COUNTS)
    v115: int = holtek(942, "a discharge ends under this (1.15 V)", _COUNTS)
    v01: int = holtek(82, "a slot above this holds a cell (0.1 V)", _COUNTS)
    vpk_time: int = holtek(64, "full after a fall of this many seconds", (1, 36_000))
    v20mv: int = holtek(0x180, "minimum slow current, in 0.153 mA (0x180: 58 mA)", _CURRENTS)
    v30mv: int = holtek(0x200, "maximum slow current (0x200: 78 mA)", _CURRENTS)
    v250mv: int = holtek(0xE80, "minimum fast current (0xE80: 566 mA)", _CURRENTS)
    v260mv: int = holtek(0xF00, "maximum fast current (0xF00: 586 mA)", _CURRENTS)
    discharge_ma: float = holtek(50.0, "discharge current", (10, 1000))
    lamp_test_s: float = holtek(1.0, "all LEDs are on for this long at power-up", (0, 60))

    fall_mv: float = ours(2.0, "a fall is more than this under the peak", (0, 1000))
    mean_readings: int = ours(4, "readings, one a second, in the mean", (1, 256))
    arm_volts: float = ours(1.48, "a fall from a peak under this is ignored", (0, 2))
    reset_volts: float = ours(3.0, "the controller stops on a supply under this", (0, 5))
    noise_mv: float = ours(0.5, "standard deviation of a voltage reading", (0, 20))

    def __post_init__(self) -> None:
        for least, most in (("v20mv", "v30mv"), ("v250mv", "v260mv")):
            if (low := getattr(self, least)) >= (high := getattr(self, most)):
                raise UserError(
                    f"{least} ({low}) must be under {most} ({high}), "
                    "since the current is held between them. Set both."
                )
