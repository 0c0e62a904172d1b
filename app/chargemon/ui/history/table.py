"""What the lists of charges and of cells share: their columns, and how their rows are painted."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QCoreApplication,
    QModelIndex,
    QPersistentModelIndex,
    QRectF,
    Qt,
)
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QResizeEvent
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from chargemon.ui.history.style import Theme
from chargemon.ui.history.widgets import fill_rounded, paint_pill, pill_width
from htcharger.protocol.report import State

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_ROW_PX, _GAUGE_PX, _DOT_PX = 30, 56, 7
# More after than before, or a number would cling to the text in the next column.
_BEFORE_PX, _AFTER_PX = 8, 14


class Column(NamedTuple):
    title: str
    width_px: int
    """The width of its entries. A longer title makes the column wider."""
    is_number: bool = False
    grows: bool = False
    hide_order: int = 0
    """In a narrow table, the column with the highest number is hidden first, and 0 never is."""

    @property
    def alignment(self) -> Qt.AlignmentFlag:
        return (_Align.AlignRight if self.is_number else _Align.AlignLeft) | _Align.AlignVCenter

    def heading(self, descending: bool | None = None) -> str:
        """`descending` is None unless the table is sorted by this column."""
        arrow = {None: "", True: " ↓", False: " ↑"}[descending]
        return QCoreApplication.translate("History", self.title) + arrow


class Entry(NamedTuple):
    """What one row shows in one column."""

    text: str = "–"
    is_strong: bool = False
    is_muted: bool = False
    tone: State | None = None
    """It takes the colour of this state."""
    has_dot: bool = False
    """Only a dot before the text takes the colour."""
    is_pill: bool = False
    gauge: float | None = None
    """The filled share of a bar before the text."""
    explanation: str = ""


class TableModel(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column], order: int, descending: bool) -> None:
        super().__init__()
        self.columns, self.order, self.descending = columns, order, descending

    def entry(self, index: Index) -> Entry:
        raise NotImplementedError

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == _Role.DisplayRole:
            return self.columns[section].heading(self.descending if section == self.order else None)
        return self.columns[section].alignment if role == _Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = 0) -> object:
        if role == _Role.ToolTipRole and (text := self.entry(index).explanation):
            return GuiQt.convertFromPlainText(text, Qt.WhiteSpaceMode.WhiteSpaceNormal)
        return self.entry(index).text if role == _Role.DisplayRole else None


class Table(QTableView):
    def __init__(self, theme: Theme, model: TableModel) -> None:
        super().__init__()
        self._theme, self._model = theme, model
        model.setParent(self)
        self.setModel(model)
        self.setItemDelegate(_Painter(theme, model, self))
        self.setFont(theme.font())
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setMinimumHeight(3 * theme.px(_ROW_PX))
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(theme.px(_ROW_PX))
        header = self.horizontalHeader()
        header.setFont(theme.font(12))
        header.setFixedHeight(theme.px(28))
        header.setMinimumSectionSize(1)
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.sectionPressed.disconnect()  # it would select the column, and so every row
        header.sectionClicked.connect(self.sort_by)

    def sort_by(self, section: int) -> None:
        raise NotImplementedError

    def sort_by_current_column(self) -> None:
        self.sort_by(max(self.currentIndex().column(), 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit_columns()
        super().resizeEvent(event)

    def fit_columns(self) -> None:
        columns, px, room = self._model.columns, self._theme.px, self.viewport().width()
        width_of = QFontMetrics(self._theme.font(12)).horizontalAdvance
        widths = {
            section: px(_BEFORE_PX + _AFTER_PX)
            + max(
                px(column.width_px),
                width_of(column.heading(True if section == self._model.order else None)) + 2,
            )
            for section, column in enumerate(columns)
        }
        for section in sorted(widths, key=lambda section: -columns[section].hide_order):
            if columns[section].hide_order and sum(widths.values()) > room:
                del widths[section]
        growing = [section for section in widths if columns[section].grows] or [*widths]
        more_px = max(room - sum(widths.values()), 0) // len(growing)
        for section in range(len(columns)):
            self.setColumnHidden(section, section not in widths)
            if section in widths:
                self.setColumnWidth(section, widths[section] + more_px * (section in growing))


class _Painter(QStyledItemDelegate):
    def __init__(self, theme: Theme, model: TableModel, table: Table) -> None:
        super().__init__(table)
        self._theme, self._model, self._table = theme, model, table
        self._fonts = {
            (strong, tabular): theme.font(strong=strong, tabular=tabular)
            for strong in (False, True)
            for tabular in (False, True)
        }

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, entry = self._theme, self._model.entry(index)
        column = self._model.columns[index.column()]
        painter.save()
        painter.setClipRect(option.rect)
        self._paint_row(painter, option)
        room = QRectF(option.rect).adjusted(theme.px(_BEFORE_PX), 0, -theme.px(_AFTER_PX), 0)
        plain = theme.muted if entry.is_muted else theme.text
        if entry == Entry():
            plain = theme.tint(theme.text, 0.35)
        colour = theme.colours.states[entry.tone] if entry.tone else plain
        if entry.has_dot:
            dot = QRectF(room.left(), 0, theme.px(_DOT_PX), theme.px(_DOT_PX))
            dot.moveTop(room.center().y() - dot.height() / 2)
            fill_rounded(painter, dot, colour, dot.height() / 2)
            room.setLeft(dot.right() + theme.px(6))
            colour = plain
        if entry.gauge is not None:
            bar = QRectF(room.left(), 0, theme.px(_GAUGE_PX), theme.px(6))
            bar.moveTop(room.center().y() - bar.height() / 2)
            room.setLeft(bar.right() + theme.px(_BEFORE_PX))
            fill_rounded(painter, bar, theme.tint(colour, 0.2), bar.height() / 2)
            bar.setWidth(bar.width() * min(entry.gauge, 1))
            fill_rounded(painter, bar, colour, bar.height() / 2)
        if entry.is_pill and pill_width(theme, entry.text) <= room.width() + theme.px(_AFTER_PX):
            paint_pill(painter, theme, room.adjusted(0, 0, room.width(), 0), entry.text, colour)
        else:
            painter.setFont(self._fonts[entry.is_strong, column.is_number])
            painter.setPen(QColor(colour))
            elide = painter.fontMetrics().elidedText
            text = elide(entry.text, Qt.TextElideMode.ElideRight, round(room.width()) + theme.px(6))
            painter.drawText(room, column.alignment | Qt.TextFlag.TextDontClip, text)
        painter.restore()

    def _paint_row(self, painter: QPainter, option: QStyleOptionViewItem) -> None:
        theme, box, flag = self._theme, QRectF(option.rect), QStyle.StateFlag
        painter.fillRect(box, QColor(theme.card))
        if option.state & flag.State_Selected:
            row = QRectF(
                0, box.top() + 1, self._table.horizontalHeader().length(), box.height() - 2
            )
            fill_rounded(painter, row, theme.tint(theme.accent, 0.11), theme.px(8))
        if option.state & flag.State_HasFocus and option.state & flag.State_KeyboardFocusChange:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.accent))
            painter.drawRoundedRect(box.adjusted(0.5, 1.5, -0.5, -1.5), theme.px(8), theme.px(8))
