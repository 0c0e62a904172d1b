"""Connects the monitor's parts: it sends readings to the views, and runs the menu's commands."""

import logging
from contextlib import ExitStack
from typing import TYPE_CHECKING, Self

from PySide6.QtCore import QCoreApplication, QObject, QProcess

from chargemon import __version__
from chargemon.desktop.keep_awake import KeepAwake
from chargemon.desktop.notices import News, Notice
from chargemon.desktop.session import ResumeDetector
from chargemon.desktop.web_page import HOLTEK_SITE, open_in_browser
from chargemon.installation import own_command
from chargemon.reading import Outage, Reading, Trouble
from chargemon.skin.scene import Action
from chargemon.sources.interface import Source, steady_seconds
from chargemon.tracking.tracker import Situation
from chargemon.ui.application import WindowMode
from chargemon.ui.charger_list import ChargerList, Overview
from chargemon.ui.collector import collecting_on_gui_thread
from chargemon.ui.monitor.feed import Feed
from chargemon.ui.monitor.hide_to_tray import HideToTray
from chargemon.ui.monitor.notifications import NotificationManager
from chargemon.ui.monitor.scale_hint import ScaleHint
from chargemon.ui.monitor.side_windows import SideWindows
from chargemon.ui.monitor.window_setup import WindowSetup
from chargemon.ui.placement import is_wayland
from chargemon.ui.tray.icon import Tray
from chargemon.ui.tray.menu import Command, MonitorMenu
from chargemon.ui.tray.status_text import status_lines

if TYPE_CHECKING:
    from chargemon.sources.demo import DemoSource

_log = logging.getLogger(__name__)
_DEMO_SHOWS_WITHIN_S = 5.0
_COMMAND_OF_BUTTON = {
    Action.HIDE: Command.HIDE,
    Action.SKIN: Command.SKIN,
    Action.OPTION: Command.OPTION,
    Action.CHART: Command.CHART,
    Action.WEBSITE: Command.WEBSITE,
}


