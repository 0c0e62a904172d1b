"""Reads from the history what a skin may show of the present charges, while the window is open."""

from contextlib import suppress

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from chargemon.history.charge import Charge, Sample, volts
from chargemon.history.database import HistoryError
from chargemon.history.recorder import Recorder
from chargemon.history.store import Store
from chargemon.skin.scene import Progress
from htcharger.protocol.report import State

_READ_EVERY_MS = 3000
_CURVE_POINTS = 100
_NOTHING = (Progress(), Progress())


class ProgressReader(QObject):
    changed = Signal()

    def __init__(self, recorder: Recorder, window: QWidget) -> None:
        super().__init__()
        self._recorder = recorder
        self._window = window
        self._port: str | None = None
        self._progress = _NOTHING
        self._samples: dict[int, list[Sample]] = {}
        self._timer = QTimer(self, interval=_READ_EVERY_MS, timerType=Qt.TimerType.VeryCoarseTimer)
        self._timer.timeout.connect(self.read)
        window.installEventFilter(self)
        if window.isVisible():
            self._timer.start()

    def close(self) -> None:
        self._window.removeEventFilter(self)
        self._timer.stop()

    def of(self, port: str | None) -> tuple[Progress, Progress]:
        """What was last read of this charger, which is also the one to read from now on."""
        if port != self._port:
            self._port, self._progress = port, _NOTHING
        return self._progress

    def read(self) -> None:
        if self._recorder.is_writing:
            return
        found: dict[int, Progress] = {}
        if self._port:
            # The recorder tells of the history's troubles.
            with suppress(HistoryError), self._recorder.open_store() as store:
                charges = store.in_slots(self._port)
                self._samples = {each.id: self._curve(store, each) for each in charges}
                found = {each.slot: self._progress_of(each) for each in charges}
        progress = found.get(1, Progress()), found.get(2, Progress())
        if progress != self._progress:
            self._progress = progress
            self.changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._timer.start()
            self.read()
        elif event.type() == QEvent.Type.Hide:
            self._timer.stop()
        return False

    def _curve(self, store: Store, charge: Charge) -> list[Sample]:
        """Only what is new is read, and only enough is kept to draw."""
        kept = self._samples.get(charge.id, [])[:]
        for sample in store.curve(charge, kept[-1].t_s if kept else -1.0):
            if not kept or sample.t_s - kept[-1].t_s >= charge.duration_s / _CURVE_POINTS:
                kept.append(sample)
        return kept if len(kept) <= 2 * _CURVE_POINTS else kept[::2]

    def _progress_of(self, charge: Charge) -> Progress:
        samples, scale = self._samples[charge.id], self._recorder.mv_per_count
        curve = tuple((sample.t_s, volts(sample.voltage_count, scale)) for sample in samples)
        name = charge.cell or charge.label
        if charge.state is State.DISCHARGING:
            return Progress(charge.discharging_s, charge.out_mah, name, curve)
        return Progress(charge.charging_s, charge.in_mah, name, curve)
