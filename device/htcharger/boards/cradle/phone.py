"""A phone that charges its own Li-ion cell, and the comparator that watches what it draws."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

from htcharger.boards.cradle.parameters import Parameters, ticks
from htcharger.boards.parts.holder import US_PER_S, Holder
from htcharger.boards.parts.power import open_volts_after, regulated_amps
from htcharger.boards.parts.reporting import SlotStatus
from htcharger.boards.states import Reason
from htcharger.boards.traces import BEFORE_JUMP_S, Quantity, TracePoint
from htcharger.cells.cell import Cell
from htcharger.protocol.report import State

_HELD_VOLTS = 4.2
_REMEMBERED_EDGES = 64


class Phone:
    """Near full it lowers its current or, if it `pulses`, shortens its pulses to the same mean."""

    def __init__(
        self,
        holder: Holder,
        clock_us: Callable[[], int],
        parameters: Parameters,
        supply_volts: float,
    ) -> None:
        self.supply_volts = supply_volts
        self.pulses = False
        self.pulse_is_high = True
        self.status = SlotStatus()
        self._holder = holder
        self._clock_us = clock_us
        self._parameters = parameters
        self._period_ticks = ticks(parameters.phone_period_s)
        self._full_amps = parameters.full_ma / 1000 * (1 + parameters.vcc_error_pct / 100)
        self._period_end = self._pulse_end = 0
        self._pulse_amps = 0.0
        self._edges: deque[tuple[float, float, float]] = deque(maxlen=_REMEMBERED_EDGES)

    @property
    def standby_holds_pulse_low(self) -> bool:
        return self._parameters.phone_standby_ma / 1000 > self._full_amps

    def drive(self) -> None:
        """Lose power. The phone starts a new charge when it returns."""
        self.refresh()
        self._holder.amps = 0.0
        self._note_pulse(0.0)
        self.status.state, self.status.reason, self.pulse_is_high = State.EMPTY, None, True
        self._period_end = 0

    def refresh(self) -> None:
        self._holder.catch_up(self._clock_us())

    def step(self, tick: int) -> int | None:
        """Return the next tick at which its current changes, if there is a phone."""
        holder = self._holder
        if holder.contact_lost():
            self.drive()
            return tick + 1
        if holder.cell is None:
            return None
        if tick >= self._period_end:
            self._start_period(tick, holder.cell)
        amps, due = holder.amps, self._period_end
        if self.pulses and tick < self._pulse_end:
            amps, due = self._parameters.phone_ma / 1000, self._pulse_end
        elif self.pulses:
            amps = 0.0
        self._note_pulse(amps if self.pulses else 0.0)
        self.pulse_is_high = amps + self._parameters.phone_standby_ma / 1000 <= self._full_amps
        return due

    def traces(self, since_s: float) -> Iterator[TracePoint]:
        """The pulses, of which the slot's current is only the mean."""
        pulses = partial(TracePoint, Quantity.CURRENT_MA, "the phone's pulses", is_filled=True)
        for t_s, amps_before, amps in self._edges:
            if t_s >= since_s:
                yield pulses(t_s - BEFORE_JUMP_S, amps_before * 1000)
                yield pulses(t_s, amps * 1000)
        if self._pulse_amps:
            yield pulses(self._clock_us() / US_PER_S, self._pulse_amps * 1000)

    def _note_pulse(self, amps: float) -> None:
        if amps != self._pulse_amps:
            self._edges.append((self._clock_us() / US_PER_S, self._pulse_amps, amps))
            self._pulse_amps = amps

    def _start_period(self, tick: int, cell: Cell) -> None:
        self.refresh()
        status, most_amps = self.status, self._parameters.phone_ma / 1000
        after = partial(open_volts_after, cell, seconds=self._parameters.phone_period_s)
        amps = regulated_amps(_HELD_VOLTS, most_amps, cell.ohms, cell.open_volts, after)
        has_tapered = amps < min(self._parameters.phone_end_ma / 1000, most_amps)
        if status.state is State.COMPLETE or has_tapered:
            status.state, status.reason, amps = State.COMPLETE, Reason.TAPER, 0.0
        else:
            status.state = State.CHARGING
        self._holder.amps = amps
        self._period_end = tick + self._period_ticks
        self._pulse_end = tick + round(self._period_ticks * amps / most_amps)
