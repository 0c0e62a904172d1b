"""What the chart, the history and the cells have in common as tabs."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeySequence, QResizeEvent, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from chargemon.history.recorder import Recorder
from chargemon.history.store import Store
from chargemon.ui.history.charge_table import ChargeTable
from chargemon.ui.history.style import GAP_PX, Theme
from chargemon.ui.history.widgets import ICON_PX, Card, icon, paragraph, stack
from htcharger.errors import UserError

_MESSAGE_MS = 15_000


class Tab(QWidget):
    """Calls `refresh` every `refresh_ms` while it is shown, and does nothing while hidden.

    The window puts `tools` beside the tabs. If the tab is narrower than `labels_from_px`, its
    buttons show only their icons.
    """

    labels_from_px = 780

    def __init__(self, recorder: Recorder, theme: Theme, refresh_ms: int) -> None:
        super().__init__()
        self.recorder, self.theme = recorder, theme
        self.tools = QWidget()
        self.tool_row = stack(QHBoxLayout(self.tools), theme.px(6))
        self.message = paragraph(theme, colour=theme.text)
        self._banner = Card(theme, self.message, padding=10)
        self._banner.hide()
        self._tool_labels: dict[QPushButton, str] = {}
        self._message_timer = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._message_timer.timeout.connect(self._banner.hide)
        self._refresh_timer = QTimer(self, interval=refresh_ms)
        self._refresh_timer.timeout.connect(self._refresh_if_free)

    def refresh(self) -> None:
        raise NotImplementedError

    def fill(self, *parts: QWidget) -> None:
        """From top to bottom, with a card for messages under them."""
        column = stack(QVBoxLayout(self), self.theme.px(GAP_PX))
        for part in parts:
            column.addWidget(part, stretch=1)
        column.addWidget(self._banner)

    def tell(self, text: str) -> None:
        """Show a result or an error for a while."""
        self.message.setText(text)
        self._banner.show()
        self._message_timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh_timer.start()
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._refresh_timer.stop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        has_room = self.width() >= self.theme.px(self.labels_from_px)
        for button, words in self._tool_labels.items():
            button.setText(f" {words}" if has_room else "")
            button.setShortcut(QKeySequence.mnemonic(words))

    def add_shortcut(self, keys: str, act: Callable[[], object]) -> None:
        QShortcut(QKeySequence(keys), self).activated.connect(act)

    def button(self, text: str, act: Callable[[], object]) -> QPushButton:
        button = QPushButton(text)
        button.setFont(self.theme.font())
        button.clicked.connect(act)
        return button

    def tool(
        self, symbol: str, text: str, act: Callable[[], object], keys: str = ""
    ) -> QPushButton:
        button = self.button("", act)
        button.setIcon(icon(symbol, self.theme))
        button.setIconSize(QSize(1, 1) * self.theme.px(ICON_PX))
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setAccessibleName(name := text.replace("&", ""))
        button.setToolTip(f"{name}  {keys}".strip())
        if keys:
            self.add_shortcut(keys, button.click)
        self._tool_labels[button] = text
        self.tool_row.addWidget(button)
        return button

    def search_box(self, table: ChargeTable) -> QLineEdit:
        box = QLineEdit(placeholderText=self.tr("Search"))
        box.setFont(self.theme.font())
        box.addAction(icon("search", self.theme), QLineEdit.ActionPosition.LeadingPosition)
        box.setAccessibleName(self.tr("Search labels and cells"))
        box.setToolTip(box.accessibleName())
        box.textChanged.connect(table.search)
        box.returnPressed.connect(table.setFocus)
        table.charges.failed.connect(self.tell)
        self.add_shortcut("Ctrl+F", box.setFocus)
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
