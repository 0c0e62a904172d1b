"""One slot: its holder, its switch, what is true of its cell, and the choice of the next cell."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from chargemon.formats.phrases import BATTERY
from chargemon.ui.bench import look
from chargemon.ui.bench.holder import Holder, kind_title
from chargemon.ui.bench.parts import Outline, SlideSwitch
from chargemon.ui.bench.words import reason_text, state_title
from chargemon.ui.language import translate_status
from chargemon.ui.number_box import WholeBox
from htcharger.boards.interface import Board, CellSpec, SlotTruth
from htcharger.errors import UserError
from htcharger.scenarios.actions import CAPACITY_LIMITS_MAH, Discharge, Insert, Remove

_FIRST_CHARGE_PCT = 20


class SlotPanel(Outline):
    requested = Signal(object)
    """An Action."""

    def __init__(self, board: type[Board], slot: int) -> None:
        super().__init__()
        self._slot = slot
        self._cell: CellSpec | None = None
        name = translate_status(BATTERY).format(number=slot)
        self.setAccessibleName(name)

        self.state = look.label(scale=1.15, bold=True)
        self.reason = look.caption("")
        self.reason.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.switch = self._make_key() if board.has_discharge_key else self._make_switch()
        self.holder = Holder()
        self.holder.clicked.connect(self._insert_or_remove)

        column = QVBoxLayout(self)
        column.setContentsMargins(14, 10, 14, 12)
        column.setSpacing(8)
        column.addLayout(_row(look.label(name, bold=True), None, self.switch))
        column.addWidget(self.holder)
        status = _row(self.state)
        status.addWidget(self.reason, 1)
        column.addLayout(status)
        column.addLayout(self._make_readouts())
        column.addStretch()
        column.addLayout(self._make_chooser(board))
        policy = self.switch.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # so that the holders stand level
        self.switch.setSizePolicy(policy)
        self.switch.setVisible(_can_discharge(board, slot))

    def show_slot(self, slot: SlotTruth, switch_is_on: bool) -> None:
        if slot.cell and slot.cell != self._cell:
            self._show_choice(slot.cell)
        self._cell = slot.cell
        self.holder.show_slot(slot)
        self.switch.setChecked(switch_is_on)  # a push button is not checkable, and ignores this
        self.state.setText(state_title(slot.state))
        look.tint(self.state, look.state_colour(slot.state))
        self.reason.setText(reason_text(slot.reason))
        self.reason.setToolTip(slot.reason or "")  # the word that scenarios and JSON use
        texts = _figures(slot) if slot.cell else ("–",) * len(self.readouts)
        for readout, text in zip(self.readouts, texts, strict=True):
            readout.setText(text)
        self.button.setText(self.tr("Remove") if slot.cell else self.tr("Insert"))
        for choice in (self.kind, self.charge, self.capacity, self.series, self.reversed):
            if slot.cell and choice.hasFocus():
                self.button.setFocus()  # or Qt would pass it on to the next control to be disabled
            choice.setEnabled(not slot.cell)

    def _make_switch(self) -> QAbstractButton:
        switch = SlideSwitch(self.tr("S{number} discharge").format(number=self._slot))
        switch.clicked.connect(self._flip_switch)
        return switch

    def _make_key(self) -> QAbstractButton:
        key = QPushButton(self.tr("Discharge key"))
        key.setToolTip(self.tr("Press it to discharge, and again to charge."))
        key.pressed.connect(self._press_key)
        key.released.connect(self._release_key)
        return key

    def _make_readouts(self) -> QGridLayout:
        names = (
            self.tr("Voltage"),
            self.tr("Current"),
            self.tr("True charge"),
            self.tr("Temperature"),
        )
        self.readouts: list[QLabel] = []
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for column, name in enumerate(names):
            readout = look.label(scale=1.3, fixed=True)
            readout.setAccessibleDescription(name)
            readout.setMinimumWidth(readout.fontMetrics().horizontalAdvance("-0.000 V"))
            self.readouts.append(readout)
            grid.addWidget(look.caption(name), 0, column)
            grid.addWidget(readout, 1, column)
            grid.setColumnStretch(column, 1)
        return grid

    def _make_chooser(self, board: type[Board]) -> QVBoxLayout:
        self.kind = QComboBox()
        for kind in board.cell_kinds:
            self.kind.addItem(kind_title(kind), kind)
        self.kind.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.kind.setMinimumContentsLength(12)
        self.charge = WholeBox(0, 100, step=5, suffix=" %")
        self.charge.setValue(_FIRST_CHARGE_PCT)
        self.capacity = WholeBox(0, CAPACITY_LIMITS_MAH[1], step=100, suffix=" mAh")
        self.capacity.setSpecialValueText(self.tr("default"))
        fewest, most = board.series_limits
        self.series = WholeBox(fewest - 1, most)
        self.series.setSpecialValueText(self.tr("default"))
        self.reversed = SlideSwitch(self.tr("Reversed"))
        self.button = QPushButton()
        self.button.clicked.connect(self._insert_or_remove)

        fields: dict[str, QWidget] = {
            self.tr("Kind"): self.kind,
            self.tr("Charge"): self.charge,
            self.tr("Capacity"): self.capacity,
        }
        if fewest < most:
            fields[self.tr("In series")] = self.series
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        for column, (name, field) in enumerate(fields.items()):
            grid.addWidget(look.caption(name, field), 0, column)
            grid.addWidget(field, 1, column)
        chooser = QVBoxLayout()
        chooser.addLayout(grid)
        chooser.addLayout(_row(self.reversed, None, self.button))
        return chooser

    def _show_choice(self, cell: CellSpec) -> None:
        """Whoever put this cell in, taking it out leaves it as the choice for the next."""
        if self.kind.findData(cell.kind) < 0:
            self.kind.addItem(kind_title(cell.kind), cell.kind)
        self.kind.setCurrentIndex(self.kind.findData(cell.kind))
        self.charge.setValue(round(cell.charge_pct))
        self.capacity.setValue(round(cell.capacity_mah or 0))
        self.series.setValue(cell.series or self.series.minimum())
        self.reversed.setChecked(cell.reversed)

    def _flip_switch(self, on: bool) -> None:
        self.requested.emit(Discharge(self._slot, on))

    def _press_key(self) -> None:
        self._flip_switch(True)

    def _release_key(self) -> None:
        self._flip_switch(False)

    def _insert_or_remove(self) -> None:
        if self._cell:
            self.requested.emit(Remove(self._slot))
            return
        cell = CellSpec(
            kind=self.kind.currentData(),
            charge_pct=self.charge.value(),
            capacity_mah=self.capacity.value() or None,
            reversed=self.reversed.isChecked(),
            series=self.series.value() if self.series.value() > self.series.minimum() else None,
        )
        self.requested.emit(Insert(self._slot, cell))


def _can_discharge(board: type[Board], slot: int) -> bool:
    """Asks a spare board. The cradle, for one, has no switch for its phone."""
    try:
        board({}, seed=0).set_discharge(slot, True)
    except UserError:
        return False
    return True


def _row(*widgets: QWidget | None) -> QHBoxLayout:
    """None is a gap that takes the spare room."""
    row = QHBoxLayout()
    for widget in widgets:
        if widget:
            row.addWidget(widget)
        else:
            row.addStretch()
    return row


def _figures(slot: SlotTruth) -> tuple[str, ...]:
    ma = slot.current_ma
    return (
        f"{slot.volts:z.{3 if abs(slot.volts) < 10 else 2}f} V",
        f"{ma:z.0f} mA" if abs(ma) < 10_000 else f"{ma / 1000:.1f} A",
        f"{slot.charge_pct:z.1f} %",
        f"{slot.temp_c:z.1f} °C",
    )
