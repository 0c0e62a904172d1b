"""What the chart, the history and the cells have in common as windows."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QFileDialog, QLabel, QLineEdit, QMessageBox, QPushButton, QWidget

from chargemon.history.recorder import Recorder
from chargemon.history.store import Store
from chargemon.skin.format.model import Palette
from chargemon.ui.history.style import style_sheet
from chargemon.ui.history.table import ChargeTable
from htcharger.errors import UserError

_MESSAGE_MS = 15_000


class HistoryWindow(QWidget):
    """Calls `refresh` every `refresh_ms` while it is shown, and does nothing while hidden."""

    def __init__(self, recorder: Recorder, palette: Palette, hint: str, refresh_ms: int) -> None:
        super().__init__()
        self.recorder = recorder
        self.colours = palette
        self.setStyleSheet(style_sheet(palette))
        self.message = plain_label(hint)
        self.message.setProperty("muted", True)
        self._hint = hint
        self._message_timer = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._message_timer.timeout.connect(self._show_hint)
        self._refresh_timer = QTimer(self, interval=refresh_ms)
        self._refresh_timer.timeout.connect(self._refresh_if_free)
        self.add_shortcut(QKeySequence("Ctrl+W"), self.close)

    def refresh(self) -> None:
        raise NotImplementedError

    def set_palette(self, palette: Palette) -> None:
        self.colours = palette
        self.setStyleSheet(style_sheet(palette))

    def tell(self, text: str) -> None:
        """Show a result or an error for a while, in place of the hint."""
        self.message.setText(text)
        self._message_timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh_timer.start()
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._refresh_timer.stop()

    def add_shortcut(self, keys: QKeySequence, act: Callable[[], object]) -> None:
        QShortcut(keys, self).activated.connect(act)

    def button(self, text: str, act: Callable[[], object], keys: str = "") -> QPushButton:
        button = QPushButton(text)
        button.clicked.connect(act)
        if keys:
            self.add_shortcut(QKeySequence(keys), button.click)
        return button

    def search_box(self, table: ChargeTable) -> QLineEdit:
        box = QLineEdit(placeholderText=self.tr("Search labels and cells"))
        box.setAccessibleName(box.placeholderText())
        box.textChanged.connect(table.search)
        box.returnPressed.connect(table.setFocus)
        table.charges.failed.connect(self.tell)
        self.add_shortcut(QKeySequence("Ctrl+F"), box.setFocus)
        return box

    def ask_and_save(
        self, stem: str, kinds: Mapping[str, str], save: Callable[[Path], None]
    ) -> None:
        """`kinds` maps each suffix that is offered to its description."""
        suffixes = {f"{description} (*.{suffix})": suffix for suffix, description in kinds.items()}
        dialog = QFileDialog(self, self.tr("Export"), str(Path.home() / stem))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(suffixes))
        # The dialog adds the suffix itself, so that it can ask before replacing a file.
        dialog.setDefaultSuffix(next(iter(kinds)))
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
        dialog.fileSelected.connect(lambda name: self._save(Path(name), save))
        dialog.open()

    def ask_and_delete(self, question: str, delete: Callable[[Store], None]) -> None:
        box = QMessageBox(self, text=question, textFormat=Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setWindowTitle(self.tr("Delete"))
        confirm = box.addButton(self.tr("&Delete"), QMessageBox.ButtonRole.DestructiveRole)
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        confirm.clicked.connect(lambda: self._delete(delete))
        box.open()

    def _refresh_if_free(self) -> None:
        if not self.recorder.is_writing:
            self.refresh()

    def _delete(self, delete: Callable[[Store], None]) -> None:
        try:
            with self.recorder.open_store() as store:
                delete(store)
        except UserError as error:
            self.tell(str(error))
        self.refresh()

    def _save(self, path: Path, save: Callable[[Path], None]) -> None:
        try:
            save(path)
        except UserError as error:
            self.tell(str(error))
        except OSError as error:
            text = self.tr("Cannot write {file}: {cause}. Choose another folder.")
            self.tell(text.format(file=path, cause=error.strerror))
        else:
            self.tell(self.tr("Saved {file}").format(file=path))

    def _show_hint(self) -> None:
        self.message.setText(self._hint)


def plain_label(text: str = "") -> QLabel:
    return QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
