"""Pause, speed and the simulated time."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSlider, QWidget

from chargemon.ui.bench import look
from htcharger.live import Status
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
