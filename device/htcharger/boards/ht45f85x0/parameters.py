"""Every value of the board and its firmware that a scenario may override.

Holtek's guide describes the hardware and names the protections, but gives them no limits.
"""

from dataclasses import dataclass
from math import exp

from htcharger.boards.calculator import RESISTOR_LIMITS, SHUNT_LIMITS
from htcharger.boards.ht45f85x0 import design
from htcharger.boards.parameters import holtek, ours
from htcharger.boards.parts.sensors import Thermistor
from htcharger.errors import UserError

TICK_US = 1000
ADC_BITS = 12
ADC_COUNTS = 1 << ADC_BITS
VOLTS_PER_COUNT = design.VDD_VOLTS / ADC_COUNTS
LED_COUNTS = {"direct": 4, "scanned": 6}

_NTC_BETA_KELVIN = 4250
# R31 equals the NTC at 25 °C.
NTC = Thermistor({25: 0.5, 50: 1 / (1 + exp(_NTC_BETA_KELVIN * (1 / 298.15 - 1 / 323.15)))})

_CELL_VOLTS = (1, 4.9)
_DELAY_S = (0, 600)
_LIMIT_AMPS = (0.001, 1000)
_TEMP_C = (-40, 100)


def ticks(seconds: float) -> int:
    return round(seconds * 1_000_000 / TICK_US)


@dataclass(frozen=True)
class Parameters:
    start_volts: float = holtek(7.5, "the controller runs from this, on pack or charger", (5, 40))
    calibration_mv: float = holtek(4200.0, "calibration takes every cell to be this", (3000, 4500))
    r8_ohms: float = holtek(design.R8_OHMS, "charge sense resistor", SHUNT_LIMITS)
    charge_gain: float = holtek(design.CHARGE_GAIN, "gain of its amplifier", design.GAIN_LIMITS)
    r14_ohms: float = holtek(design.R14_OHMS, "load 1 sense resistor", SHUNT_LIMITS)
    discharge_gain: float = holtek(
        design.DISCHARGE_GAIN, "gain of its amplifier", design.GAIN_LIMITS
    )
    r17_ohms: float = holtek(design.R17_OHMS, "short-circuit divider, upper", RESISTOR_LIMITS)
    r19_ohms: float = holtek(
        design.R19_OHMS, "short-circuit divider, lower (19.608 A)", RESISTOR_LIMITS
    )
    charge_switches: int = holtek(2, "charge switches fitted, in series", (1, 2))
    discharge_switches: int = holtek(2, "discharge switches fitted, one for each load", (1, 2))
    jp1: bool = holtek(True, "the jumper that lets load 1 be detected")
    leds: str = holtek(
        "direct", "four LEDs driven directly, or six scanned", choices=tuple(LED_COUNTS)
    )

    r30_ohms: float = ours(0.05, "load 2 sense resistor, with no amplifier", SHUNT_LIMITS)
    r46_ohms: float = ours(
        80e3, "charger divider, upper (reads up to 45 V)", (0, RESISTOR_LIMITS[1])
    )
    r47_ohms: float = ours(design.R47_OHMS, "charger divider, lower", RESISTOR_LIMITS)
    over_volts: float = ours(4.25, "charging stops with any cell above this", _CELL_VOLTS)
    over_release_volts: float = ours(4.1, "charging resumes with all cells under this", _CELL_VOLTS)
    under_volts: float = ours(2.8, "discharging stops with any cell under this", _CELL_VOLTS)
    under_release_volts: float = ours(3.0, "discharging resumes with all above this", _CELL_VOLTS)
    reserve_s: float = ours(
        600.0, "a cut-off current resumes once it can run this long", (0, 86_400)
    )
    voltage_delay_s: float = ours(2.0, "delay of the cell and charger voltage limits", _DELAY_S)
    charger_most_volts: float = ours(
        design.CHARGER_MOST_VOLTS, "a charger above this per cell is wrong", (1, 5.6)
    )
    charger_below_volts: float = ours(0.5, "a charger this far under the pack is wrong", (0, 45))
    charge_most_amps: float = ours(3.0, "limit of the charge current", _LIMIT_AMPS)
    load1_most_amps: float = ours(15.0, "limit of load 1", _LIMIT_AMPS)
    load2_most_amps: float = ours(5.0, "limit of load 2", _LIMIT_AMPS)
    current_delay_s: float = ours(0.5, "delay of the current limits", _DELAY_S)
    charge_least_c: float = ours(0.0, "no charging under this", _TEMP_C)
    charge_most_c: float = ours(45.0, "no charging above this", _TEMP_C)
    discharge_least_c: float = ours(-20.0, "no discharging under this", _TEMP_C)
    discharge_most_c: float = ours(60.0, "no discharging above this", _TEMP_C)
    release_c: float = ours(
        5.0, "a temperature protection releases this far inside its limit", (0, 30)
    )
    temperature_delay_s: float = ours(3.0, "delay of the temperature limits", _DELAY_S)
    release_s: float = ours(2.0, "a protection releases this long after its cause ends", _DELAY_S)
    retry_s: float = ours(10.0, "a load that is not detected is tried again after this", (1, 600))
    working_ma: float = ours(50.0, "a current under this counts as none", (10, 2000))
    full_volts: float = ours(4.15, "when the current ends, a cell above this is full", _CELL_VOLTS)
    recharge_volts: float = ours(4.0, "a full pack charges again under this", _CELL_VOLTS)
    sleep_s: float = ours(30.0, "the controller sleeps after this long idle", (1, 86_400))
    scan_s: float = ours(5.0, "time between scans; a tenth of it near a voltage limit", (0.1, 5))
    calibration_s: float = ours(3.0, "how long to hold the calibration button", (0.1, 60))
    calibration_pct: float = ours(3.0, "calibration fails on an error over this", (0, 20))
    gain_error_pct: float = ours(0.0, "error of the cell monitor, until calibrated", (-10, 10))

    def __post_init__(self) -> None:
        self._check_releases()
        self._check_current_ranges()

    def _check_releases(self) -> None:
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

    def _check_current_ranges(self) -> None:
        """A limit that the ADC cannot read would never trip."""
        for limit, parts, ohms, gain in (
            ("charge_most_amps", "r8_ohms or charge_gain", self.r8_ohms, self.charge_gain),
            ("load1_most_amps", "r14_ohms or discharge_gain", self.r14_ohms, self.discharge_gain),
            ("load2_most_amps", "r30_ohms", self.r30_ohms, 1.0),
        ):
            range_amps = design.sensed_amps(design.VDD_VOLTS - VOLTS_PER_COUNT, ohms, gain)
            if (amps := getattr(self, limit)) >= range_amps:
                raise UserError(
                    f"{limit} ({amps:g}) would never trip, since the board reads only up to "
                    f"{range_amps:.3g} A. Lower it, or lower {parts}."
                )
