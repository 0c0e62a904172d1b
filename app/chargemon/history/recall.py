"""A tracker that knows what the history knows, for the verbs that do not write it."""

import math
from contextlib import suppress

from chargemon.history.charge import boot_id
from chargemon.history.database import file_stamp, history_file
from chargemon.history.earlier import earlier_charges
from chargemon.history.stays import StayRecords
from chargemon.history.store import Store
from chargemon.reading import Outage, Reading
from chargemon.tracking.earlier import EarlierCharge
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation, Tracker
from htcharger.errors import UserError

_LOOK_EVERY_S = 2.0
_LOCK_PATIENCE_S = 0.5


class HistoryTracker(Tracker):
    """It starts from the open records, and follows new charges and the names of cells.

    A missing or unusable history counts as empty. Reporting that is left to the recorder.
    """

    def __init__(self, mv_per_count: float) -> None:
        self._records = StayRecords()
        self._looked_s = -math.inf
        self._stamp: object = None
        stays: list[Stay] = []
        with suppress(UserError), Store(history_file(), _LOCK_PATIENCE_S) as store:
            stays = self._records.open_stays(store)
        super().__init__(mv_per_count, stays, boot_id() or "")

    def handle(self, event: Reading | Outage) -> list[Situation]:
        if isinstance(event, Reading) and abs(event.t_s - self._looked_s) >= _LOOK_EVERY_S:
            self._looked_s = event.t_s
            with suppress(UserError):
                self._follow_edits()
        return super().handle(event)

    def _follow_edits(self) -> None:
        if (stamp := (file_stamp(history_file()), [s.key for s in self.stays])) == self._stamp:
            return
        with Store(history_file(), _LOCK_PATIENCE_S) as store:
            self.earlier = earlier_charges(store)
            for edit in list(self._records.edits(store, self.stays)):
                edit.apply_to(self)
        self._records.keep_only(self.stays)
        self._stamp = stamp


def tracker_for(simulated: bool, mv_per_count: float, *, learns: bool = False) -> Tracker:
    """The demo and a replay have nothing to do with the user's cells, unless it `learns`."""
    if not simulated:
        return HistoryTracker(mv_per_count)
    tracker = Tracker(mv_per_count)
    tracker.earlier = read_earlier_charges() if learns else ()
    return tracker


def read_earlier_charges() -> list[EarlierCharge]:
    """This leaves the file as it is, even if it is an older release's. Raises UserError."""
    with Store(history_file(), read_only=True) as store:
        return earlier_charges(store)
