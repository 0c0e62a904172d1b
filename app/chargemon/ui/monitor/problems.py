"""Logs and shows the errors that do not stop the monitor."""

import logging
import sys
import threading
import traceback
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from htcharger.support.terminal import tell

_REMEMBERED = 50
_MOST_SHOWN = 4
_LONGEST_SHOWN = 800


class Problems(QObject):
    """Each problem is logged and shown once, however often it recurs. Any thread may report."""

    _reported = Signal(str, str)

    def __init__(self, log_file: Path) -> None:
        super().__init__()
        self.log_file = log_file
        self._known: deque[object] = deque(maxlen=_REMEMBERED)
        self._waiting: list[tuple[str, str]] | None = []
        self._shown: deque[str] = deque(maxlen=_MOST_SHOWN)
        self._window: QWidget | None = None
        self.box: QMessageBox | None = None
        self._reported.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, message: str) -> None:
        if self._is_new(message):
            self._reported.emit(message, "")

    def tell(self, message: str) -> None:
        """Report the failure of what the user just asked for, even if it has failed before."""
        self._reported.emit(message, "")

    @contextmanager
    def showing(self, window: QWidget) -> Iterator[None]:
        """Log and show what was reported so far and what is to come, uncaught exceptions too."""
        from chargemon.desktop.log import logging_to  # it would delay the first frame

        self._window = window  # as the box's parent, it cannot cover the box when always on top
        with ExitStack() as log:
            try:
                log.enter_context(logging_to(self.log_file))
            except OSError as error:
                tell(f"cannot write the log file: {error}")
            waiting, self._waiting = self._waiting or [], None
            for problem in waiting:
                self._show(*problem)
            hooks = sys.excepthook, threading.excepthook
            sys.excepthook = self._report_exception
            threading.excepthook = lambda args: self._report_exception(*args[:3])
            try:
                yield
            finally:
                sys.excepthook, threading.excepthook = hooks
                self._waiting = []
                if self.box:
                    self.box.close()

    def _is_new(self, problem: object) -> bool:
        if problem in self._known:
            return False
        self._known.append(problem)
        return True

    def _report_exception(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        # The place tells errors apart, since their text may differ with every report.
        place = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(trace)]
        if self._is_new((kind, place)):
            if issubclass(kind, ImportError):  # much is loaded only when it is first needed
                text = self.tr(
                    "A part of chargemon cannot be loaded, and monitoring goes on.\n{error}\n"
                    "If chargemon was moved or upgraded, quit it and start it again."
                )
            else:
                text = self.tr(
                    "An unexpected error occurred, and monitoring goes on.\n{error}\n"
                    "If you report it, please attach {log}."
                )
            message = text.format(error=f"{kind.__name__}: {error}"[:300], log=self.log_file)
            self._reported.emit(message, "".join(traceback.format_exception(kind, error, trace)))

    def _show(self, message: str, details: str) -> None:
        if self._waiting is not None:
            self._waiting.append((message, details))
            return

        logging.getLogger(__name__).error("%s", details.rstrip() or message)
        tell(message)
        self.box = self.box or problem_box(self._window)
        if not self.box.isVisible():
            self._shown.clear()
        if message[:_LONGEST_SHOWN] not in self._shown:
            self._shown.append(message[:_LONGEST_SHOWN])
        self.box.setText("\n\n".join(self._shown))
        self.box.show()


def problem_box(parent: QWidget | None = None) -> QMessageBox:
    box = QMessageBox(
        QMessageBox.Icon.Warning, "chargemon", "", QMessageBox.StandardButton.Ok, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setModal(False)
    return box
