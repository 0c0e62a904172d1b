"""The bench: a virtual charger's board to play with, its clock and its report."""

import re

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QGuiApplication, QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from chargemon.ui.bench import look
from chargemon.ui.bench.board_panel import BoardPanel
from chargemon.ui.bench.control_bars import ClockBar, FaultBar
from chargemon.ui.bench.parts import FocusRing
from chargemon.ui.bench.report_bits import ReportBits
from htcharger.boards.interface import Led
from htcharger.boards.registry import DEFAULT_BOARD
from htcharger.errors import UserError
from htcharger.live import Status
from htcharger.scenarios.actions import Action
from htcharger.virtual import VirtualCharger

_REFRESH_MS = 100
_REFRESHES_PER_BLINK = 3
_SLOT_KEYS, _REPLUG_KEYS, _PAUSE_KEYS = "Ctrl+{}", "Ctrl+R", "Ctrl+P"


class BenchWindow(QScrollArea):
    """Shows and drives a charger that it does not own. It scrolls on a screen that is too small."""

    def __init__(self, charger: VirtualCharger, *, with_address: bool = True) -> None:
        super().__init__()
        self._charger = charger
        self._with_address = with_address
        self._refusal = ""
        self._ticks = 0
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._tick)
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._build()
        self._add_shortcuts()
        self._fit_screen()

    def sizeHint(self) -> QSize:
        """With a line to spare, for a long message."""
        width = self._page.sizeHint().width()
        return QSize(width, self._page.heightForWidth(width) + self.fontMetrics().height())

    def refresh(self) -> None:
        status = self._charger.status()
        self.clock.show_clock(status)
        self.board.show_status(status, self._ticks // _REFRESHES_PER_BLINK % 2 == 0)
        if status.report:
            self.bits.show_report(status.forced_report or status.report)
            self.faults.show_status(status)
        text, colour = self._message(status)
        self.message.setText(text)
        look.tint(self.message, colour)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.LanguageChange:
            QTimer.singleShot(0, self, self._build)  # Qt is still going through the old children
        super().changeEvent(event)

    def _build(self) -> None:
        board, status = self._charger.board_class, self._charger.status()
        self.setWindowTitle(self.tr("Bench: simulated {board}").format(board=board.name.upper()))
        self.clock = ClockBar()
        self.clock.speed_chosen.connect(self._set_speed)
        self.clock.pause.clicked.connect(self._pause_or_resume)
        self.board = BoardPanel(board, status)
        self.board.requested.connect(self._apply)
        self.bits = ReportBits()
        self.faults = FaultBar()
        self.faults.requested.connect(self._apply)
        self.message = look.label()
        self.message.setWordWrap(True)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

        self._page = QWidget(self)
        column = QVBoxLayout(self._page)
        column.setContentsMargins(16, 12, 16, 12)
        column.setSpacing(10)
        top = QHBoxLayout()
        column.addLayout(top)
        top.addWidget(self.clock)
        top.addStretch()
        if self._with_address:
            self._add_address(top)
        column.addWidget(self.board, 1)
        if status.report:
            column.addWidget(self.bits)
            column.addWidget(self.faults)
        column.addWidget(self.message)
        FocusRing(self._page)
        look.apply_style(self)
        self.refresh()
        self.setWidget(self._page)  # last: it measures the page, and hidden layouts keep that size

    def _fit_screen(self) -> None:
        size, room = self.sizeHint(), self.screen().availableSize() * 0.95
        if size.height() > room.height():  # one scroll bar should not bring on the other
            size += QSize(self.verticalScrollBar().sizeHint().width(), 0)
        self.resize(size.boundedTo(room))

    def _add_address(self, row: QHBoxLayout) -> None:
        try:
            url = self._charger.url
        except UserError:
            row.addWidget(look.caption(self.tr("No USB, so no monitor can watch this board")))
            return
        self.address = QLineEdit(url, readOnly=True)
        self.address.setFont(look.scaled_font(self, 1, fixed=True))
        self.address.setFixedWidth(self.address.fontMetrics().horizontalAdvance(url) + 20)
        self.copy = QPushButton(self.tr("Copy"))
        self.copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(url))
        row.addWidget(look.caption("chargemon --source", self.address))
        row.addWidget(self.address)
        row.addWidget(self.copy)

    def _add_shortcuts(self) -> None:
        QShortcut(QKeySequence(_PAUSE_KEYS), self, lambda: self.clock.pause.click())
        QShortcut(QKeySequence(_REPLUG_KEYS), self, lambda: self.board.replug.click())
        QShortcut(QKeySequence("Ctrl+W"), self, self.close)
        for index in range(self._charger.board_class.slot_count):
            keys = QKeySequence(_SLOT_KEYS.format(index + 1))
            QShortcut(keys, self, lambda index=index: self.board.slots[index].button.click())

    def _message(self, status: Status) -> tuple[str, QColor]:
        if self._refusal:
            return self._refusal, look.RED
        if status.advice:
            return status.advice, look.GOLD
        return self._hint(status), look.SOFT_SILK

    def _hint(self, status: Status) -> str:
        if not status.is_connected:
            return self.tr("The board has no power, and the cells rest.")
        if status.speed == 0:
            return self.tr("Paused. The firmware notices a change when time runs again.")
        if status.led is Led.BLINK and self._charger.board_class.name == DEFAULT_BOARD:
            return self.tr("A fault has stopped the charger. Remove its cause, then replug.")
        text = self.tr("{slots}: insert or remove a cell.   {replug}: replug.   {pause}: pause.")
        slots = ", ".join(_key_text(_SLOT_KEYS.format(slot.slot)) for slot in status.slots)
        return text.format(
            slots=slots, replug=_key_text(_REPLUG_KEYS), pause=_key_text(_PAUSE_KEYS)
        )

    def _apply(self, action: Action) -> None:
        try:
            self._charger.apply(action)
        except UserError as error:
            # The error names a scenario's key, but here the user typed into a field.
            self._refusal = re.sub(r'^key "\w+": (.)', lambda at: at[1].upper(), str(error))
        else:
            self._refusal = ""
        self.refresh()

    def _set_speed(self, speed: float) -> None:
        self._charger.resume_speed = speed
        self._refusal = ""
        self.refresh()

    def _pause_or_resume(self) -> None:
        self._charger.speed = 0 if self._charger.speed else self._charger.resume_speed
        self._refusal = ""
        self.refresh()

    def _tick(self) -> None:
        self._ticks += 1
        self.refresh()


def _key_text(keys: str) -> str:
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
