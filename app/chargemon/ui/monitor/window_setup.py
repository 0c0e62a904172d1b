"""Builds the window from the settings, and applies each later change of them.

The first frame needs only this, so it imports as little as it can.
"""

import json
import logging
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QGuiApplication

from chargemon.folders import log_file, settings_file, state_dir
from chargemon.settings import SettingsStore, check_position, read_settings
from chargemon.skin.format.model import Skin
from chargemon.skin.scene import Scene
from chargemon.skin.store.library import load_or_fall_back
from chargemon.ui.language import use_language
from chargemon.ui.monitor.problems import Problems
from chargemon.ui.monitor.window import MonitorWindow
from chargemon.ui.skin.view import is_dark_mode
from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically
from htcharger.support.textfile import read_text

_MAX_POSITION_BYTES = 100


class WindowSetup(QObject):
    """The demo keeps its settings, its position and its log apart from the real monitor's."""

    settings_changed = Signal()

    def __init__(self, overrides: Mapping[str, Any], *, simulated: bool, demo: bool) -> None:
        super().__init__()
        self.problems = Problems(log_file(demo=demo))
        self.settings = _open_settings(self.problems, for_demo=demo)
        self.settings.override(**overrides)
        settings = self.settings.current
        use_language(settings.language)
        self._dark = is_dark_mode()
        position_file = state_dir() / ("demo-position.json" if demo else "position.json")
        # A signal does not keep its receiver alive.
        self._saved = saved = SavedPosition(position_file, settings.position)
        self.window = MonitorWindow(self._load_skin(), settings.size_pct / 100, saved.position)
        self.window.move_ended.connect(saved.save)
        self.window.set_always_on_top(settings.always_on_top)
        self.window.set_scene(Scene(simulated=simulated))
        self.window.view.set_animated(settings.animations)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._mode_changed)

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
            case "animations":
                self.window.view.set_animated(settings.animations)
            case "language":
                use_language(settings.language)
        self.settings_changed.emit()

    def _mode_changed(self, scheme: Qt.ColorScheme) -> None:
        self._dark = scheme == Qt.ColorScheme.Dark
        self.window.set_dark(self._dark)
        if self.window.skin.in_dark_mode:
            self.window.set_look(self._load_skin(), self.settings.current.size_pct / 100)
            self.settings_changed.emit()

    def _load_skin(self) -> Skin:
        skin, problem = load_or_fall_back(self.settings.current.skin, dark=self._dark)
        if problem:
            self.problems.tell(problem)
        return skin


def _open_settings(problems: Problems, *, for_demo: bool) -> SettingsStore:
    if not for_demo:
        return SettingsStore(settings_file(), problems.report)
    base = read_settings(settings_file())._replace(position=None)
    return SettingsStore(settings_file().with_name("demo.toml"), problems.report, base)


class SavedPosition:
    """Where the window was left. It is kept in the state folder, since it is not a setting.

    An error with the file is not shown: the user only has to drag the window again.
    """

    def __init__(self, path: Path, default: tuple[int, int] | None) -> None:
        self._path = path
        self.position = default
        with suppress(UserError, ValueError):
            self.position = check_position(json.loads(read_text(path, _MAX_POSITION_BYTES)))

    def save(self, corner: QPoint) -> None:
        if (position := (corner.x(), corner.y())) == self.position:
            return
        self.position = position
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path, json.dumps(position).encode())
        except OSError as error:
            logging.getLogger(__name__).info("The window's position is not saved: %s", error)
