"""Readings from one charger, for scripts and tests."""

from typing import Self

from chargemon.reading import Reading, Trouble
from chargemon.sources.interface import ChargerError, Link, Source
from chargemon.sources.parse import parse_source
from chargemon.sources.receiver import Receiver
from chargemon.tracking.estimates import Recall
from chargemon.tracking.tracker import Tracker
from htcharger.protocol.report import MV_PER_COUNT, MV_PER_COUNT_LIMITS
from htcharger.support.tables import about, check_number


class ReadingStream:
    """An iterator of readings, and a context manager that closes the charger."""

    _link: Link | None = None

    def __init__(
        self,
        source: Source,
        mv_per_count: float,
        recall: Recall | None = None,
        *,
        tracker: Tracker | None = None,
    ) -> None:
        with about("mv_per_count"):
            self._mv_per_count = check_number(mv_per_count, MV_PER_COUNT_LIMITS)
        charger = source.find()[0]
        self._receiver = Receiver(charger, source.simulated)
        self._tracker = tracker or Tracker(self._mv_per_count, recall=recall)
        self._link = source.open(charger)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Reading:
        try:
            if self._link and (reading := self._receiver.receive(self._link, self._mv_per_count)):
                self._tracker.handle(reading)
                return self._tracker.with_estimates(reading)
        except ChargerError as error:
            if error.trouble is not Trouble.ENDED:
                raise
        raise StopIteration

    def close(self) -> None:
        if self._link:
            self._link.close()
            self._link = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()


def open_charger(
    source: str | Source = "hid", *, mv_per_count: float = MV_PER_COUNT
) -> ReadingStream:
    """Open the first charger of a source, named as for --source, and yield its readings.

    Raises ChargerError if there is none, if it goes away, or if it is silent for two seconds.
    Iteration ends where a replay ends.
    """
    return ReadingStream(parse_source(source) if isinstance(source, str) else source, mv_per_count)
