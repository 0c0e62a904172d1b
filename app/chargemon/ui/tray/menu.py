"""The menu of the tray icon, which is the window's context menu too."""

from enum import Enum, auto
from functools import partial
from itertools import chain, repeat

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from chargemon.reading import Reading
from chargemon.ui.charger_list import NamedCharger, Overview, short_port
from chargemon.ui.tray.status_text import status_lines, summary
from htcharger.protocol.report import State


class Command(Enum):
    SHOW = auto()
    HIDE = auto()
    CHART = auto()
    HISTORY = auto()
    CELLS = auto()
    BENCH = auto()
    SKIN = auto()
    OPTION = auto()
    RENAME = auto()
    DEMO = auto()
    PLAY_AGAIN = auto()
    KEEP_AWAKE = auto()
    WEBSITE = auto()
    ABOUT = auto()
    QUIT = auto()


SHORTCUTS = {
    Command.HIDE: "Ctrl+W",
    Command.CHART: "Ctrl+G",
    Command.HISTORY: "Ctrl+Y",
    Command.CELLS: "Ctrl+L",
    Command.SKIN: "Ctrl+K",
    Command.OPTION: "Ctrl+,",
    Command.QUIT: "Ctrl+Q",
}


class MonitorMenu(QMenu):
    """Its items change in place, since the menu may be open, even in the tray's own process."""

    commanded = Signal(Command)
    charger_chosen = Signal(str)
    """A port, or an empty text for whichever charger needs attention."""
    cells_wanted = Signal(QMenu, int)
    """This submenu, of the slot with this number, is about to show and needs filling."""

    def __init__(self, *, with_bench: bool = False) -> None:
        super().__init__()
        self.commands = {command: self._command_action(command) for command in Command}
        self._status = [self.addAction("") for _ in range(3)]
        for line in self._status:
            line.triggered.connect(lambda: self.commanded.emit(Command.SHOW))
        self._chargers = QMenu(self)
        self._choices = QActionGroup(self)
        self._choices.triggered.connect(lambda choice: self.charger_chosen.emit(choice.data()))
        self._automatic = QAction(self._choices, checkable=True)
        self._automatic.setData("")
        self._chargers.addAction(self._automatic)
        self._after_choices = self._chargers.addSeparator()
        self._chargers.addAction(self.commands[Command.RENAME])
        self._add_group(Command.SHOW, Command.HIDE, Command.KEEP_AWAKE)
        self.commands[Command.KEEP_AWAKE].setVisible(False)
        of_demo = [Command.BENCH, Command.PLAY_AGAIN] if with_bench else [Command.DEMO]
        self._add_group(Command.CHART, Command.HISTORY, Command.CELLS, *of_demo)
        self.addSeparator()
        self.cell_menus = [QMenu(self) for _ in range(2)]
        for number, menu in enumerate(self.cell_menus, 1):
            menu.addAction("…")  # some trays drop a submenu that starts out empty
            menu.aboutToShow.connect(partial(self.cells_wanted.emit, menu, number))
            self.addMenu(menu)
        self._add_group(Command.SKIN, Command.OPTION)
        self.insertMenu(self.commands[Command.SKIN], self._chargers)
        self._add_group(Command.WEBSITE, Command.ABOUT, Command.QUIT)
        self.retranslate()

    def shortcut_actions(self) -> list[QAction]:
        return [self.commands[command] for command in SHORTCUTS]

    def retranslate(self) -> None:
        self._chargers.setTitle(self.tr("Cha&rger"))
        self._automatic.setText(self.tr("Whichever needs &attention"))
        for number, menu in enumerate(self.cell_menus, 1):
            menu.setTitle(self.tr("Cell in Battery&{number}").format(number=number))
        for command, text in {
            Command.SHOW: self.tr("&Show"),
            Command.HIDE: self.tr("&Hide"),
            Command.CHART: self.tr("&Chart"),
            Command.HISTORY: self.tr("Histor&y"),
            Command.CELLS: self.tr("Ce&lls"),
            Command.BENCH: self.tr("&Bench"),
            Command.SKIN: self.tr("S&kin…"),
            Command.OPTION: self.tr("&Option…"),
            Command.RENAME: self.tr("&Name this charger…"),
            Command.DEMO: self.tr("Watch a &demo"),
            Command.PLAY_AGAIN: self.tr("&Play again"),
            Command.KEEP_AWAKE: self.tr("Keep the computer awake for the &test"),
            Command.WEBSITE: self.tr("Holtek's &website"),
            Command.ABOUT: self.tr("&About"),
            Command.QUIT: self.tr("&Quit"),
        }.items():
            self.commands[command].setText(text)
        # What they say as buttons under the window.
        for command, text in {
            Command.DEMO: self.tr("Watch a demo"),
            Command.BENCH: self.tr("Try the charger on the bench"),
            Command.PLAY_AGAIN: self.tr("Play again"),
            Command.KEEP_AWAKE: self.tr("Keep the computer awake for the test"),
        }.items():
            self.commands[command].setIconText(text)

    def show_window_state(self, is_showing: bool) -> None:
        self.commands[Command.SHOW].setVisible(not is_showing)
        self.commands[Command.HIDE].setVisible(is_showing)

    def show_overview(self, overview: Overview) -> None:
        lines = chain(status_lines(overview.shown), repeat(""))
        for action, line in zip(self._status, lines, strict=False):
            action.setText(line.replace("&", "&&"))
            action.setVisible(bool(line))
        event = overview.shown.event
        slots = event.slots if isinstance(event, Reading) else ()
        with_cell = {slot.slot for slot in slots if slot.state is not State.EMPTY}
        for number, menu in enumerate(self.cell_menus, 1):
            menu.menuAction().setVisible(number in with_cell)
        self.commands[Command.DEMO].setVisible(not overview.chargers)
        self._chargers.menuAction().setVisible(bool(overview.chargers))
        self._show_choices(overview)

    def _show_choices(self, overview: Overview) -> None:
        several = overview.chargers if len(overview.chargers) > 1 else ()
        for spare in self._choices.actions()[1 + len(several) :]:
            self._choices.removeAction(spare)
            self._chargers.removeAction(spare)
            spare.deleteLater()
        while len(self._choices.actions()) <= len(several):
            self._chargers.insertAction(self._after_choices, QAction(self._choices, checkable=True))
        self._automatic.setVisible(bool(several))
        self._automatic.setChecked(not overview.is_chosen)
        for choice, entry in zip(self._choices.actions()[1:], several, strict=True):
            choice.setText(f"{_label(entry)}: {summary(entry)}".replace("&", "&&"))
            choice.setData(entry.event.port)
            choice.setChecked(overview.is_chosen and entry is overview.shown)

    def _command_action(self, command: Command) -> QAction:
        action = QAction(self)
        action.setShortcut(QKeySequence(SHORTCUTS.get(command, "")))
        action.triggered.connect(lambda: self.commanded.emit(command))
        return action

    def _add_group(self, *commands: Command) -> None:
        self.addSeparator()
        self.addActions([self.commands[command] for command in commands])


def _label(charger: NamedCharger) -> str:
    port = short_port(charger.event.port or "")
    return port if charger.name in ("", port) else f"{charger.name} ({port})"
