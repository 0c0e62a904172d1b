"""A window that shows a skin in every state while its author edits it."""

from functools import partial
from itertools import islice
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from chargemon.settings import LANGUAGES
from chargemon.skin.authoring.checks.run import check_skin
from chargemon.skin.authoring.sheet import preview_pictures
from chargemon.skin.authoring.states import Pose, own_states
from chargemon.skin.authoring.studio import Studio
from chargemon.skin.format import limits
from chargemon.skin.store import library
from chargemon.ui.skin.languages import every_language
from chargemon.ui.skin.preview_grid import StateGrid
from htcharger.errors import UserError

_POLL_MS = 200
_MOST_WATCHED_FILES = 10 * limits.FILES
_SHARE_OF_SCREEN = 0.85
_MOST_PROBLEM_LINES = 6
_ERROR_STYLE = "background: #fde8e8; color: #7a1212"
_FINDINGS_STYLE = "background: #fff4d6; color: #533c00"


class SkinPreview(QWidget):
    def __init__(self, name_or_path: str, language: str = "en") -> None:
        super().__init__()
        self._name = name_or_path
        self._path = library.locate(name_or_path)[1]
        self._languages = every_language()
        self._studio: Studio | None = None
        self._own_states: dict[str, Pose] = {}
        self._fingerprint: object = None
        self.setWindowTitle(self.tr("Preview of {skin}").format(skin=name_or_path))

        self.grid = StateGrid()
        self.grid.setAccessibleName(self.tr("The skin in every state"))
        self.grid.view_changed.connect(self._describe_view)
        self._hint = QLabel()
        self.problems = QPlainTextEdit(readOnly=True)
        self.problems.setAccessibleName(self.tr("Problems"))
        self.problems.setFrameShape(QFrame.Shape.NoFrame)
        self.status = QLabel(textFormat=Qt.TextFormat.PlainText)
        self._language = QComboBox()
        self._language.setAccessibleName(self.tr("Language"))
        for code, name in LANGUAGES.items():
            self._language.addItem(name, code)
        self._language.setCurrentIndex(self._language.findData(language))
        self._language.currentIndexChanged.connect(self._render)
        self._actual_size = QCheckBox(self.tr("&Actual size"))
        self._actual_size.toggled.connect(self.grid.set_actual_size)
        self._arrange_widgets()

        # Polling sees every way of saving. A watcher loses a file that is replaced by renaming.
        timer = QTimer(self, interval=_POLL_MS)
        timer.timeout.connect(self.reload_if_changed)
        timer.start()
        self.reload_if_changed()

    def reload_if_changed(self) -> None:
        fingerprint = _fingerprint(self._path)
        if fingerprint == self._fingerprint:
            return
        self._fingerprint = fingerprint
        try:
            studio = Studio(self._name, self._languages)
            self._own_states = own_states(library.open_package(self._path))
        except UserError as error:
            kept = self.tr("It cannot be loaded. This is the last good picture.")
            self._report(
                kept if self._studio else self.tr("It cannot be loaded."), str(error), _ERROR_STYLE
            )
            return
        self._studio = studio
        self._render()
        self.grid.repaint()  # the checks take a moment
        findings = "\n".join(map(str, check_skin(studio.skin, self._languages)))
        fine = self.tr("No problems found. It reloads when you save.")
        self._report(
            self.tr("It loads, with problems.") if findings else fine, findings, _FINDINGS_STYLE
        )

    def _arrange_widgets(self) -> None:
        bar = QHBoxLayout()
        bar.setContentsMargins(12, 8, 12, 8)
        bar.setSpacing(16)
        bar.addWidget(self.status, stretch=1)
        bar.addWidget(self._hint)
        bar.addWidget(self._actual_size)
        bar.addWidget(self._language)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.grid, stretch=1)
        layout.addWidget(self.problems)
        layout.addLayout(bar)
        self.resize(self.screen().availableSize() * _SHARE_OF_SCREEN)

    def _report(self, status: str, problems: str, style: str) -> None:
        self.status.setText(status)
        self.problems.setPlainText(problems)
        self.problems.setStyleSheet(f"QPlainTextEdit {{ {style}; padding: 6px }}")
        lines = min(problems.count("\n") + 1, _MOST_PROBLEM_LINES)
        # With room for the padding, and for a line that wraps.
        self.problems.setFixedHeight((lines + 2) * self.fontMetrics().lineSpacing() + 6)
        self.problems.setVisible(bool(problems))

    def _render(self) -> None:
        if self._studio:
            language = self._language.currentData()
            self.grid.show_pictures(
                partial(preview_pictures, self._studio, self._own_states, language=language)
            )

    def _describe_view(self) -> None:
        if self.grid.chosen:
            hint = self.tr("{zoom} %. Click to see every state.")
        else:
            hint = self.tr("{zoom} %. Click a state to see it at full size.")
        self._hint.setText(hint.format(zoom=round(self.grid.zoom * 100)))


def _fingerprint(path: Path) -> object:
    """Something that changes whenever one of the skin's files does."""
    folder = path.parent if path.suffix.lower() == ".toml" else path
    files = [path]
    try:
        for entry in folder.glob("[!.]*"):
            files += [entry, *islice(entry.rglob("*"), _MOST_WATCHED_FILES)]
        found = {file: file.stat() for file in files[:_MOST_WATCHED_FILES] if file.is_file()}
    except OSError:
        return "changing"
    return {file: (stat.st_mtime_ns, stat.st_size, stat.st_ino) for file, stat in found.items()}
