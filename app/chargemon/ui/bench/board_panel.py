"""The circuit board, with whatever slots, inputs and outputs this kind of board has."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QSlider, QVBoxLayout, QWidget

from chargemon.ui.bench import look
from chargemon.ui.bench.io_panel import InputPanel, OutputPanel
from chargemon.ui.bench.parts import Chip, CircuitBoard, Lamp
from chargemon.ui.bench.slot_panel import SlotPanel
from htcharger.boards.interface import Board
from htcharger.live import Status
from htcharger.scenarios.actions import Plug, Replug, Unplug, Vbus

_STEPS_PER_VOLT = 10


class BoardPanel(CircuitBoard):
    requested = Signal(object)
    """An Action."""

    def __init__(self, board: type[Board], status: Status) -> None:
        super().__init__()
        self._is_plugged = status.is_plugged
        self.slots = [SlotPanel(board, slot) for slot in range(1, board.slot_count + 1)]
        self.inputs = InputPanel(board.inputs) if board.inputs else None
        self.outputs = OutputPanel(status.outputs) if status.outputs else None

        column = QVBoxLayout(self)
        column.setContentsMargins(26, 14, 26, 7)
        column.setSpacing(12)
        column.addLayout(self._make_power_row(board))
        grid = QGridLayout()
        column.addLayout(grid)
        panels: list[QWidget] = [*self.slots]
        for panel in self.slots:
            panel.requested.connect(self.requested)
        if self.inputs:
            self.inputs.requested.connect(self.requested)
            panels.append(self.inputs)
        if self.outputs:
            panels.append(self.outputs)
        for index, each in enumerate(panels):
            is_alone = each is panels[-1] and index % 2 == 0
            grid.addWidget(each, *divmod(index, 2), 1, 2 if is_alone else 1)
            grid.setColumnStretch(index % 2, 1)
        grid.setRowStretch(0, 1)
        column.addSpacing(-5)
        column.addWidget(look.caption(board.title), 0, Qt.AlignmentFlag.AlignHCenter)

    def show_status(self, status: Status, blink_phase: bool) -> None:
        self.led.show_led(status.led, blink_phase)
        self._is_plugged = status.is_plugged
        self.plug.setText(self.tr("Unplug") if status.is_plugged else self.tr("Plug in"))
        self.volts.setText(f"{status.vbus_volts:.2f} V")
        with QSignalBlocker(self.supply):
            self.supply.setValue(round(status.vbus_volts * _STEPS_PER_VOLT))
        for panel, slot, switch in zip(self.slots, status.slots, status.switches, strict=True):
            panel.show_slot(slot, switch)
        if self.inputs:
            self.inputs.show_inputs(status.inputs)
        if self.outputs:
            self.outputs.show_outputs(status.outputs, blink_phase)

    def _make_power_row(self, board: type[Board]) -> QHBoxLayout:
        least, most = board.supply.limits or (0, 2 * float(board.supply.default))
        self.supply = QSlider(Qt.Orientation.Horizontal)
        self.supply.setPageStep(_STEPS_PER_VOLT)
        self.supply.setRange(round(least * _STEPS_PER_VOLT), round(most * _STEPS_PER_VOLT))
        self.supply.setAccessibleName(board.supply.name)
        self.supply.valueChanged.connect(self._set_supply)
        self.volts = look.label(scale=1.3, fixed=True)
        self.volts.setMinimumWidth(self.volts.fontMetrics().horizontalAdvance(f"{most:.2f} V"))
        self.replug = QPushButton(self.tr("Replug"))
        self.replug.setToolTip(self.tr("Cut the power and restore it. This clears a fault."))
        self.replug.clicked.connect(self._replug)
        self.plug = QPushButton()
        self.plug.clicked.connect(self._plug_or_unplug)
        self.led = Lamp("LED", look.GOLD)

        row = QHBoxLayout()
        row.setSpacing(12)
        row.addWidget(Chip(board.name.upper()))
        row.addSpacing(8)
        row.addWidget(self.led)
        if not board.has_led:
            self.led.hide()
        row.addStretch(1)
        row.addWidget(look.label(board.supply.name, bold=True))
        row.addWidget(self.supply, 2)
        row.addWidget(self.volts)
        row.addWidget(self.replug)
        if not board.why_no_report:
            row.addWidget(self.plug)
        return row

    def _set_supply(self, steps: int) -> None:
        self.requested.emit(Vbus(steps / _STEPS_PER_VOLT))

    def _plug_or_unplug(self) -> None:
        self.requested.emit(Unplug() if self._is_plugged else Plug())

    def _replug(self) -> None:
        self.requested.emit(Replug())
