"""Shows notices as desktop notifications, and withdraws a fault's when the fault is gone."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import QObject, QTimer

from chargemon.desktop.bus import Notification
from chargemon.desktop.notices import LostChargerWatch, News, Notice, is_over
from chargemon.desktop.session import ResumeDetector
from chargemon.formats.notes import TEST_REASON_TEXT, TEST_REMEDY_TEXT
from chargemon.formats.phrases import BATTERY, STATE_TEXT, heading
from chargemon.history.cells import health_percent, is_worn
from chargemon.sources.interface import steady_seconds
from chargemon.tracking.capacity import Verdict
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation
from chargemon.ui.cell_status import name_of
from chargemon.ui.language import translate_status
from chargemon.ui.tray.notifier import Notifier

_POLL_MS = 1000


class NotificationManager(QObject):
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
        self._shown: dict[Hashable, Notice] = {}
        self._latest: dict[str | None, Situation] = {}
        self._losses = LostChargerWatch()
        self._loss_timer = QTimer(self, interval=_POLL_MS)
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
        self._shown[notice.subject] = notice
        self.notifier.show(notice.subject, words._replace(title=title))

    def follow(self, situation: Situation) -> None:
        self._latest[situation.port] = situation
        for subject, notice in list(self._shown.items()):
            if is_over(notice, situation):
                del self._shown[subject]
                self.notifier.withdraw(subject)
        self._losses.follow(situation, steady_seconds())
        if self._losses.is_waiting and not self._loss_timer.isActive():
            self._loss_timer.start()

    def close(self) -> None:
        """A fault would stay on the screen with nobody left to withdraw it."""
        self._loss_timer.stop()
        for subject, notice in self._shown.items():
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


class NoticeText(QObject):
    """Only a title holds the user's text, since a desktop may read the body as markup."""

    def of(self, notice: Notice) -> Notification:
        title, body = (
            self._of_cell(notice.news, notice.stay) if notice.stay else self._of_charger(notice)
        )
        return Notification(title, body, notice.news.is_fault)

    def _of_charger(self, notice: Notice) -> tuple[str, str]:
        match notice.news:
            case News.PLUGGED_IN:
                return self.tr("Charger plugged in"), self.tr("chargemon is watching it.")
            case News.UNPLUGGED:
                return self.tr("The charger was unplugged"), self.tr(
                    "It had not finished. Plug it in again to go on."
                )
            case News.SILENT:
                return self.tr("The charger does not answer"), self.tr(
                    "It had not finished, and may have stopped. Replug it to go on."
                )
        return self.tr("The charger has stopped"), self.tr(
            "A cell was the wrong way round for a moment, or its USB supply is too weak. "
            "Replug the charger, straight into the computer if you can."
        )

    def _of_cell(self, news: News, stay: Stay) -> tuple[str, str]:
        name = name_of(stay) or translate_status(BATTERY).format(number=stay.slot)
        state, test = translate_status(STATE_TEXT[stay.state]), stay.capacity_test
        match news:
            case News.REVERSED | News.BAD:
                place = heading(stay.slot, name_of(stay), translate_status)
                return f"{place}: {state}", self._fault_advice(news)
            case News.TEST_BEGUN:
                return self.tr("{cell}: capacity test begun").format(cell=name), self.tr(
                    "It takes hours, and does not count if the computer sleeps. "
                    "Open the window to keep it awake."
                )
            case News.TEST_COUNTED:
                advice = self.tr("Turn S{slot} off. The charger fills the cell again.")
                return f"{name}: {self._result(stay)}", advice.format(slot=stay.slot)
            case News.TEST_NOT_COUNTED:
                assert test
                assert test.reason
                title = self.tr("{cell}: this discharge does not count as a test")
                why = self.tr("That is because {reason}.")
                why = why.format(reason=translate_status(TEST_REASON_TEXT[test.reason]))
                remedy = translate_status(TEST_REMEDY_TEXT[test.reason]).format(slot=stay.slot)
                return title.format(cell=name), f"{why} {remedy}"
        if test and test.state is Verdict.COUNTED:
            advice = self.tr("Its test gave {result}. You can take it out.")
            return f"{name}: {state}", advice.format(result=self._result(stay))
        return f"{name}: {state}", self.tr("The cell is ready. You can take it out.")

    def _fault_advice(self, news: News) -> str:
        if news is News.REVERSED:
            return self.tr(
                "The cell is in the wrong way round, and both slots have stopped. "
                "Take it out, then replug the charger."
            )
        return self.tr(
            "This cell cannot be charged, and both slots have stopped. "
            "Take it out, then replug the charger."
        )

    def _result(self, stay: Stay) -> str:
        assert stay.capacity_test
        mah = stay.capacity_test.mah
        percent = health_percent(mah, stay.cell.rated_mah if stay.cell else None)
        if percent is None:
            return f"{mah:,.0f} mAh"
        if is_worn(percent):
            text = self.tr("{mah} mAh, {percent} % of its rating, worn")
        else:
            text = self.tr("{mah} mAh, {percent} % of its rating")
        return text.format(mah=f"{mah:,.0f}", percent=round(percent))
