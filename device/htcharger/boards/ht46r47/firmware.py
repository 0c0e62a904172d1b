"""The main loop: it notices cells, and gives the charger to one slot at a time."""

from collections.abc import Mapping, Sequence

from htcharger.boards.ht46r47.job import Job
from htcharger.boards.ht46r47.parameters import COUNTS_PER_VOLT, Parameters, ticks
from htcharger.boards.parts.pins import ChannelPins
from htcharger.boards.parts.slot_status import SlotStatus
from htcharger.boards.words import Phase, Stage
from htcharger.protocol.report import State

_POLL_TICKS = ticks(5)


class Firmware:
    def __init__(
        self, pins: Sequence[ChannelPins], switches: Mapping[str, bool], parameters: Parameters
    ) -> None:
        self.slots = tuple(SlotStatus() for _ in pins)
        self.job: Job | None = None
        self._pins = pins
        self._switches = switches
        self._parameters = parameters
        self._poll_tick = 0

    def step(self, tick: int) -> int:
        if tick >= self._poll_tick:
            self._poll(tick)
        if (job := self.job) and job.due <= tick:
            job.step(tick)
            if job.status.state is State.COMPLETE:
                self.job = None
                self._poll(tick)
        return min(self.job.due, self._poll_tick) if self.job else self._poll_tick

    def notice_change(self) -> None:
        self._poll_tick = 0

    def _poll(self, tick: int) -> None:
        self._poll_tick = tick + _POLL_TICKS
        for pins, status in zip(self._pins, self.slots, strict=True):
            self._look_for_cell(tick, pins, status)
            if status.state is State.EMPTY and self.job and self.job.status is status:
                self.job = None
        for pins, status in zip(self._pins, self.slots, strict=True):
            if self.job is None and status.state is Stage.WAITING:
                self.job = Job(pins, status, self._parameters, tick)
        if job := self.job:
            discharge_first = self._switches["discharge_first"] or job.pins.discharge_switch
            job.follow_switches(tick, self._switches["lithium"], discharge_first)

    def _look_for_cell(self, tick: int, pins: ChannelPins, status: SlotStatus) -> None:
        count = pins.read_voltage()
        is_absent = count <= self._parameters.present_volts * COUNTS_PER_VOLT
        if (pins.contact_lost() or is_absent) and status.state is not State.EMPTY:
            status.state, status.reason, status.phase = State.EMPTY, None, Phase.OFF
            pins.drive()
            self._poll_tick = tick + 1
        elif not is_absent and not (self.job and self.job.status is status):
            status.volts = count / COUNTS_PER_VOLT
            if status.state is State.EMPTY:
                status.state = Stage.WAITING
