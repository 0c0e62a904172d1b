"""The details window, whose tabs are the chart, the history and the cells."""

from collections.abc import Callable
from enum import IntEnum
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QEvent, QRect, QSettings, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence, QScreen, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QLabel, QLayout, QTabBar, QVBoxLayout, QWidget

from chargemon.folders import state_dir
from chargemon.formats.phrases import TROUBLE_TEXT
from chargemon.history.recorder import Recorder
from chargemon.reading import Trouble
from chargemon.skin.format.model import Palette
from chargemon.tracking.tracker import Situation
from chargemon.ui.charger_list import short_port
from chargemon.ui.history.cells_tab import CellsTab
from chargemon.ui.history.history_tab import HistoryTab
from chargemon.ui.history.style import GAP_PX, Theme
from chargemon.ui.history.tab import Tab
from chargemon.ui.history.widgets import ICON_PX, Line, Pill, icon, pixmap, stack
from chargemon.ui.language import translate_status
from chargemon.ui.placement import fitting_scale, inside

if TYPE_CHECKING:
    from chargemon.ui.history.chart import ChartTab

_FIRST_SIZE, _LEAST_SIZE = QSize(1040, 660), QSize(700, 430)
# The desktop adds its frame only once the window is shown.
_ROOM_FOR_FRAME = QSize(16, 48)


class Page(IntEnum):
    CHART = 0
    HISTORY = 1
    CELLS = 2


