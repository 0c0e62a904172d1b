"""The windows that open from the monitor. Each is made when asked for, and freed on closing.

Each is imported only then, too, since PySide takes memory for every Qt class that is named.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from chargemon.reading import Outage, Reading
from chargemon.settings import SettingsStore
from chargemon.skin.format.model import Palette
from chargemon.skin.store.library import chart_palette
from chargemon.sources.hid import HidSource
from chargemon.tracking.tracker import Situation
from chargemon.ui.charger_list import Overview, as_shown, tidy_name
from chargemon.ui.monitor.feed import Feed
from chargemon.ui.monitor.window import MonitorWindow
from chargemon.ui.skin.view import is_dark_mode
from chargemon.ui.tray.menu import Command

if TYPE_CHECKING:
    from chargemon.ui.history.cell_choices import CellChoices
    from chargemon.ui.history.window import DetailsWindow
    from htcharger.virtual import VirtualCharger

# The details window's tabs, in their order.
_TABS = (Command.CHART, Command.HISTORY, Command.CELLS)


class SideWindows(QObject):
    setting_changed = Signal(str, object)
    failed = Signal(str)

    def __init__(
        self,
        window: MonitorWindow,
        settings: SettingsStore,
        feed: Feed,
        bench_charger: "VirtualCharger | None",
    ) -> None:
        super().__init__()
        self.opened: dict[Command, Any] = {}
        self.estimated = True
        """Whether the chart shows our estimate, or the charger's own figures."""
        self._window = window
        self._settings = settings
        self._feed = feed
        self._bench_charger = bench_charger
        self._port: str | None = None
        self._situations: dict[str | None, Situation] = {}
        self._shown: Reading | Outage | None = None
        self._makers: dict[Command, Callable[[], QWidget]] = {
            **dict.fromkeys(_TABS, self._make_details),
            Command.BENCH: self._bench,
            Command.SKIN: self._skin_picker,
            Command.OPTION: self._options,
            Command.RENAME: self._name_dialog,
            Command.ABOUT: self._about,
        }
        feed.arrived.connect(self._take)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.follow_look)

    def open(self, command: Command) -> None:
        if command not in self.opened:
            side, commands = self._makers[command](), _TABS if command in _TABS else (command,)
            self.opened |= dict.fromkeys(commands, side)
            side.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            side.destroyed.connect(lambda: self._forget(commands))
        side = self.opened[command]
        if command in _TABS:
            self._pass_to_details()
            side.show_page(_TABS.index(command))
        side.setWindowState(side.windowState() & ~Qt.WindowState.WindowMinimized)
        side.show()
        side.raise_()
        side.activateWindow()

    def install_skin(self, path: Path) -> None:
        self.open(Command.SKIN)
        self.opened[Command.SKIN].install(path)

    def offer_cells(self, menu: QMenu, slot: int) -> None:
        self._feed.recorder.write()  # the cell may have gone in just now
        self._cell_choices.fill(
            menu,
            lambda store: [each for each in store.in_slots(self._port or "") if each.slot == slot],
        )

    def ask_for_cell(self, slot: int, place: QPoint) -> None:
        """Offer the known cells there. With none to offer, ask for a name at once."""
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.offer_cells(menu, slot)
        if sum(choice.isCheckable() for choice in menu.actions()) == 1:  # "Not known"
            menu.actions()[-1].trigger()
            menu.deleteLater()
        else:
            menu.popup(place)

    def show_overview(self, overview: Overview) -> None:
        if picker := self.opened.get(Command.SKIN):
            picker.set_scene(self._window.scene)
        self._shown = overview.shown.event
        port = self._shown.port
        self._port = port or self._port
        self._pass_to_details()

    def follow_look(self) -> None:
        if self._details:
            self._details.set_look(*self._details_look())

    def close(self) -> None:
        for side in list(self.opened.values()):
            side.close()

    @property
    def _details(self) -> "DetailsWindow | None":
        return self.opened.get(Command.CHART)

    def _forget(self, commands: Iterable[Command]) -> None:
        for command in commands:
            del self.opened[command]
        self._feed.every_reading = self._details is not None

    def _take(self, situations: list[Situation]) -> None:
        for situation in situations:
            self._situations[situation.port] = situation
            if situation.port == self._port:
                self._pass_to_details()

    def _pass_to_details(self) -> None:
        if self._details and (situation := self._situations.get(self._port)):
            event = as_shown(situation.event, estimated=self.estimated)
            self._details.show_situation(situation._replace(event=event))

    def _details_look(self) -> tuple[Palette, float]:
        palette = chart_palette(self._window.skin, dark=is_dark_mode())
        return palette, self._settings.current.size_pct / 100

    def _make_details(self) -> QWidget:
        from chargemon.ui.history.window import DetailsWindow

        def name_of(port: str) -> str:
            return tidy_name(self._settings.current.charger_names.get(port, ""))

        look, screen = self._details_look(), self._window.screen()
        self._feed.every_reading = True
        return DetailsWindow(self._feed.recorder, *look, name_of, screen)

    @cached_property
    def _cell_choices(self) -> "CellChoices":
        from chargemon.ui.history.cell_choices import CellChoices

        choices = CellChoices(self._feed.recorder, self._window)
        choices.failed.connect(self.failed)
        choices.changed.connect(self._feed.recorder.write_soon)
        return choices

    def _bench(self) -> QWidget:
        from chargemon.ui.bench.window import BenchWindow

        assert self._bench_charger
        # A charger takes one client, and this monitor is it.
        return BenchWindow(self._bench_charger, with_address=False)

    def _skin_picker(self) -> QWidget:
        from chargemon.ui.skin.picker import SkinPicker

        picker = SkinPicker(self._settings.current.skin, self._window)
        picker.set_scene(self._window.scene)
        picker.chosen.connect(lambda skin: self.setting_changed.emit("skin", skin))
        return picker

    def _options(self) -> QWidget:
        from chargemon.ui.dialogs.options import OptionsDialog

        options = OptionsDialog(self._settings.current, self._window)
        options.changed.connect(self.setting_changed)
        options.failed.connect(self.failed)
        return options

    def _name_dialog(self) -> QWidget:
        from chargemon.ui.dialogs.name_dialog import NameDialog

        port = self._port or ""
        dialog = NameDialog(port, self._settings.current.charger_names.get(port, ""), self._window)
        dialog.textValueSelected.connect(lambda name: self._rename(port, name))
        return dialog

    def _about(self) -> QWidget:
        from chargemon.desktop.doctor import findings_beside_monitor
        from chargemon.ui.dialogs.about import AboutDialog

        assert self._shown
        uses_hid = isinstance(self._feed.source, HidSource)
        scale = self._settings.current.mv_per_count
        findings = findings_beside_monitor(self._shown, uses_hid=uses_hid, mv_per_count=scale)
        return AboutDialog([*findings], self._window)

    def _rename(self, port: str, name: str) -> None:
        names = {**self._settings.current.charger_names, port: tidy_name(name)}
        self.setting_changed.emit("charger_names", {key: names[key] for key in names if names[key]})
