"""Fields for numbers, in which a click selects the value, so that typing replaces it.

Qt's own put the cursor inside a text such as "Not known" or "50 %", and then refuse every digit.
"""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QAbstractSpinBox, QDoubleSpinBox, QLineEdit, QSpinBox


class WholeBox(QSpinBox):
    """Erasing the number chooses the special value, if it has one."""

    def __init__(self, minimum: int, maximum: int, *, step: int = 1, suffix: str = "") -> None:
        super().__init__(minimum=minimum, maximum=maximum, singleStep=step, suffix=suffix)
        _SelectOnClick(self, self.lineEdit())

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        if self.specialValueText() and not text.removesuffix(self.suffix()):
            return QValidator.State.Acceptable, text, position  # Qt reads it as the minimum
        return super().validate(text, position)


class DecimalBox(QDoubleSpinBox):
    """Takes a decimal comma as well as a point."""

    def __init__(self, minimum: float, maximum: float, *, decimals: int, suffix: str = "") -> None:
        super().__init__(decimals=decimals, suffix=suffix)
        self.setKeyboardTracking(False)
        self.setRange(minimum, maximum)
        _SelectOnClick(self, self.lineEdit())

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        point = self.locale().decimalPoint()
        return super().validate(text.replace(",", point).replace(".", point), position)


class _SelectOnClick(QObject):
    def __init__(self, box: QAbstractSpinBox, line: QLineEdit) -> None:
        super().__init__(box)
        box.installEventFilter(self)  # it gets the clicks beside the text
        line.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease and isinstance(
            box := self.parent(), QAbstractSpinBox
        ):
            box.selectAll()
        return False
