"""A board's further inputs and outputs, built from what the board says of them."""

import math
from collections.abc import Mapping, Sequence
from html import escape

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from chargemon.ui.bench import look
from chargemon.ui.bench.parts import Lamp, Outline, SlideSwitch
from chargemon.ui.number_box import DecimalBox
from htcharger.boards.interface import Led, Setting, Value
from htcharger.scenarios.actions import Set
from htcharger.scenarios.describe import describe_value

_INPUT_COLUMNS = 3
_MOST_LAMP_COLUMNS = 5
_LAMP_COLOURS = {"red": look.RED.darker(110), "green": look.GREEN}


class InputControl(QWidget):
    """A switch, a list, a number or a line of text, whichever suits the input."""

    requested = Signal(object)

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self._setting = setting
        self._shown: Value | None = None
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        self.editor = self._make_editor()
        self.setToolTip(f"<p>{escape(setting.meaning)}</p>")
        if not isinstance(self.editor, SlideSwitch):
            column.addWidget(look.caption(setting.name, self.editor))
        column.addWidget(self.editor)

    def show_value(self, value: Value) -> None:
        """Leaves the editor alone while the value stands, so that typing is not undone."""
        if value == self._shown:
            return
        self._shown = value
        with QSignalBlocker(self.editor):
            match self.editor:
                case SlideSwitch():
                    self.editor.setChecked(bool(value))
                case QDoubleSpinBox():
                    self.editor.setValue(float(value))
                case QComboBox():
                    self.editor.setCurrentText(str(value))
                case QLineEdit():
                    self.editor.setText(str(value))

    def _make_editor(self) -> QWidget:
        setting = self._setting
        if setting.choices:
            choices = QComboBox()
            choices.addItems(setting.choices)
            choices.currentTextChanged.connect(self._request)
            return choices
        if isinstance(setting.default, bool):
            switch = SlideSwitch(setting.name)
            switch.toggled.connect(self._request)
            return switch
        if isinstance(setting.default, str):
            line = QLineEdit()
            line.editingFinished.connect(lambda: self._request(line.text()))
            return line
        decimals = 0 if isinstance(setting.default, int) else 2
        number = DecimalBox(*setting.limits or (-1e9, 1e9), decimals=decimals)
        number.valueChanged.connect(self._request)
        return number

    def _request(self, value: Value) -> None:
        self._shown = None  # so that a refused value is put back
        self.requested.emit(Set(self._setting.name, value))


class InputPanel(Outline):
    requested = Signal(object)

    def __init__(self, inputs: Sequence[Setting]) -> None:
        super().__init__()
        self.controls = {setting.name: InputControl(setting) for setting in inputs}
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 12, 14, 12)
        column.setSpacing(10)
        column.addWidget(look.label(self.tr("Inputs"), bold=True))
        switches = [each for each in self.controls.values() if isinstance(each.editor, SlideSwitch)]
        others = [each for each in self.controls.values() if each not in switches]
        for group in filter(None, (switches, others)):
            column.addLayout(_grid(group, _INPUT_COLUMNS))
        column.addStretch()
        for control in self.controls.values():
            control.requested.connect(self.requested)

    def show_inputs(self, values: Mapping[str, Value]) -> None:
        for name, value in values.items():
            self.controls[name].show_value(value)


class OutputPanel(Outline):
    """A lamp for each LED and switch, and a line for anything else."""

    def __init__(self, outputs: Mapping[str, Value]) -> None:
        super().__init__()
        self.lamps: dict[str, Lamp] = {}
        self.lines: dict[str, QLabel] = {}
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 12, 14, 10)
        column.addWidget(look.label(self.tr("Outputs"), bold=True))
        for name, value in outputs.items():
            if isinstance(value, Led | bool):
                named = (colour for word, colour in _LAMP_COLOURS.items() if word in name.lower())
                usual = look.GOLD if isinstance(value, Led) else look.VIOLET
                self.lamps[name] = Lamp(name, next(named, usual))
            else:
                line = self.lines[name] = look.label(fixed=True)
                if type(value) is str:  # a status line, which may be empty as yet
                    line.setMinimumHeight(2 * line.fontMetrics().lineSpacing())
                    line.setAlignment(Qt.AlignmentFlag.AlignTop)
        lamps = list(self.lamps.values())
        column.addLayout(_grid(lamps, _even_columns(len(lamps))))
        for name, line in self.lines.items():
            line.setAccessibleDescription(name)
            line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            line.setWordWrap(True)
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            row = QHBoxLayout()
            row.addWidget(look.caption(name), 0, Qt.AlignmentFlag.AlignTop)
            row.addWidget(line, 1)
            column.addLayout(row)
        column.addStretch()

    def show_outputs(self, outputs: Mapping[str, Value], blink_phase: bool) -> None:
        for name, lamp in self.lamps.items():
            lamp.show_led(Led(describe_value(outputs[name])), blink_phase)
        for name, line in self.lines.items():
            line.setText(describe_value(outputs[name]))


def _grid(widgets: Sequence[QWidget], columns: int) -> QGridLayout:
    grid = QGridLayout()
    for column in range(columns):
        grid.setColumnStretch(column, 1)
    for index, widget in enumerate(widgets):
        is_fixed = widget.minimumWidth() == widget.maximumWidth()
        alignment = Qt.AlignmentFlag.AlignLeft if is_fixed else Qt.AlignmentFlag(0)
        grid.addWidget(widget, *divmod(index, columns), alignment)
    return grid


def _even_columns(count: int) -> int:
    """So that the rows are about as long as each other."""
    return math.ceil(count / math.ceil(count / _MOST_LAMP_COLUMNS)) if count else 1