class DetailsWindow(QWidget):
    """Each tab is made when it is first shown, and made again for another look or language.

    `name_of` gives the name that the user has given to the charger at a port, or "".
    """

    def __init__(
        self,
        recorder: Recorder,
        palette: Palette,
        scale: float = 1.0,
        name_of: Callable[[str], str] = lambda port: "",
        screen: QScreen | None = None,
    ) -> None:
        super().__init__()
        self.setScreen(screen or self.screen())
        self._recorder, self._name_of = recorder, name_of
        self._palette, self._scale = palette, self._fitting(scale)
        self._situation: Situation | None = None
        self._wanted_size = self._fitted_size = _FIRST_SIZE
        self._page = Page.CHART
        self._tabs: dict[Page, Tab] = {}
        self._contents: QWidget | None = None
        stack(QVBoxLayout(self), 0).setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        QShortcut(QKeySequence("Ctrl+W"), self).activated.connect(self.close)
        QShortcut(QKeySequence.StandardKey.NextChild, self).activated.connect(lambda: self._turn(1))
        back = QShortcut(QKeySequence.StandardKey.PreviousChild, self)
        back.activated.connect(lambda: self._turn(-1))
        self._build()
        self._restore_size()

    @property
    def tab(self) -> Tab:
        """The one in front."""
        return self._tabs[self._page]

    def show_page(self, number: int) -> None:
        page = self._page = Page(number)
        with QSignalBlocker(self.tab_bar):
            self.tab_bar.setCurrentIndex(page)
        if page not in self._tabs:
            tab = self._tabs[page] = self._make_tab(page)
            self._header.addWidget(tab.tools)
            self._column.addWidget(tab, stretch=1)
        keeps_focus = self.tab_bar.hasFocus() and self.isVisible()
        # Hidden first, so that two tabs never share the room.
        for tab in sorted(self._tabs.values(), key=lambda tab: tab is self.tab):
            tab.tools.setVisible(tab is self.tab)
            tab.setVisible(tab is self.tab)
        if not keeps_focus:
            self.tab.setFocus()
        self._show_names()

    def set_look(self, palette: Palette, scale: float) -> None:
        scale = self._fitting(scale)
        if (palette, scale) != (self._palette, self._scale):
            self._note_size()
            is_rescaled = scale != self._scale
            self._palette, self._scale = palette, scale
            self._build()
            if is_rescaled and not self.isMaximized():
                self._fit()

    def show_situation(self, situation: Situation) -> None:
        """The situation of the charger that the monitor shows."""
        self._situation = situation
        if chart := cast("ChartTab | None", self._tabs.get(Page.CHART)):
            chart.show_situation(situation)
        self._show_names()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.LanguageChange:
            self._build()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._note_size()
        saved = _saved_size()
        saved.setValue("size", self._wanted_size)
        saved.setValue("maximized", self.isMaximized())

    def _room(self) -> QSize:
        return self.screen().availableSize() - _ROOM_FOR_FRAME

    def _fitting(self, scale: float) -> float:
        return fitting_scale(_LEAST_SIZE, scale, self._room())

    def _restore_size(self) -> None:
        saved = _saved_size()
        size = saved.value("size")
        self._wanted_size = size if isinstance(size, QSize) else _FIRST_SIZE
        self._fit()
        if saved.value("maximized", type=bool):
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _note_size(self) -> None:
        """Keep a size that the user chose, but not one that a small screen forced."""
        if (size := self.normalGeometry().size()) != self._fitted_size:
            self._wanted_size = size / self._scale

    def _fit(self) -> None:
        self.resize((self._wanted_size * self._scale).boundedTo(self._room()))
        self._fitted_size = self.size()
        if self.isVisible():
            frame = QRect(self.pos(), self.size() + _ROOM_FOR_FRAME)
            self.move(inside(frame, self.screen().availableGeometry()))

    def _build(self) -> None:
        theme = self.theme = Theme(self._palette, self._scale)
        had_tabs, self._tabs = bool(self._tabs), {}
        if self._contents:
            self._contents.hide()
            self._contents.deleteLater()
        self.setMinimumSize(_LEAST_SIZE * self._scale)
        self.setStyleSheet(theme.style_sheet())
        self.tab_bar = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tab_bar.setFont(theme.font(strong=True))
        self.tab_bar.setIconSize(QSize(1, 1) * theme.px(ICON_PX))
        titles = self.tr("Chart"), self.tr("History"), self.tr("Cells")
        for symbol, title in zip(("chart", "silent", "empty"), titles, strict=True):
            self.tab_bar.addTab(icon(symbol, theme), title)
        self.tab_bar.setCurrentIndex(self._page)
        self.tab_bar.currentChanged.connect(self.show_page)
        self.charger_name, simulated = Line(theme, 12, theme.muted), Pill(theme)
        rule, plug = QLabel(), QLabel(pixmap=pixmap(Trouble.NO_CHARGER, theme.muted, theme.px(14)))
        rule.setFixedSize(1, theme.px(18))
        rule.setStyleSheet(f"background: {theme.tint(theme.text, 0.22)};")
        charger = stack(QHBoxLayout(), theme.px(5), plug, self.charger_name)
        self._header = stack(
            QHBoxLayout(), theme.px(GAP_PX), self.tab_bar, rule, charger, simulated
        )
        self._header.addStretch(1)
        self._contents = QWidget()
        self._column = stack(QVBoxLayout(self._contents), theme.px(GAP_PX), self._header)
        self._column.setContentsMargins(*map(theme.px, (12, GAP_PX, 12, 12)))
        simulated.write(self.tr("Simulated") if self._recorder.simulated else "", theme.muted)
        cast(QLayout, self.layout()).addWidget(self._contents)
        if had_tabs:
            self.show_page(self._page)

    def _make_tab(self, page: Page) -> Tab:
        if page is Page.HISTORY:
            return HistoryTab(self._recorder, self.theme, self._charger_title)
        if page is Page.CELLS:
            return CellsTab(self._recorder, self.theme)
        from chargemon.ui.history.chart import ChartTab  # which loads pyqtgraph

        chart = ChartTab(self._recorder, self.theme)
        if self._situation:
            chart.show_situation(self._situation)
        return chart

    def _turn(self, step: int) -> None:
        self.show_page((self._page + step) % len(Page))

    def _charger_title(self, port: str) -> str:
        return self._name_of(port) or self.tr("Charger at {port}").format(port=short_port(port))

    def _show_names(self) -> None:
        title, port = self.tab_bar.tabText(self._page), self._situation and self._situation.port
        if name := port and self._name_of(port):
            title += f" – {name}"
        simulated = self.tr("{title} (simulated)") if self._recorder.simulated else "{title}"
        self.setWindowTitle(simulated.format(title=title))
        absent = translate_status(TROUBLE_TEXT[Trouble.NO_CHARGER])
        self.charger_name.write(self._charger_title(port) if port else absent)


def _saved_size() -> QSettings:
    """The size at a scale of 100 %. An error with the file is not worth showing."""
    return QSettings(str(state_dir() / "details.ini"), QSettings.Format.IniFormat)
