"""Our extension: a charger with no USB presents itself in the USB charger's 8-byte report."""

from abc import abstractmethod
from typing import ClassVar, TypeVar

from htcharger.boards.parts.adc import Adc
from htcharger.boards.parts.buck import BuckStage
from htcharger.boards.parts.channel import Channel
from htcharger.boards.standalone import Firmware, StandaloneCharger
from htcharger.boards.words import Reason
from htcharger.protocol.report import MV_PER_COUNT, SlotFields, State, encode

_Firmware = TypeVar("_Firmware", bound=Firmware)
_NEARLY_FULL_PCT = 85


class ReportingCharger(StandaloneCharger[_Firmware]):
    """A charger of one or two slots, each of them a `Channel`."""

    timer_parameter: ClassVar[str]
    _circuits: tuple[Channel, ...]

    def __init__(
        self, adc: Adc, buck: BuckStage, *, sense_ohms: float, load_ma: float, reset_volts: float
    ) -> None:
        super().__init__(reset_volts)
        self._circuits = tuple(
            Channel(
                *(holder, self._clock_us, adc, buck),
                sense_ohms=sense_ohms,
                load_ma=load_ma,
                supply_volts=self._supply_volts,
            )
            for holder in self._holders
        )

    @abstractmethod
    def _gauge(self, firmware: _Firmware, tick: int) -> tuple[float, float, int]:
        """For the slot that charges: the volts of 0 % and of 100 %, and the timer's ticks left."""

    def set_discharge(self, slot: int, on: bool) -> None:
        self._holder(slot)
        self._circuits[slot - 1].discharge_switch = on
        self._wake()

    def advice(self) -> str | None:
        for slot in self.slots():
            if (
                slot.reason == Reason.TIMER
                and slot.cell
                and (slot.charge_pct or 0) < _NEARLY_FULL_PCT
            ):
                return super().advice() or (
                    f"The timer ended slot {slot.slot} before it was full. "
                    f'A cell this large or this flat needs a longer "{self.timer_parameter}".'
                )
        return super().advice()

    def report(self) -> bytes:
        if firmware := self._firmware:
            empty_volts, full_volts, left_ticks = self._gauge(
                firmware, self._now_us // self.tick_us
            )
            left_s = left_ticks * self.tick_us / 1e6
            fields = [status.fields(empty_volts, full_volts, left_s) for status in firmware.slots]
        else:
            # With no power the cells are still there, and a monitor should not think them gone.
            fields = [
                SlotFields(State.STOPPED, None, round(slot.volts * 1000 / MV_PER_COUNT))
                if slot.cell
                else SlotFields()
                for slot in self.slots()
            ]
        first, second, *_ = *fields, SlotFields()
        return encode(first, second)
