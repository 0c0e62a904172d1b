"""Logs and shows an error that ends a window's program, which may have no terminal."""

import ctypes
import logging
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from chargemon.folders import log_file
from chargemon.settings import SYSTEM_LANGUAGE
from chargemon.ui.application import NAME, make_application
from htcharger.errors import UserError

_LONGEST_SHOWN = 1500
_SHOWN_MS = 30_000
_WINDOWS_ERROR_ICON = 0x10


@contextmanager
def reporting_failure(*, demo: bool = False) -> Iterator[None]:
    """Log an error on its way out, and show it unless someone reads standard error."""
    try:
        yield
    except Exception as error:
        _report(error, demo)
        raise


def _report(error: Exception, demo: bool) -> None:
    from chargemon.desktop.log import logging_to  # it would delay the first frame

    is_expected = isinstance(error, UserError)
    message = str(error) if is_expected else f"Unexpected {type(error).__name__}: {error}"
    with suppress(OSError, UserError), logging_to(path := log_file(demo=demo)):
        logging.getLogger(__name__).error("%s", message, exc_info=None if is_expected else error)
        if not is_expected:
            message += f"\nIf you report it, please attach {path}."
    if not _has_console():
        _show(message[:_LONGEST_SHOWN])


def _has_console() -> bool:
    """A desktop gives its programs no standard error, or one that leads to a file or a journal."""
    stream = sys.__stderr__
    return stream is not None and (
        stream.isatty() or stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    )


def _show(message: str) -> None:
    try:
        application = make_application(SYSTEM_LANGUAGE)
        from PySide6.QtCore import QTimer

        from chargemon.desktop.session import quitting_on_signals
        from chargemon.ui.monitor.problems import problem_box
    except (UserError, ImportError):
        _show_without_qt(message)
        return
    if application.platformName() != "offscreen":  # where nobody could close it
        box = problem_box()
        box.setText(message)
        box.finished.connect(lambda: application.exit())
        box.show()
        QTimer.singleShot(_SHOWN_MS, box.accept)  # a script that logs to a file gets the box too
        with quitting_on_signals():
            application.exec()


def _show_without_qt(message: str) -> None:
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, message, NAME, _WINDOWS_ERROR_ICON)
    elif sys.platform == "linux":
        import html

        from chargemon.desktop import bus

        with suppress(bus.BusError):
            bus.notify_before_exit(f"{NAME} cannot start", html.escape(message, quote=False))
