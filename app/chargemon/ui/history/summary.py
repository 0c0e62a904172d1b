"""One charge in words, beside its curve: where it was, its stages and its capacity test."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from chargemon.history.charge import Charge
from chargemon.history.stages import Kind, Stage, stages
from chargemon.history.store import Store
from chargemon.ui.history.parts import Card, Line, Pill, paragraph, stack
from chargemon.ui.history.style import Theme
from chargemon.ui.history.text import (
    capacity_test_of,
    cell_and_label,
    duration_text,
    mah_text,
    stage_text,
    started_text,
)

_WIDTH_PX = 290


class ChargeSummary(Card):
    def __init__(self, theme: Theme, charger_title: Callable[[str], str]) -> None:
        super().__init__(theme, padding=4)
        self._theme, self._charger_title = theme, charger_title
        self.title, self.place = Line(theme, 17, strong=True), Line(theme, 12, theme.muted)
        self.result, self.reason = Pill(theme), paragraph(theme, size=12)
        self._test_title = Line(theme, strong=True)
        self._test_title.write(self.tr("Capacity test"))
        self._rows = [
            (Line(theme), Line(theme, 12, theme.muted), Line(theme, strong=True)) for _ in Kind
        ]
        figures = QGridLayout()
        figures.setSpacing(theme.px(6))
        figures.setColumnStretch(0, 1)
        for row, lines in enumerate(self._rows):
            for place, line in enumerate(lines):
                figures.addWidget(line, row, place)
                if place:
                    line.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            lines[-1].setMinimumWidth(theme.px(76))
        heading = stack(QVBoxLayout(), theme.px(2), self.title, self.place)
        test = stack(QHBoxLayout(), 0, self._test_title, None, self.result)
        column = stack(QVBoxLayout(page := QWidget()), theme.px(9), heading)
        column.addLayout(figures)
        column.addLayout(stack(QVBoxLayout(), theme.px(3), test, self.reason))
        column.addStretch(1)
        column.setContentsMargins(*map(theme.px, (12, 9, 12, 4)))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(page)
        self.add(scroll)
        self.setFixedWidth(theme.px(_WIDTH_PX))

    def show_charge(self, store: Store, charge: Charge, *, simulated: bool) -> None:
        self.title.write(cell_and_label(charge) or started_text(charge))
        slot = self.tr("Slot {number}").format(number=charge.slot)
        place = self._charger_title(charge.port), slot, charge.size
        self.place.write(" · ".join(filter(None, place)))
        latest: list[Stage] = [*{stage.kind: stage for stage in stages(store, charge)}.values()]
        for row, lines in enumerate(self._rows):
            for line in lines:
                line.setVisible(row < len(latest))
        for (name, time, amount), stage in zip(self._rows, latest, strict=False):
            name.write(stage_text(stage.kind))
            time.write(duration_text(stage.duration_s))
            amount.write(mah_text(stage.mah))
        test = capacity_test_of(store, charge, simulated=simulated)
        self._test_title.setVisible(test is not None)
        if test:
            self.result.write(test.brief, self._theme.colours.states[test.tone])
            self.reason.setText(test.detail)
        else:
            self.result.hide()
            note = self.tr("The mAh are estimated: the charger does not report its current.")
            self.reason.setText(note if latest else "")
