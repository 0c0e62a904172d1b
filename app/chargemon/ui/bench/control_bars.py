"""The bench's two rows of controls: the simulated clock, and the USB faults."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QPushButton, QSlider, QWidget

from chargemon.ui.bench import look
from chargemon.ui.number_box import WholeBox
from htcharger.live import Status
from htcharger.protocol.faults import Fault, FaultKind
from htcharger.scenarios.actions import Report
from htcharger.support.durations import clock_time

SPEEDS = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1200, 3600)


class ClockBar(QWidget):
    speed_chosen = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.time = look.label(scale=1.4, bold=True, fixed=True)
        self.time.setAccessibleDescription(self.tr("Simulated time"))
        self.time.setToolTip(self.tr("Simulated time"))
        self.time.setMinimumWidth(self.time.fontMetrics().horizontalAdvance("00:00:00"))
        self.pause = QPushButton()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(len(SPEEDS) - 1)
        self.slider.setPageStep(2)
        self.slider.setFixedWidth(150)
        self.slider.valueChanged.connect(lambda index: self.speed_chosen.emit(SPEEDS[index]))
        self.speed = look.label(fixed=True)
        self.speed.setMinimumWidth(self.speed.fontMetrics().horizontalAdvance(f"{SPEEDS[-1]}×"))

        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(10)
        name = look.caption(self.tr("Speed"), self.slider)
        for widget in (self.pause, self.time, name, self.slider, self.speed):
            row.addWidget(widget)

    def show_clock(self, status: Status) -> None:
        self.time.setText(clock_time(int(status.t_s)))
        self.pause.setText(self.tr("Pause") if status.speed else self.tr("Resume"))
        self.speed.setText(f"{status.resume_speed:g}×")
        with QSignalBlocker(self.slider):
            nearest = min(SPEEDS, key=lambda each: abs(each - status.resume_speed))
            self.slider.setValue(SPEEDS.index(nearest))


class FaultBar(QWidget):
    requested = Signal(object)
    """An Action."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Fault, bytes | None] | None = None
        self.kind = QComboBox()
        for kind, name in {
            FaultKind.NONE: self.tr("None"),
            FaultKind.SILENCE: self.tr("Silence"),
            FaultKind.STALL: self.tr("Stalled endpoint"),
            FaultKind.DROP: self.tr("Dropped reports"),
            FaultKind.SHORT: self.tr("Short reports"),
            FaultKind.GARBLE: self.tr("Garbled reports"),
        }.items():
            self.kind.addItem(name, kind.value)
        self.kind.currentIndexChanged.connect(lambda: self._request_fault(None))
        self.rate = WholeBox(1, 100, suffix=" %")
        self.rate.setKeyboardTracking(False)
        self.rate.valueChanged.connect(lambda percent: self._request_fault(percent / 100))
        self.report = QLineEdit(placeholderText=self.tr("8 bytes in hex"))
        self.report.setFont(look.scaled_font(self, 1, fixed=True))
        self.report.setFixedWidth(self.report.fontMetrics().horizontalAdvance("0" * 23) + 20)
        self.report.editingFinished.connect(self._request_report)

        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(10)
        for text, editor in ((self.tr("USB fault"), self.kind), (self.tr("Rate"), self.rate)):
            row.addWidget(look.caption(text, editor))
            row.addWidget(editor)
        row.addStretch()
        row.addWidget(look.caption(self.tr("Send instead"), self.report))
        row.addWidget(self.report)

    def show_status(self, status: Status) -> None:
        """Leaves the editors alone while nothing changes, so that typing is not undone."""
        if (status.fault, status.forced_report) == self._shown:
            return
        fault, report = self._shown = status.fault, status.forced_report
        with QSignalBlocker(self.kind), QSignalBlocker(self.rate):
            self.kind.setCurrentIndex(self.kind.findData(fault.kind.value))
            self.rate.setValue(round(fault.share * 100))
        self.rate.setEnabled(fault.kind is not FaultKind.NONE)
        self.report.setText(report.hex(" ") if report else "")

    def _request_fault(self, rate: float | None) -> None:
        self.requested.emit(Fault(FaultKind(self.kind.currentData()), rate))

    def _request_report(self) -> None:
        self.requested.emit(Report(self.report.text().strip() or "none"))
