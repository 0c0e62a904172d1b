"""Pause, speed and the simulated time."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSlider, QWidget

from chargemon.ui.bench import look
from htcharger.support.durations import clock_time

SPEEDS = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1200, 3600)


class ClockBar(QWidget):
    speed_chosen = Signal(float)
    """0 pauses."""

    def __init__(self) -> None:
        super().__init__()
        self._is_paused = False
        self._running_speed = 1.0
        self.time = look.label(scale=1.4, bold=True, fixed=True)
        self.time.setAccessibleDescription(self.tr("Simulated time"))
        self.time.setToolTip(self.tr("Simulated time"))
        self.time.setMinimumWidth(self.time.fontMetrics().horizontalAdvance("00:00:00"))
        self.pause = QPushButton()
        self.pause.clicked.connect(self._pause_or_resume)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(len(SPEEDS) - 1)
        self.slider.setPageStep(2)
        self.slider.setFixedWidth(150)
        self.slider.valueChanged.connect(self._choose)
        self.speed = look.label(fixed=True)
        self.speed.setMinimumWidth(self.speed.fontMetrics().horizontalAdvance(f"{SPEEDS[-1]}×"))

        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(10)
        name = look.caption(self.tr("Speed"), self.slider)
        for widget in (self.pause, self.time, name, self.slider, self.speed):
            row.addWidget(widget)

    def show_clock(self, t_s: float, speed: float) -> None:
        self._is_paused = speed == 0
        self._running_speed = speed or self._running_speed
        self.time.setText(clock_time(int(t_s)))
        self.pause.setText(self.tr("Resume") if self._is_paused else self.tr("Pause"))
        self.speed.setText(f"{self._running_speed:g}×")
        with QSignalBlocker(self.slider):
            nearest = min(SPEEDS, key=lambda each: abs(each - self._running_speed))
            self.slider.setValue(SPEEDS.index(nearest))

    def _pause_or_resume(self) -> None:
        self.speed_chosen.emit(self._running_speed if self._is_paused else 0.0)

    def _choose(self, index: int) -> None:
        self._running_speed = SPEEDS[index]
        self.speed_chosen.emit(0.0 if self._is_paused else self._running_speed)
