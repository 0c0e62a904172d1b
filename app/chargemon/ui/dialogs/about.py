"""The About dialog: the version, and what the doctor finds on this machine."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QVBoxLayout,
    QWidget,
)

from chargemon import __version__
from chargemon.desktop.doctor import Finding, Grade, describe_system
from chargemon.folders import icon_file

_SIGNS = {Grade.OK: "✓", Grade.WARNING: "!", Grade.FAILED: "✗"}
_DETAIL_WIDTH_PX = 380


class AboutDialog(QDialog):
    def __init__(self, findings: Sequence[Finding], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("About chargemon"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, Qt.Orientation.Horizontal)
        buttons.rejected.connect(self.reject)
        self.copy = buttons.addButton(
            self.tr("Copy for a bug &report"), QDialogButtonBox.ButtonRole.ActionRole
        )
        report = "\n".join([describe_system(), "", *(each.as_lines() for each in findings)])
        self.copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(report))
        page = QVBoxLayout(self)
        page.setSizeConstraint(QLayout.SizeConstraint.SetMinimumSize)  # see OptionsDialog
        page.setSpacing(12)
        page.addLayout(self._heading())
        page.addWidget(self._table(findings))
        page.addWidget(buttons)

    def _heading(self) -> QHBoxLayout:
        icon, words, row = QLabel(), QVBoxLayout(), QHBoxLayout()
        icon.setPixmap(QIcon(str(icon_file())).pixmap(56))
        words.addWidget(_label(f"chargemon {__version__}", bold=True))
        words.addWidget(_label(self.tr("A monitor for Holtek's HT82A620R USB charger.")))
        words.addWidget(_label(self.tr("Under the MIT licence. This is not a Holtek product.")))
        words.setSpacing(2)
        row.addWidget(icon)
        row.addLayout(words, stretch=1)
        return row

    def _table(self, findings: Sequence[Finding]) -> QGroupBox:
        group = QGroupBox(self.tr("System check"))
        grid = QGridLayout(group)
        grid.setHorizontalSpacing(12)
        for row, finding in enumerate(findings):
            sign = _label(_SIGNS[finding.verdict], bold=True)
            sign.setAccessibleName(finding.verdict)
            detail = _label("\n".join(filter(None, [finding.detail, finding.remedy])))
            detail.setWordWrap(True)
            detail.setFixedWidth(_DETAIL_WIDTH_PX)
            for column, label in enumerate([sign, _label(finding.check, bold=True), detail]):
                label.setAlignment(Qt.AlignmentFlag.AlignTop)
                grid.addWidget(label, row, column)
        return group


def _label(text: str, *, bold: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    font = label.font()
    font.setBold(bold)
    label.setFont(font)
    return label
