"""One slot's present state, at the head of the chart."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from chargemon.formats.phrases import CHARGER_FIGURES, TROUBLE_TEXT, describe_slot
from chargemon.reading import Reading, Trouble
from chargemon.skin.format.model import Palette
from chargemon.ui.history.style import blend
from chargemon.ui.history.text import slot_name, state_text, status_phrase
from htcharger.protocol.report import State
from htcharger.support.durations import hours_and_minutes

_GAUGE_HEIGHT = 4
_MARGIN = 12


class SlotCard(QWidget):
    """Its gauge, in the colour of the slot's curve, fills as our estimate does."""

    def __init__(self, number: int, palette: Palette) -> None:
        super().__init__()
        self._number = number
        self._filled = 0.0
        self._name, self._volts, self._state, self._estimate = labels = [
            QLabel(textFormat=Qt.TextFormat.PlainText) for _ in range(4)
        ]
        for label, scale in ((self._name, 1.1), (self._volts, 1.5)):
            font = label.font()
            font.setPointSizeF(font.pointSizeF() * scale)
            font.setWeight(QFont.Weight.DemiBold)
            label.setFont(font)
        self._estimate.setProperty("muted", True)
        grid = QGridLayout(self)
        grid.setContentsMargins(_MARGIN, 6, _MARGIN, _MARGIN + _GAUGE_HEIGHT + 2)
        grid.setVerticalSpacing(0)
        for index, label in enumerate(labels):
            side = Qt.AlignmentFlag.AlignRight if index % 2 else Qt.AlignmentFlag.AlignLeft
            grid.addWidget(label, *divmod(index, 2), side | Qt.AlignmentFlag.AlignVCenter)
        # Both cards keep one width, whatever they say.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 42)
        self.set_palette(palette)

    def set_palette(self, palette: Palette) -> None:
        self._palette = palette
        self._colour = (palette.slot1, palette.slot2)[self._number - 1]
        self._name.setStyleSheet(f"color: {self._colour};")
        self.update()

    def show_status(self, latest: Reading | Trouble) -> None:
        name, volts, figures, filled = slot_name(self._number), "", "", 0.0
        if isinstance(latest, Trouble):
            state = status_phrase(TROUBLE_TEXT[latest])
            self.setAccessibleName(f"{name}: {state}")
        else:
            slot, estimate = latest.slots[self._number - 1], latest.estimates[self._number - 1]
            self.setAccessibleName(describe_slot(slot, estimate, status_phrase))
            name += f" · {slot.size}" if slot.size else ""
            state, filled = state_text(slot.state), float(slot.state is State.COMPLETE)
            if slot.volts is not None and slot.state is not State.REVERSED:
                volts = f"{slot.volts:.3f} V"
            if estimate:
                figures = self.tr("estimated {percent} %, {time} left").format(
                    percent=int(estimate.percent), time=hours_and_minutes(estimate.remaining_s)
                )
                filled = estimate.percent / 100
            elif slot.percent is not None and slot.remaining_min is not None:
                figures = status_phrase(CHARGER_FIGURES).format(
                    percent=slot.percent, time=hours_and_minutes(slot.remaining_min * 60)
                )
                filled = slot.percent / 100
        self._name.setText(name)
        self._volts.setText(volts)
        self._state.setText(state)
        self._estimate.setText(figures)
        self._filled = filled
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        background, radius = self._palette.background, _GAUGE_HEIGHT / 2
        gauge = QRectF(_MARGIN, self.height() - _MARGIN, self.width() - 2 * _MARGIN, _GAUGE_HEIGHT)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(blend(self._palette.text, background, 0.15)))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(blend(self._colour, background, 0.2)))
            painter.drawRoundedRect(gauge, radius, radius)
            gauge.setWidth(gauge.width() * self._filled)
            painter.setBrush(QColor(self._colour))
            painter.drawRoundedRect(gauge, radius, radius)
