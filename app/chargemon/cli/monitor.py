"""Open the monitor's window and its tray icon."""

import argparse
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chargemon.cli.options import chosen_mv_per_count
from chargemon.cli.source_options import add_source_options, chosen_source
from chargemon.desktop.instance import Request, claim, own_displays
from chargemon.desktop.qt_check import exiting_on_interrupt, has_display
from chargemon.folders import data_dir, with_home
from chargemon.installation import HEADLESS, is_headless, require_full
from chargemon.settings import SYSTEM_LANGUAGE, saved_settings
from chargemon.ui.application import WindowMode, make_application
from chargemon.ui.failure import reporting_failure
from htcharger.errors import UsageError
from htcharger.support.terminal import tell

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--window",
        choices=[mode.value for mode in WindowMode],
        default=WindowMode.SHOW.value,
        help="show: window and tray icon (default); hide: tray icon only; only: window only",
    )
    parser.add_argument("--skin", metavar="NAME|PATH", help="use this skin, for this run only")
    parser.add_argument(
        "--demo",
        action="store_true",
        help="watch a simulated charge, with no hardware",
    )
    parser.add_argument("--scenario", metavar="NAME|FILE", help="with --demo, the scenario to play")
    add_source_options(parser)


def run(args: argparse.Namespace) -> None:
    with reporting_failure(demo=args.demo):
        if args.scenario and not args.demo:
            raise UsageError("--scenario works only with the demo. Add --demo.")
        if not args.demo:
            _run_monitor(args)
        elif args.source is None:
            _run_demo(args)
        else:
            raise UsageError("--demo brings its own charger. Leave out --source or --demo.")


def _run_monitor(args: argparse.Namespace) -> None:
    require_full("With no window, use 'chargemon status' or 'chargemon record'.")
    source = chosen_source(args)
    if source.simulated:
        source.find()  # a charger may turn up later, but a recording will not
    mode, overrides = WindowMode(args.window), _overrides(args)
    asked = None if args.source is None else _canonical(args.source)
    folder = data_dir() / "running"
    request = Request(mode is not WindowMode.HIDE, asked, displays=own_displays(), **overrides)
    with claim(folder, request) as is_first, _loading_qt():
        if not is_first:
            tell("the monitor is already running.")
            return
        application = _application()
        from chargemon.ui.monitor.startup import Monitor, run_monitor, serve_launches

        monitor = Monitor(source, mode, overrides)
        serve_launches(monitor, folder, asked or "hid")
        run_monitor(application, monitor)


def _run_demo(args: argparse.Namespace) -> None:
    from chargemon.sources.demo import DemoSource

    with DemoSource(args.scenario or "demo", args.speed) as demo:
        if has_display() and not is_headless():
            with _loading_qt():
                application = _application()
                from chargemon.ui.monitor.startup import Monitor, run_monitor

                monitor = Monitor(demo, WindowMode(args.window), _overrides(args), demo)
                run_monitor(application, monitor)
        else:
            from chargemon.cli.terminal_demo import play_in_terminal

            cause = f"{HEADLESS} has no window" if is_headless() else "there is no display"
            tell(f"{cause}, so the simulated charge plays here. Ctrl-C ends it.")
            estimated = saved_settings().figures != "charger"
            play_in_terminal(demo, chosen_mv_per_count(args), estimated=estimated)


@contextmanager
def _loading_qt() -> Iterator[None]:
    """Garbage collection would delay the first frame. The monitor takes it over once it runs."""
    gc.disable()
    try:
        with exiting_on_interrupt():
            yield
    finally:
        gc.enable()


def _application() -> "QApplication":
    """Call this before importing Qt: it explains a missing library."""
    return make_application(SYSTEM_LANGUAGE)  # until the monitor has read its settings


def _overrides(args: argparse.Namespace) -> dict[str, Any]:
    skin = args.skin
    if skin and Path(skin).name != skin:
        skin = str(Path(with_home(skin)).absolute())  # a running monitor is in another folder
    given = {"skin": skin, "mv_per_count": args.mv_per_count}
    return {setting: value for setting, value in given.items() if value is not None}


def _canonical(source: str) -> str:
    """Spell a source so that two launches from different folders can compare it."""
    kind, colon, rest = source.strip().partition(":")
    if kind.lower() == "replay":
        rest = str(Path(with_home(rest)).absolute())
    return kind.lower() + colon + rest
