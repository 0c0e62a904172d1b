"""Joins the pack, the circuit and the firmware of the HT45F85x0 protection board."""

from collections.abc import Iterable, Mapping

from htcharger.boards.base import BaseBoard
from htcharger.boards.ht45f85x0.circuit import Circuit, Outside
from htcharger.boards.ht45f85x0.design import (
    CHARGER_RANGE_VOLTS,
    FEWEST_CELLS,
    MOST_CELLS,
    USUAL_CELLS,
)
from htcharger.boards.ht45f85x0.firmware import Firmware, leds, status_line
from htcharger.boards.ht45f85x0.pack import Pack
from htcharger.boards.ht45f85x0.parameters import LED_COUNTS, TICK_US, Parameters, ticks
from htcharger.boards.ht45f85x0.pins import Switches
from htcharger.boards.ht45f85x0.protection import Lockout
from htcharger.boards.interface import CellSpec, Led, Setting, Value
from htcharger.boards.parameters import settings_of, with_overrides
from htcharger.boards.parts.firmware import NEVER
from htcharger.boards.states import Reason, Stage
from htcharger.boards.traces import Limit, Quantity, TracePoint
from htcharger.cells.cell import ROOM_C, Cell
from htcharger.cells.kinds import KINDS, Chemistry
from htcharger.errors import UserError
from htcharger.protocol.report import State

# While the controller does nothing, the pack still cools and recovers its voltage.
_RESTING_TICKS = ticks(30)
_AMPS_LIMITS = (0, 1000)
_OUTSIDE = (
    Setting(
        "charger_amps", Outside.charger_amps, "the charger's current limit", limits=_AMPS_LIMITS
    ),
    Setting("load1_amps", 0.0, "the load on PACK; 0 is unplugged", limits=_AMPS_LIMITS),
    Setting("load2_amps", 0.0, "the load on PACK2, which is not detected", limits=_AMPS_LIMITS),
    Setting("short", False, "a short circuit across PACK"),
    Setting("button1", False, "SW1 is down", by_holtek=True),
    Setting("button2", False, "SW2 is down", by_holtek=True),
    Setting("calibrate", False, "the calibration button is down; read at power-on", by_holtek=True),
)
_SUMMARY_LED: dict[str, Led] = {
    State.CHARGING: Led.ON,
    State.DISCHARGING: Led.ON,
    Stage.FAULT: Led.BLINK,
}


