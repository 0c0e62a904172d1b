"""Asks for a charger's name."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QLabel, QLineEdit, QWidget

from chargemon.ui.charger_list import MAX_NAME_LENGTH, short_port


class NameDialog(QInputDialog):
    def __init__(self, port: str, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Name this charger"))
        self.setLabelText(self.tr("The name stays with this port:") + f"\n{short_port(port)}")
        self.setTextValue(name)
        for label in self.findChildren(QLabel):
            label.setTextFormat(Qt.TextFormat.PlainText)
        for line in self.findChildren(QLineEdit):
            line.setMaxLength(MAX_NAME_LENGTH)
            line.setMinimumWidth(line.fontMetrics().averageCharWidth() * MAX_NAME_LENGTH)
