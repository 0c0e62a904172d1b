"""Every value of the board and its firmware that a scenario may override.

Holtek's guide describes the hardware and names the protections, but gives them no limits.
"""

from dataclasses import dataclass
from math import exp

from htcharger.boards.ht45f85x0.design import R17_OHMS, R19_OHMS, VDD_VOLTS
from htcharger.boards.parameters import holtek, ours
from htcharger.boards.parts.thermistor import Thermistor
from htcharger.boards.worksheet import RESISTOR_LIMITS
from htcharger.errors import UserError

TICK_US = 1000
ADC_BITS = 12
ADC_COUNTS = 1 << ADC_BITS
VOLTS_PER_COUNT = VDD_VOLTS / ADC_COUNTS
R30_OHMS = 0.05
LED_COUNTS = {"direct": 4, "scanned": 6}

_NTC_BETA_KELVIN = 4250
# R31 equals the NTC at 25 °C.
NTC = Thermistor({25: 0.5, 50: 1 / (1 + exp(_NTC_BETA_KELVIN * (1 / 298.15 - 1 / 323.15)))})

_CELL_VOLTS = (1, 4.9)
_DELAY_S = (0, 600)
_TEMP_C = (-40, 100)


def ticks(seconds: float) -> int:
    return round(seconds * 1_000_000 / TICK_US)


@dataclass(frozen=True)
class Parameters:
    start_volts: float = holtek(7.5, "the controller runs from this, on pack or charger", (5, 40))
    calibration_mv: float = holtek(4200.0, "calibration takes every cell to be this", (3000, 4500))
    r17_ohms: float = holtek(R17_OHMS, "short-circuit divider, upper", RESISTOR_LIMITS)
    r19_ohms: float = holtek(R19_OHMS, "short-circuit divider, lower (19.608 A)", RESISTOR_LIMITS)
    charge_switches: int = holtek(2, "charge switches fitted, in series", (1, 2))
    discharge_switches: int = holtek(2, "discharge switches fitted, one for each load", (1, 2))
    jp1: bool = holtek(True, "the jumper that lets load 1 be detected")
    leds: str = holtek(
        "direct", "four LEDs driven directly, or six scanned", choices=tuple(LED_COUNTS)
    )

    over_volts: float = ours(4.25, "charging stops with any cell above this", _CELL_VOLTS)
    over_release_volts: float = ours(4.1, "charging resumes with all cells under this", _CELL_VOLTS)
    under_volts: float = ours(2.8, "discharging stops with any cell under this", _CELL_VOLTS)
    under_release_volts: float = ours(3.0, "discharging resumes with all above this", _CELL_VOLTS)
    voltage_delay_s: float = ours(2.0, "delay of the cell and charger voltage limits", _DELAY_S)
    charger_most_volts: float = ours(4.4, "a charger above this per cell is wrong", (1, 5.6))
    charger_below_volts: float = ours(0.5, "a charger this far under the pack is wrong", (0, 45))
    charge_most_amps: float = ours(3.0, "limit of the charge current", (0.1, 9.9))
    load1_most_amps: float = ours(15.0, "limit of load 1", (0.1, 19.9))
    load2_most_amps: float = ours(5.0, "limit of load 2", (0.1, 50))
    current_delay_s: float = ours(0.5, "delay of the current limits", _DELAY_S)
    charge_least_c: float = ours(0.0, "no charging under this", _TEMP_C)
    charge_most_c: float = ours(45.0, "no charging above this", _TEMP_C)
    discharge_least_c: float = ours(-20.0, "no discharging under this", _TEMP_C)
    discharge_most_c: float = ours(60.0, "no discharging above this", _TEMP_C)
    release_c: float = ours(5.0, "a temperature limit lets go this far inside", (0, 30))
    temperature_delay_s: float = ours(3.0, "delay of the temperature limits", _DELAY_S)
    release_s: float = ours(2.0, "a protection lets go after this long in the clear", _DELAY_S)
    retry_s: float = ours(10.0, "a load that is not detected is tried again after this", (1, 600))
    working_ma: float = ours(50.0, "a current under this counts as none", (10, 2000))
    full_volts: float = ours(4.15, "when the current ends, a cell above this is full", _CELL_VOLTS)
    recharge_volts: float = ours(4.0, "a full pack charges again under this", _CELL_VOLTS)
    sleep_s: float = ours(30.0, "the controller sleeps after this long unneeded", (1, 86_400))
    scan_s: float = ours(5.0, "between measurements; a tenth near a voltage limit", (0.1, 5))
    calibration_s: float = ours(3.0, "how long to hold the calibration button", (0.1, 60))
    calibration_pct: float = ours(3.0, "calibration fails on an error over this", (0, 20))
    gain_error_pct: float = ours(0.0, "error of the cell monitor, until calibrated", (-10, 10))

    def __post_init__(self) -> None:
        """A release beyond its own limit would switch the pack on and off for ever."""
        for lower, higher in (
            ("over_release_volts", "over_volts"),
            ("under_volts", "under_release_volts"),
            ("recharge_volts", "full_volts"),
            ("charge_least_c", "charge_most_c"),
            ("discharge_least_c", "discharge_most_c"),
        ):
            if (low := getattr(self, lower)) > (high := getattr(self, higher)):
                raise UserError(f"{lower} ({low:g}) is above {higher} ({high:g}). Change either.")