class Controller(QObject):
    """The parts exist, and run, inside a `with` block."""

    def __init__(
        self, setup: WindowSetup, source: Source, mode: WindowMode, demo: "DemoSource | None"
    ) -> None:
        super().__init__()
        self._setup, self._source, self._mode, self._demo = setup, source, mode, demo
        self._window = setup.window
        self._settings = setup.settings
        self._problems = setup.problems
        self._simulated = source.simulated
        self._next_demo_s = 0.0
        self._tests: set[int] = set()
        self._tests_kept_awake: set[int] = set()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(self._problems.showing(self._window))
            _log.info("chargemon %s starts", __version__)
            stack.callback(_log.info, "chargemon ends")
            stack.enter_context(collecting_on_gui_thread())
            self._make_parts(stack)
            self._connect_parts()
            self._show_status()
            self.feed.start()
            self._running = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._running.close()

    def run_command(self, command: Command) -> None:
        match command:
            case Command.SHOW:
                self._window.reveal()
            case Command.HIDE:
                self._hide_to_tray.hide()
            case Command.QUIT:
                QCoreApplication.exit(0)
            case Command.WEBSITE:
                self._open_site()
            case Command.DEMO:
                self._start_demo()
            case Command.PLAY_AGAIN:
                assert self._demo
                self._demo.play_again()
            case Command.KEEP_AWAKE:
                self._tests_kept_awake = self._tests
                self._show_status()
            case _:
                self.side_windows.open(command)
                # Ctrl+W is left out, since there it closes that window.
                shortcuts = set(self.menu.shortcut_actions()) - {self.menu.commands[Command.HIDE]}
                self.side_windows.opened[command].addActions(list(shortcuts))

    def _make_parts(self, stack: ExitStack) -> None:
        settings = self._settings
        stack.callback(self._window.report_position)
        self.feed = Feed(self._source, settings.current.mv_per_count, self._problems.report)
        stack.callback(self.feed.close)
        self._scale_hint = ScaleHint(self._problems.report)
        self._chargers = ChargerList(steady_seconds())
        self.menu = MonitorMenu(with_bench=self._demo is not None)
        self.tray = Tray(self.menu, simulated=self._simulated)
        self._hide_to_tray = HideToTray(self._window, self.tray, self._mode)
        stack.callback(self._hide_to_tray.close)
        self.side_windows = SideWindows(
            self._window, settings, self.feed, self._demo.charger if self._demo else None
        )
        stack.callback(self.side_windows.close)
        self._keep_awake = KeepAwake(self._sleep_refused, self.tr("The charger is working"))
        stack.callback(self._keep_awake.close)
        self.resume_detector = ResumeDetector()
        stack.callback(self.resume_detector.close)
        self.notices = NotificationManager(
            self.resume_detector, self._charger_name, self._is_wanted
        )
        stack.callback(self.notices.close)

    def _connect_parts(self) -> None:
        setup, window = self._setup, self._window
        self.feed.arrived.connect(self._take)
        self.feed.noticed.connect(self.notices.tell)
        self.notices.notifier.undelivered.connect(self.tray.show_message)
        self.notices.notifier.clicked.connect(window.reveal)
        self.resume_detector.resumed.connect(self._resume)
        self.menu.commanded.connect(self.run_command)
        self.menu.cells_wanted.connect(self.side_windows.offer_cells)
        self.menu.charger_chosen.connect(lambda port: setup.change("charger", port))
        self.side_windows.setting_changed.connect(setup.change)
        self.side_windows.failed.connect(self._problems.tell)
        setup.settings_changed.connect(self._follow_settings)
        window.addActions(self.menu.shortcut_actions())
        window.view.activated.connect(self._press)
        window.showing_changed.connect(self.menu.show_window_state)
        self.menu.show_window_state(window.is_showing())
        window.view.heading_clicked.connect(self.side_windows.ask_for_cell)
        window.view.skin_dropped.connect(self.side_windows.install_skin)
        window.menu_requested.connect(self.menu.popup)

    def _take(self, situations: list[Situation]) -> None:
        now_s = steady_seconds()
        plugged_in = [each.port for each in situations if self._chargers.update(each, now_s)]
        self._show_status()
        for situation in situations:
            self.notices.follow(situation)
        for port in filter(None, plugged_in):
            self._show_plugged_in(port)
        if isinstance(event := situations[-1].event, Reading):
            recorder = self.feed.recorder
            self._scale_hint.consider(event, recorder.earlier, recorder.mv_per_count)

    def _show_plugged_in(self, port: str) -> None:
        if not is_wayland():
            self._window.reveal(take_focus=False)
        elif not self._window.isActiveWindow():
            # On Wayland, a window that opens takes the keyboard from whoever is typing.
            self.notices.tell(Notice(News.PLUGGED_IN, port, None, self._simulated))

    def _show_status(self) -> None:
        settings = self._settings.current
        estimated = self.side_windows.estimated = (
            self._window.skin.shows_estimate
            if settings.figures == "skin"
            else settings.figures == "estimate"
        )
        overview = self._chargers.overview(settings, estimated=estimated)
        shown = overview.shown
        scene = shown.scene(self._simulated)._replace(
            insists_on_estimate=settings.figures == "estimate",
            is_plain=settings.figures == "charger",
            progress=shown.progress(settings.mv_per_count),
        )
        if isinstance(shown.event, Outage):
            self._window.set_scene(scene, shown.event.message)
        else:
            self._window.set_scene(scene, "\n".join(status_lines(shown, in_detail=True)))
        self._tests = overview.tests()
        self.menu.commands[Command.KEEP_AWAKE].setVisible(self._may_sleep_in_a_test())
        self._window.set_buttons([self.menu.commands[each] for each in self._buttons(overview)])
        for view in (self.tray, self.menu, self.side_windows):
            view.show_overview(overview)
        stays_awake = settings.keep_awake or bool(self._tests & self._tests_kept_awake)
        self._keep_awake.hold(stays_awake and not self._simulated and overview.is_working())

    def _may_sleep(self) -> bool:
        return not (self._settings.current.keep_awake or self._simulated)

    def _may_sleep_in_a_test(self) -> bool:
        return self._may_sleep() and bool(self._tests - self._tests_kept_awake)

    def _buttons(self, overview: Overview) -> list[Command]:
        """The commands to show as buttons under the skin."""
        event = overview.shown.event
        if self._demo:
            is_over = isinstance(event, Reading) and not overview.is_working()
            return [Command.PLAY_AGAIN, Command.BENCH] if is_over else [Command.BENCH]
        if self._may_sleep_in_a_test():
            return [Command.KEEP_AWAKE]
        # With no message yet, the first look for a charger is still going on.
        has_none = (
            isinstance(event, Outage) and event.trouble is Trouble.NO_CHARGER and event.message
        )
        return [Command.DEMO] if has_none else []

    def _follow_settings(self) -> None:
        self.feed.set_mv_per_count(self._settings.current.mv_per_count)
        self.side_windows.follow_look()
        self.menu.retranslate()
        self._show_status()

    def _press(self, button: Action) -> None:
        if button == Action.MENU:
            self.menu.popup(self._window.menu_position())
        else:
            self.run_command(_COMMAND_OF_BUTTON[button])

    def _start_demo(self) -> None:
        """The demo is a separate process, so that this monitor goes on watching for a charger."""
        if steady_seconds() < self._next_demo_s:
            return  # a double click, or a second try before its window has come
        self._next_demo_s = steady_seconds() + _DEMO_SHOWS_WITHIN_S
        program, *words = own_command(windowed=True)
        if not QProcess.startDetached(program, [*words, "--demo"])[0]:
            self._problems.tell(self.tr("The demo could not be started. Run: chargemon --demo"))

    def _open_site(self) -> None:
        if not open_in_browser(HOLTEK_SITE):
            message = self.tr("No web browser could be started. The address is {address}")
            self._problems.tell(message.format(address=HOLTEK_SITE))

    def _charger_name(self, port: str) -> str:
        return self._chargers.name(port, self._settings.current)

    def _is_wanted(self, notice: Notice) -> bool:
        if notice.news is News.TEST_BEGUN and (self._window.is_showing() or not self._may_sleep()):
            return False  # it only points to the window's button that keeps the computer awake
        return self._settings.current.notifications

    def _resume(self) -> None:
        _log.info("Resumed from sleep")
        self._chargers.resumed(steady_seconds())
        self.feed.watcher.reconnect()

    def _sleep_refused(self) -> None:
        self._problems.report(
            self.tr(
                "This desktop gives no way to keep the computer awake. "
                "Turn off automatic sleep in its power settings instead."
            )
        )
