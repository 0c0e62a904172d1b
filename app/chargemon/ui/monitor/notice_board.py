"""Turns notices into notifications, and takes one back when what it says is over."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import QObject, QTimer

from chargemon.desktop.notices import LossWatch, Notice, is_over
from chargemon.desktop.session import ResumeDetector
from chargemon.sources.interface import steady_seconds
from chargemon.tracking.tracker import Situation
from chargemon.ui.tray.notice_text import NoticeText
from chargemon.ui.tray.notifier import Notifier

_LOOK_EVERY_MS = 1000


class NoticeBoard(QObject):
    """`name_of` gives a port's name, and `is_wanted` says whether the user wants a notice."""

    def __init__(
        self,
        resume_detector: ResumeDetector,
        name_of: Callable[[str], str],
        is_wanted: Callable[[Notice], bool],
    ) -> None:
        super().__init__()
        self.notifier = Notifier()
        self._resume_detector = resume_detector
        self._name_of = name_of
        self._is_wanted = is_wanted
        self._standing: dict[Hashable, Notice] = {}
        self._latest: dict[str | None, Situation] = {}
        self._losses = LossWatch()
        self._loss_timer = QTimer(self, interval=_LOOK_EVERY_MS)
        self._loss_timer.timeout.connect(self._tell_losses)
        resume_detector.resumed.connect(self._resumed)

    def tell(self, notice: Notice) -> None:
        latest = self._latest.get(notice.port)
        if not self._is_wanted(notice) or (latest and is_over(notice, latest)):
            return
        words = NoticeText().of(notice)
        title = " · ".join(filter(None, (self._name_of(notice.port), words.title)))
        if notice.simulated:
            title = self.tr("{title} (simulated)").format(title=title)
        self._standing[notice.subject] = notice
        self.notifier.show(notice.subject, words._replace(title=title))

    def follow(self, situation: Situation) -> None:
        self._latest[situation.port] = situation
        for subject, notice in list(self._standing.items()):
            if is_over(notice, situation):
                del self._standing[subject]
                self.notifier.withdraw(subject)
        self._losses.follow(situation, steady_seconds())
        if self._losses.is_waiting and not self._loss_timer.isActive():
            self._loss_timer.start()

    def close(self) -> None:
        """A fault would stay on the screen with nobody left to withdraw it."""
        self._loss_timer.stop()
        for subject, notice in self._standing.items():
            if notice.news.is_fault:
                self.notifier.withdraw(subject)
        self.notifier.close()

    def _resumed(self) -> None:
        self._losses.resumed(steady_seconds())

    def _tell_losses(self) -> None:
        self._resume_detector.check()  # after a sleep, this timer may be the first to fire
        for notice in self._losses.notices(steady_seconds()):
            self.tell(notice)
        if not self._losses.is_waiting:
            self._loss_timer.stop()
