"""The PWM step-down stage of Holtek's chargers: PNP switch, inductor and Schottky diode."""

from typing import NamedTuple

from htcharger.cells.cell import Cell

_SWITCH_VOLTS = 0.2
_DIODE_VOLTS = 0.3


class BuckStage(NamedTuple):
    """Averaged over the PWM period, which is far shorter than anything that firmware sees."""

    pwm_bits: int
    path_ohms: float
    """The sense resistor, the inductor's winding and the wiring together."""

    @property
    def largest_duty(self) -> int:
        return (1 << self.pwm_bits) - 1

    def amps(self, duty: int, supply_volts: float, cell: Cell) -> float:
        on = duty / (1 << self.pwm_bits)
        mean_volts = on * (supply_volts - _SWITCH_VOLTS) - (1 - on) * _DIODE_VOLTS
        amps = (mean_volts - cell.open_volts) / (self.path_ohms + cell.ohms)
        return amps if amps > 0 else 0.0
