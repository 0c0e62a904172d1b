"""The live report: its 8 bytes, and every bit under the name of its field."""

import math

from PySide6.QtCore import QT_TRANSLATE_NOOP, QCoreApplication, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from chargemon.formats.phrases import BATTERY
from chargemon.ui.bench import look
from chargemon.ui.language import translate_status
from htcharger.protocol.report import REPORT_SIZE, SLOT_FIELDS, Field, slot_words

# The labels of SLOT_FIELDS, for the translators.
FIELD_LABELS = (
    QT_TRANSLATE_NOOP("ReportBits", "complete"),
    QT_TRANSLATE_NOOP("ReportBits", "reversed"),
    QT_TRANSLATE_NOOP("ReportBits", "not rechargeable"),
    QT_TRANSLATE_NOOP("ReportBits", "charging"),
    QT_TRANSLATE_NOOP("ReportBits", "discharging"),
    QT_TRANSLATE_NOOP("ReportBits", "voltage count"),
    QT_TRANSLATE_NOOP("ReportBits", "minutes"),
    QT_TRANSLATE_NOOP("ReportBits", "capacity"),
    QT_TRANSLATE_NOOP("ReportBits", "hours"),
)
_BITS = sum(field.width for field in SLOT_FIELDS)
_SLANT_DEGREES = 45
_CENTRE = Qt.AlignmentFlag.AlignCenter
_SKY = QColor("#8cc8ff")


class ReportBits(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.report = bytes(REPORT_SIZE)
        self._names = [translate_status(BATTERY).format(number=slot) for slot in (1, 2)]
        self.setAccessibleName(self.tr("Report"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        metrics = self.fontMetrics()
        self._line = metrics.height() + 4
        self._left = max(map(metrics.horizontalAdvance, self._names)) + 12
        longest = max(metrics.horizontalAdvance(_label(field)) for field in SLOT_FIELDS)
        self._top = round(longest * math.sin(math.radians(_SLANT_DEGREES)) + 0.7 * self._line)
        self._byte_gap = metrics.horizontalAdvance("00") + 20

    def minimumSizeHint(self) -> QSize:
        width = self._left + 4 * self._byte_gap + _BITS * (self._line - 2)
        return QSize(width, self._top + 4 * self._line + 4)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def show_report(self, report: bytes) -> None:
        if report == self.report and self.accessibleDescription():
            return
        self.report = report
        spoken = (
            f"{name}: " + ", ".join(f"{_label(field)} {field.read(word)}" for field in SLOT_FIELDS)
            for name, word in zip(self._names, slot_words(report), strict=True)
        )
        self.setAccessibleDescription("\n".join([report.hex(" "), *spoken]))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with look.smooth_painter(self) as painter:
            self._paint_labels(painter)
            for row, word in enumerate(slot_words(self.report)):
                self._paint_word(
                    painter, self._names[row], word, self._top + row * (2 * self._line + 4)
                )

    def _box(self, bit: int, top: float) -> QRectF:
        """Where a bit of a slot's word goes. Each byte's hex digits stand before its bits."""
        width = (self.width() - self._left - 4 * self._byte_gap) / _BITS
        index = _BITS - 1 - bit
        left = self._left + (index // 8 + 1) * self._byte_gap + index * width
        return QRectF(left + 1, top, width - 2, self._line)

    def _span(self, field: Field, top: float) -> QRectF:
        return self._box(field.shift + field.width - 1, top).united(self._box(field.shift, top))

    def _paint_labels(self, painter: QPainter) -> None:
        for field in SLOT_FIELDS:
            span = self._span(field, self._top - self._line - 6)
            painter.setPen(QPen(_colour(field), 1))
            if field.width > 1:
                painter.drawText(span, _CENTRE | Qt.TextFlag.TextDontClip, _label(field))
                painter.drawLine(
                    span.bottomLeft() + QPointF(0, 1.5), span.bottomRight() + QPointF(0, 1.5)
                )
                continue
            painter.save()
            painter.translate(span.center().x() + 1, self._top - 4)
            painter.rotate(-_SLANT_DEGREES)
            painter.drawText(0, 0, _label(field))
            painter.restore()

    def _paint_word(self, painter: QPainter, name: str, word: int, top: float) -> None:
        painter.setFont(self.font())
        painter.setPen(look.SOFT_SILK)
        painter.drawText(
            QRectF(0, top, self._left, self._line), Qt.AlignmentFlag.AlignVCenter, name
        )
        painter.setFont(look.scaled_font(self, 1.1, bold=True, fixed=True))
        painter.setPen(look.SILK)
        for index, byte in enumerate(word.to_bytes(_BITS // 8)):
            first = self._box(_BITS - 1 - 8 * index, top)
            area = QRectF(first.left() - self._byte_gap + 6, top, self._byte_gap - 6, self._line)
            painter.drawText(area, _CENTRE, f"{byte:02x}")
        painter.setFont(look.scaled_font(self, 1, fixed=True))
        for field in SLOT_FIELDS:
            for bit in range(field.shift, field.shift + field.width):
                is_set = word >> bit & 1
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(_colour(field) if is_set else look.DESK.lighter(155))
                painter.drawRoundedRect(self._box(bit, top), 3, 3)
                painter.setPen(look.WELL if is_set else look.SOFT_SILK)
                painter.drawText(self._box(bit, top), _CENTRE, str(is_set))
            if field.width > 1:
                painter.setPen(_colour(field))
                painter.drawText(
                    self._span(field, top + self._line), _CENTRE, f"= {field.read(word)}"
                )


def _label(field: Field) -> str:
    return QCoreApplication.translate("ReportBits", field.label)


def _colour(field: Field) -> QColor:
    """Flags are gold. The numbers take turns, so that their edges show."""
    if field.width == 1:
        return look.GOLD
    return (_SKY, look.GREEN)[SLOT_FIELDS.index(field) % 2]
