"""The menu of the tray icon, which is the window's context menu too."""

from enum import Enum, auto
from functools import partial
from itertools import chain, repeat

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from chargemon.ui.roster import Overview, short_port
from chargemon.ui.tray.status_text import status_lines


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
    """Its items change in place, since it may be open, in another process even."""

    commanded = Signal(Command)
    charger_chosen = Signal(str)
    cells_wanted = Signal(QMenu, int)
    """This submenu, of the slot with this number, is about to show and needs filling."""

    def __init__(self, *, with_bench: bool = False) -> None:
        super().__init__()
        self.commands = {command: self._command_action(command) for command in Command}
        self._status = [self.addAction("") for _ in range(3)]
        for line in self._status:
            line.triggered.connect(self.commands[Command.SHOW].trigger)
        self._chargers = QMenu(self)
        self._choices = QActionGroup(self)
        self._choices.triggered.connect(lambda choice: self.charger_chosen.emit(choice.data()))
        self._after_choices = self._chargers.addSeparator()
        self._chargers.addAction(self.commands[Command.RENAME])
        self._add_group(Command.SHOW, Command.HIDE)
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
        }.items():
            self.commands[command].setIconText(text)

    def show_overview(self, overview: Overview) -> None:
        lines = chain(status_lines(overview.shown), repeat(""))
        for action, line in zip(self._status, lines, strict=False):
            action.setText(line)
            action.setVisible(bool(line))
        self._chargers.setEnabled(bool(overview.chargers))
        self._keep_choices(len(overview.chargers))
        for choice, entry in zip(self._choices.actions(), overview.chargers, strict=True):
            port = entry.event.port or ""
            label = entry.name or short_port(port)
            if label != short_port(port):
                label += f" ({short_port(port)})"
            choice.setText(label.replace("&", "&&"))
            choice.setData(port)
            choice.setChecked(entry is overview.shown)

    def _keep_choices(self, count: int) -> None:
        for spare in self._choices.actions()[count:]:
            self._choices.removeAction(spare)
            self._chargers.removeAction(spare)
            spare.deleteLater()
        for _ in range(count - len(self._choices.actions())):
            choice = QAction(self._choices, checkable=True)
            self._chargers.insertAction(self._after_choices, choice)

    def _command_action(self, command: Command) -> QAction:
        action = QAction(self)
        action.setShortcut(QKeySequence(SHORTCUTS.get(command, "")))
        action.triggered.connect(lambda: self.commanded.emit(command))
        return action

    def _add_group(self, *commands: Command) -> None:
        self.addSeparator()
        self.addActions([self.commands[command] for command in commands])
