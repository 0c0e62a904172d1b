"""One slot's circuit: buck stage, sense resistor, discharge path and ADC inputs."""

from htcharger.boards.ht82a620r.parameters import (
    ADC_BITS,
    PWM_BITS,
    SENSE_OHMS,
    VBUS_VOLTS,
    Parameters,
)
from htcharger.boards.parts.holder import Holder
from htcharger.boards.parts.power import BuckStage
from htcharger.boards.parts.sensors import Adc
from htcharger.cells.cell import Cell
from htcharger.protocol.report import Size

_LOAD_OHMS = 5.0
_LOAD_TRANSISTOR_VOLTS = 0.3


class SlotCircuit:
    """Implements `SlotPins`. Bring the holder up to date before the firmware uses them.

    The current is worked out when a pin changes and holds until the next, at most seconds later.
    """

    def __init__(self, holder: Holder, parameters: Parameters, seed: str) -> None:
        self.discharge_switch = False
        self.size_switch: Size | None = Size.AA
        self._vbus_volts = VBUS_VOLTS
        self._duty = 0
        self._load = False
        self._holder = holder
        # The firmware's limits are counts of 5 V. With a regulator, only its report is rescaled.
        reference_volts = VBUS_VOLTS if parameters.has_regulator else parameters.reference_volts
        self._adc = Adc(ADC_BITS, reference_volts, parameters.noise_mv, seed)
        self._buck = BuckStage(PWM_BITS, SENSE_OHMS + parameters.winding_ohms)

    def contact_lost(self) -> bool:
        return self._holder.contact_lost()

    def read_voltage(self) -> int:
        return self._read(self._holder.amps)

    def read_open_and_loaded(self) -> tuple[int, int]:
        cell = self._holder.cell
        return self._read(0.0), self._read(self.amps(cell, 0, True) if cell else 0.0)

    def _read(self, amps: float) -> int:
        holder = self._holder
        if not (holder.cell and holder.spec):
            return self._adc.largest
        return 0 if holder.spec.reversed else self._adc.read(holder.cell.volts(amps))

    def read_current(self) -> int:
        return self._adc.count(self._holder.amps * SENSE_OHMS)

    def drive(self, duty: int = 0, *, load: bool = False) -> None:
        self._duty, self._load = duty, load
        cell = self._holder.cell
        self._holder.amps = self.amps(cell, duty, load) if cell and (duty or load) else 0.0

    def set_vbus(self, volts: float) -> None:
        self._vbus_volts = volts
        self.drive(self._duty, load=self._load)

    def amps(self, cell: Cell, duty: int, load: bool) -> float:
        if load:
            volts = cell.open_volts - _LOAD_TRANSISTOR_VOLTS
            return -volts / (_LOAD_OHMS + SENSE_OHMS + cell.ohms) if volts > 0.0 else 0.0
        return self._buck.amps(duty, self._vbus_volts, cell)
