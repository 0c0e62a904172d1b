"""Circuits that drive current through a cell: a buck stage, a voltage limit and a whole slot."""

from collections.abc import Callable
from functools import partial

from htcharger.boards.parts.holder import Holder
from htcharger.boards.parts.sensors import Adc
from htcharger.cells.cell import Cell

_SWITCH_VOLTS = 0.2
_DIODE_VOLTS = 0.3

_CLOSE_VOLTS = 1e-6
_MOST_TRIALS = 40

# A supply this far above a cell's highest voltage cannot limit the current within a step.
_HEADROOM_VOLTS = 1.0


class BuckStage:
    """Holtek's step-down stage (PNP switch, inductor, Schottky diode), averaged over a PWM period.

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


def open_volts_after(cell: Cell, amps: float, seconds: float) -> float:
    """What the cell's open voltage would become. The cell itself stays as it is."""
    trial = cell.copy()
    trial.run(amps, seconds)
    return trial.open_volts


def regulated_amps(
    limit_volts: float,
    most_amps: float,
    ohms: float,
    volts_now: float,
    volts_after: Callable[[float], float],
) -> float:
    """The largest steady current that keeps a cell behind `ohms` within the limit for a step.

    `volts_now` is the cell's open voltage, and `volts_after` gives it after a step at some current.

    A board holds a current for seconds, while the cell's voltage rises. A current based on the
    present voltage would overshoot the limit and oscillate. So this finds the current that meets
    the limit at the end of the step (backward Euler), which is always stable.
    """
    high = min(most_amps, (limit_volts - volts_now) / ohms)
    if high <= 0.0:
        return 0.0

    def excess(amps: float) -> float:
        return volts_after(amps) + amps * ohms - limit_volts

    if (over := excess(high)) <= _CLOSE_VOLTS:
        return high
    low, under = 0.0, excess(0.0)
    if under >= 0.0:
        return 0.0
    # False position. Halving the end that stays keeps it quick where the curve bends sharply.
    was_over = None
    for _ in range(_MOST_TRIALS):
        amps = low + (high - low) * under / (under - over)
        if abs(miss := excess(amps)) <= _CLOSE_VOLTS:
            return amps
        if miss > 0.0:
            high, over, under = amps, miss, under / 2 if was_over else under
        else:
            low, under, over = amps, miss, over / 2 if was_over is False else over
        was_over = miss > 0.0
    return low


class Channel:
    """A slot with a buck stage, a sense resistor and a constant-current discharge load.

    The current is worked out when a pin is driven, and holds for up to `hold_s`.
    """

    def __init__(
        self,
        holder: Holder,
        clock_us: Callable[[], int],
        adc: Adc,
        buck: BuckStage,
        *,
        sense_ohms: float,
        load_ma: float,
        supply_volts: float,
        hold_s: float,
    ) -> None:
        self.discharge_switch = False
        self.supply_volts = supply_volts
        self._holder = holder
        self._clock_us = clock_us
        self._adc = adc
        self._buck = buck
        self._sense_ohms = sense_ohms
        self._load_amps = load_ma / 1000
        self._hold_s = hold_s
        self._duty = 0
        self._load = False

    def contact_lost(self) -> bool:
        return self._holder.contact_lost()

    def read_voltage(self) -> int:
        holder = self._holder
        holder.catch_up(self._clock_us())
        if not (holder.cell and holder.spec) or holder.spec.reversed:
            return 0
        return self._adc.read(holder.cell.volts(holder.amps))

    def read_current(self) -> int:
        return self._adc.count(self._holder.amps * self._sense_ohms)

    def drive(self, duty: int = 0, *, load: bool = False) -> None:
        holder = self._holder
        holder.catch_up(self._clock_us())
        self._duty, self._load = duty, load
        holder.amps = self.amps(holder.cell, duty, load) if holder.cell else 0.0

    def refresh(self) -> None:
        self.drive(self._duty, load=self._load)

    def amps(self, cell: Cell, duty: int, load: bool) -> float:
        if self._holder.was_opened:
            return 0.0
        if load:
            return -min(self._load_amps, cell.open_volts / (cell.ohms + self._sense_ohms))
        amps = self._buck.amps(duty, self.supply_volts, cell) if duty else 0.0
        if (
            not amps
            or self.supply_volts > cell.series * cell.kind.rest_volts.last_y + _HEADROOM_VOLTS
        ):
            return amps
        after = partial(open_volts_after, cell, seconds=self._hold_s)
        return regulated_amps(self.supply_volts, amps, cell.ohms, cell.open_volts, after)
