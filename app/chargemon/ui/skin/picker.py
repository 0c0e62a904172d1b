"""The dialog behind the Skin button."""

from pathlib import Path

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from chargemon.skin.scene import Scene
from chargemon.skin.store import library, sharing
from chargemon.ui.skin.picker_cards import Card, CardList
from chargemon.ui.skin.view import accept_one_file
from htcharger.errors import UserError

_MOST_MESSAGE_LINES = 4
_GAP_PX = 24


class SkinPicker(QDialog):
    """Selecting a skin chooses it at once."""

    chosen = Signal(str)

    def __init__(self, current: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Skin"))
        self.setAcceptDrops(True)
        self._scene = Scene()
        self._current = current

        self.cards = CardList()
        self.cards.setAccessibleName(self.tr("Skins"))
        self.cards.currentItemChanged.connect(self._choose)
        self.message = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.message.setMinimumHeight(2 * self.message.fontMetrics().lineSpacing())
        self.file_button = QPushButton(self.tr("Skin &File…"))
        self.file_button.clicked.connect(self._ask_for_file)
        self.remove_button = QPushButton(self.tr("&Remove"))
        self.remove_button.clicked.connect(self._remove)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        for button in (self.file_button, self.remove_button):
            button.setAutoDefault(False)
            buttons.addButton(button, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
        buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        layout.addWidget(self.cards, stretch=1)
        layout.addWidget(self.message)
        layout.addWidget(buttons)
        self._fill()
        # Left to itself, Qt stops at two thirds of a small screen, which leaves one column.
        self.resize(self.sizeHint().boundedTo(self.screen().availableSize()))
        if parent and parent.isVisible():
            self._move_beside(parent)

    def set_scene(self, scene: Scene) -> None:
        self._scene = scene
        self.cards.set_scene(scene)

    def install(self, path: Path) -> None:
        """Add the skin at `path` to the library and choose it, or show why not."""
        try:
            self._current = sharing.install(path)
        except UserError as error:
            self._show_error(self.tr("The skin was not installed."), error)
            return
        self._fill()
        self.chosen.emit(self._current)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        accept_one_file(event)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := accept_one_file(event):
            self.install(path)

    def _move_beside(self, monitor: QWidget) -> None:
        """Leave the monitor in view. The left is best, since a larger skin grows to the right."""
        screen, taken = monitor.screen().availableGeometry(), monitor.frameGeometry()
        size = self.size()
        top = max(min(taken.top(), screen.bottom() - size.height() - 2 * _GAP_PX), screen.top())
        for left in (taken.left() - _GAP_PX - size.width(), taken.right() + _GAP_PX):
            if screen.contains(QRect(left, top, size.width(), size.height())):
                self.move(left, top)
                return

    def _fill(self) -> None:
        names = library.skin_names()
        try:
            self._current = library.locate(self._current)[0]
        except UserError:
            self._current = library.DEFAULT
        if self._current not in names:
            names.append(self._current)  # given by path, with --skin
        self.cards.blockSignals(True)
        self.cards.clear()
        for name in names:
            self.cards.addItem(Card(name))
        self.cards.setCurrentRow(names.index(self._current))
        self.cards.blockSignals(False)
        self.cards.set_scene(self._scene)
        self._describe(self.cards.currentItem())

    def _choose(self, card: QListWidgetItem | None) -> None:
        if isinstance(card, Card):
            self._describe(card)
            if card.painter:
                self._current = card.name
                self.chosen.emit(card.name)

    def _describe(self, card: QListWidgetItem) -> None:
        assert isinstance(card, Card)
        self.remove_button.setEnabled(card.name in library.installed_skins())
        if card.error:
            self._show_error(self.tr("This skin cannot be shown."), card.error)
        else:
            hint = self.tr("To add a skin, drop its file here or on the monitor.")
            self.message.setText(f"{card.about}\n{hint}".strip())

    def _ask_for_file(self) -> None:
        dialog = QFileDialog(self, self.tr("Skin File"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters([self.tr("Skins (*.zip skin.toml)"), self.tr("All files (*)")])
        dialog.fileSelected.connect(self._install_chosen_file)
        dialog.open()

    def _install_chosen_file(self, path: str) -> None:
        self.install(Path(path))

    def _remove(self) -> None:
        card = self.cards.currentItem()
        assert isinstance(card, Card)
        try:
            removed = sharing.remove(card.name)
        except UserError as error:
            self._show_error(self.tr("The skin was not removed."), error)
            return
        if removed == self._current:
            self._current = library.DEFAULT
            self.chosen.emit(self._current)
        self._fill()
        self.cards.setFocus()

    def _show_error(self, summary: str, error: UserError) -> None:
        reasons = str(error).splitlines()[:_MOST_MESSAGE_LINES]
        self.message.setText("\n".join([f"⚠ {summary}", *reasons]))
