"""The PWM step-down stage of Holtek's chargers: PNP switch, inductor and Schottky diode."""

from htcharger.cells.cell import Cell

_SWITCH_VOLTS = 0.2
_DIODE_VOLTS = 0.3


class BuckStage:
    """Averaged over the PWM period, which is far shorter than anything that firmware sees.

    `path_ohms` is the sense resistor, the inductor's winding and the wiring together.
    """

    def __init__(self, pwm_bits: int, path_ohms: float) -> None:
        self.largest_duty = (1 << pwm_bits) - 1
        self._period = 1 << pwm_bits
        self._path_ohms = path_ohms

    def amps(self, duty: int, supply_volts: float, cell: Cell) -> float:
        on = duty / self._period
        mean_volts = on * (supply_volts - _SWITCH_VOLTS) - (1.0 - on) * _DIODE_VOLTS
        amps = (mean_volts - cell.open_volts) / (self._path_ohms + cell.ohms)
        return amps if amps > 0.0 else 0.0
