"""Asks for a cell's name, size and rating."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QButtonGroup,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QWidget,
)

from chargemon.history.cells import LONGEST_NAME, RATED_MAH_LIMITS, Cell
from chargemon.ui.number_box import WholeBox
from htcharger.errors import UserError
from htcharger.protocol.report import Size

_STEP_MAH = 50
_SIZES = (None, *Size)


class CellDialog(QDialog):
    """It stays open, and says why, if `save` raises UserError. It completes `names`."""

    def __init__(
        self,
        cell: Cell,
        save: Callable[[Cell], object],
        parent: QWidget | None,
        names: Sequence[str] = (),
    ) -> None:
        super().__init__(parent)
        self._save = save
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.tr("Cell"))
        self.name = QLineEdit(cell.name, maxLength=LONGEST_NAME)
        self.name.setPlaceholderText(self.tr("What you write on it, such as A1"))
        completer = QCompleter(list(names), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.name.setCompleter(completer)
        self.sizes, sizes_row = QButtonGroup(self), QHBoxLayout()
        for number, size in enumerate(_SIZES):
            button = QPushButton(size or self.tr("Not known"), autoDefault=False)
            button.setCheckable(True)
            button.setChecked(size is cell.size)
            self.sizes.addButton(button, number)
            sizes_row.addWidget(button)
        self.rating = WholeBox(0, RATED_MAH_LIMITS[1], step=_STEP_MAH, suffix=" mAh")
        self.rating.setSpecialValueText(self.tr("Not known"))
        self.rating.setButtonSymbols(WholeBox.ButtonSymbols.NoButtons)
        self.rating.setValue(cell.rated_mah or 0)
        self.problem = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.problem.hide()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        for each in buttons.buttons():
            each.setIcon(QIcon())
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.setContentsMargins(16, 16, 16, 14)
        form.setSpacing(10)
        form.addRow(self.tr("&Name"), self.name)
        form.addRow(self.tr("Size"), sizes_row)
        form.addRow(self.tr("&Rated capacity"), self.rating)
        form.addRow(self.problem)
        form.addRow(buttons)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 60)

    def accept(self) -> None:
        self.rating.interpretText()
        size = _SIZES[self.sizes.checkedId()]
        try:
            self._save(Cell(self.name.text(), size, self.rating.value() or None))
        except UserError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()
