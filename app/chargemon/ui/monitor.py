"""The monitor: first its window, and once that is painted, everything else."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, Self

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal

from chargemon.folders import log_dir, settings_file
from chargemon.settings import SettingsStore, read_settings
from chargemon.skin.library import load_or_fall_back
from chargemon.skin.model import Skin
from chargemon.skin.scene import Scene
from chargemon.sources.interface import Source
from chargemon.ui.language import use_language
from chargemon.ui.problems import Problems
from chargemon.ui.window import MonitorWindow
from chargemon.ui.window_mode import WindowMode

if TYPE_CHECKING:
    from chargemon.ui.controller import Controller
    from htcharger.virtual import VirtualCharger

# A locked screen may never ask for a frame.
_FRAME_PATIENCE_MS = 500


class Monitor(QObject):
    """Runs inside a `with` block, in a QApplication's event loop.

    `overrides` are settings for this run only. Given a `demo` charger, it offers the bench and
    keeps its settings and its log apart from the real monitor's.
    """

    started = Signal()
    settings_changed = Signal()

    def __init__(
        self,
        source: Source,
        mode: WindowMode = WindowMode.SHOW,
        overrides: Mapping[str, Any] | None = None,
        demo: "VirtualCharger | None" = None,
    ) -> None:
        super().__init__()
        self.source, self.mode, self.demo = source, mode, demo
        self.controller: Controller | None = None
        self.problems = Problems(log_dir() / ("demo.log" if demo else "chargemon.log"))
        self.settings = _open_settings(self.problems, for_demo=demo is not None)
        self.settings.override(**overrides or {})
        settings = self.settings.current
        use_language(settings.language)
        self.window = MonitorWindow(self._load_skin(), settings.size_pct / 100, settings.position)
        self.window.set_always_on_top(settings.always_on_top)
        self.window.set_scene(Scene(simulated=source.simulated))
        self._start_timer = QTimer(self, singleShot=True)
        self._start_timer.timeout.connect(self._start)
        self._running = ExitStack()
        self._failure: Exception | None = None

    def __enter__(self) -> Self:
        if self.mode is WindowMode.HIDE:
            self._start_timer.start(0)
        else:
            self._start_timer.start(_FRAME_PATIENCE_MS)
            self.window.first_painted.connect(self._hurry, Qt.ConnectionType.QueuedConnection)
            self.window.reveal()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        if self._failure:
            raise self._failure

    def stop(self) -> None:
        self._start_timer.stop()
        self._running.close()
        self.window.hide()

    def change(self, setting: str, value: object, *, save: bool = True) -> None:
        (self.settings.save if save else self.settings.override)(**{setting: value})
        settings = self.settings.current
        match setting:
            case "skin":
                self.window.set_look(self._load_skin(), settings.size_pct / 100)
            case "size_pct":
                self.window.set_look(self.window.skin, settings.size_pct / 100)
            case "always_on_top":
                self.window.set_always_on_top(settings.always_on_top)
            case "language":
                use_language(settings.language)
        self.settings_changed.emit()

    def _load_skin(self) -> Skin:
        skin, problem = load_or_fall_back(self.settings.current.skin)
        if problem:
            self.problems.tell(problem)
        return skin

    def _hurry(self) -> None:
        if self._start_timer.isActive():
            self._start_timer.start(0)

    def _start(self) -> None:
        try:
            from chargemon.ui.controller import Controller

            self.controller = self._running.enter_context(Controller(self))
        except Exception as error:
            # Half a monitor would look alive and watch nothing.
            self._failure = error
            QCoreApplication.exit(1)
        else:
            self.started.emit()


def _open_settings(problems: Problems, *, for_demo: bool) -> SettingsStore:
    if not for_demo:
        return SettingsStore(settings_file(), problems.report)
    base = read_settings(settings_file())._replace(position=None)
    return SettingsStore(settings_file().with_name("demo.toml"), problems.report, base)