class Ht45f85x0(BaseBoard):
    name = "ht45f85x0"
    title = "Protection board for three to eight lithium cells"
    slot_count = 1
    tick_us = TICK_US
    has_led = False
    parameters = settings_of(Parameters)
    inputs = (
        *_OUTSIDE,
        Setting("ambient_c", ROOM_C, "temperature of the air", limits=(-40, 90)),
        Setting(
            "odd_cell",
            1,
            "the unbalanced cell, counted from the negative end",
            limits=(1, MOST_CELLS),
        ),
        Setting(
            "odd_pct",
            0.0,
            "how much more charge that cell has than the others",
            limits=(-100, 100),
        ),
    )
    supply = Setting(
        "Charger", 0.0, "the charger's voltage; 0 is unplugged", limits=(0, CHARGER_RANGE_VOLTS)
    )
    cell_kinds = ("li-ion-power", "li-ion", "li-ion-deep", "li-ion-0v")
    series_limits = (FEWEST_CELLS, MOST_CELLS)
    has_discharge = False
    why_no_report = (
        "It has no USB, and the 8-byte report cannot describe its protections or a pack over 5 V."
    )

    def __init__(self, overrides: Mapping[str, Value], seed: int) -> None:
        super().__init__()
        self._parameters = with_overrides(Parameters, overrides)
        self._pack = Pack(self._holders[0])
        self._circuit = Circuit(self._pack, self._clock_us, self._parameters)
        self._tap_gains = [1.0] * MOST_CELLS
        self._cut_load = Lockout(self._parameters)
        self._firmware: Firmware | None = None

    def insert(self, slot: int, cell: CellSpec) -> None:
        if cell.kind in KINDS and KINDS[cell.kind].chemistry is not Chemistry.LITHIUM:
            raise UserError('ht45f85x0 protects lithium cells only. Use cell = "li-ion".')
        if cell.reversed:
            raise UserError("A reversed pack would destroy ht45f85x0. Put it in the right way.")
        super().insert(slot, cell)
        self._pack.connect(self._now_us)
        self.replug()

    def remove(self, slot: int) -> None:
        super().remove(slot)
        self._pack.connect(self._now_us)
        self.replug()

    def set_discharge(self, slot: int, on: bool) -> None:
        raise UserError('ht45f85x0 discharges into its loads. Set the input "load1_amps" instead.')

    def set_vbus(self, volts: float) -> None:
        self._circuit.outside.charger_volts = volts
        self._wake()

    def set_input(self, name: str, value: Value) -> None:
        if name == "ambient_c":
            self._pack.set_ambient_c(float(value), self._now_us)
        elif name == "odd_cell":
            self._pack.odd_cell = int(value)
        elif name == "odd_pct":
            self._pack.set_odd_pct(float(value), self._now_us)
        elif any(name == setting.name for setting in _OUTSIDE):
            setattr(self._circuit.outside, name, value)
        else:
            super().set_input(name, value)
        self._wake()

    def replug(self) -> None:
        self._cut_load = Lockout(self._parameters)
        self._power_down()
        self._wake()

    def led(self) -> Led:
        return _SUMMARY_LED.get(self._states[0][0], Led.OFF)

    def outputs(self) -> Mapping[str, Value]:
        firmware, switches = self._firmware, self._circuit.switches
        count = LED_COUNTS[self._parameters.leds]
        gauge = leds(firmware, count) if firmware else [Led.OFF] * count
        return {
            "charge1": switches.charge,
            "charge2": switches.charge and self._parameters.charge_switches > 1,
            "discharge1": switches.load1,
            "discharge2": switches.load2,
            **{f"led{number}": led for number, led in enumerate(gauge, 1)},
            "uart": status_line(firmware) if firmware else "",
        }

    def traces(self, since_s: float) -> Iterable[TracePoint]:
        return self._pack.traces(since_s, self._now_us)

    def limits(self) -> Iterable[Limit]:
        most = self._parameters
        volts, ma, temp_c = Quantity.CELL_VOLTS, Quantity.CURRENT_MA, Quantity.TEMP_C
        hot, cold = Reason.OVER_TEMPERATURE, Reason.UNDER_TEMPERATURE
        overload = Reason.DISCHARGE_OVER_CURRENT
        return (
            Limit(volts, "over-voltage", most.over_volts, Reason.OVER_VOLTAGE),
            Limit(volts, "under-voltage", most.under_volts, Reason.UNDER_VOLTAGE),
            Limit(ma, "short circuit", -1000 * self._circuit.trip_amps, Reason.SHORT_CIRCUIT),
            Limit(ma, "limit of load 1", -1000 * most.load1_most_amps, overload),
            Limit(ma, "limit of load 2", -1000 * most.load2_most_amps, overload),
            Limit(ma, "charge limit", 1000 * most.charge_most_amps, Reason.CHARGE_OVER_CURRENT),
            Limit(temp_c, "no charge above", most.charge_most_c, hot),
            Limit(temp_c, "no charge under", most.charge_least_c, cold),
            Limit(temp_c, "no load above", most.discharge_most_c, hot),
            Limit(temp_c, "no load under", most.discharge_least_c, cold),
        )

    def advice(self) -> str | None:
        cell, outside = self._pack.cell, self._circuit.outside
        if cell and self._pack.odd_cell > cell.series:
            return f"The pack has {cell.series} cells, so the odd one is its top cell."
        if outside.load2_amps and self._parameters.discharge_switches < 2:
            return "The second discharge switch is not fitted, so load 2 gets nothing."
        if self._states[0][1] == Reason.UNDER_VOLTAGE and self._cut_load.amps:
            return "The pack is empty, so its load is cut off. Charge the pack to bring it back."
        is_unseen = outside.load2_amps or (outside.load1_amps and not self._parameters.jp1)
        if is_unseen and self._states[0][0] == Stage.ASLEEP:
            return 'ht45f85x0 cannot detect that load. Set the input "button1" to wake it.'
        return None

    def _run_tick(self, tick: int) -> int:
        if self._holders[0].contact_lost() or self._pack.cell is None:
            self._note(1, State.EMPTY)
            return tick + 1 if self._pack.cell else NEVER
        self._circuit.refresh()
        if self._circuit.vin_volts < self._parameters.start_volts:
            self._power_down()
            self._note(1, Stage.OFF, Reason.UNDER_VOLTAGE)
            return tick + _RESTING_TICKS
        firmware = self._firmware = self._firmware or Firmware(
            self._circuit, self._parameters, self._tap_gains, self._cut_load, tick
        )
        due = firmware.step(tick)
        # Off, here, is firmware that has yet to finish its first scan.
        if firmware.state is not Stage.OFF and (firmware.state, firmware.reason) != self._states[0]:
            self._note(1, firmware.state, firmware.reason)
        return due or tick + _RESTING_TICKS

    def _power_down(self) -> None:
        self._firmware = None
        self._circuit.drive(Switches())

    def _notice_action(self) -> None:
        self._circuit.refresh()

    def _series_for(self, cell: CellSpec) -> int:
        return USUAL_CELLS if cell.series is None else super()._series_for(cell)

    def _meter(self, slot: int, cell: Cell) -> tuple[float, float]:
        return self._pack.look_volts(cell, self._now_us), self._holders[0].amps
