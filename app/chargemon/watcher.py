"""Watches every charger of a source for as long as it runs, through unplugs and silences."""

import logging
import threading
from collections.abc import Callable
from contextlib import closing

from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.interface import Charger, ChargerError, Source
from chargemon.sources.receiver import Receiver
from chargemon.tracking.estimates import Recall
from chargemon.tracking.tracker import Tracker
from htcharger.protocol.report import MV_PER_COUNT

RETRY_S = 0.5
_STOP_WAIT_S = 3.0

log = logging.getLogger(__name__)


class Watcher:
    """One thread looks for chargers, and each charger found gets a thread that reads it.

    `on_event` is called from those threads, one call at a time, and hears of an outage only when
    it changes. With `repeat_s`, it hears of an unchanged report only that often. With `recall`,
    each estimate starts from what is known of its cell. A caller that has its own tracker asks for
    no `estimates`.
    """

    def __init__(
        self,
        source: Source,
        on_event: Callable[[Reading | Outage], object],
        mv_per_count: float = MV_PER_COUNT,
        *,
        retry_s: float = RETRY_S,
        repeat_s: float = 0.0,
        recall: Recall | None = None,
        estimates: bool = True,
    ) -> None:
        self.mv_per_count = mv_per_count
        self._source = source
        self._on_event = on_event
        self._retry_s = retry_s
        self._repeat_s = repeat_s
        self._tracker = Tracker(mv_per_count, recall=recall) if estimates else None
        self._stopping = threading.Event()
        self._look_again = threading.Event()
        self._finder = threading.Thread(target=self._keep_finding, name="finder", daemon=True)
        self._readers: dict[str, threading.Thread] = {}
        self._receivers: dict[str, Receiver] = {}
        self._outages: dict[str | None, Outage] = {}
        self._telling = threading.Lock()
        self._reconnections = 0

    def start(self) -> None:
        self._finder.start()

    def stop(self) -> None:
        """Close every charger. A thread stuck in a connection attempt is left to time out."""
        self._stopping.set()
        self._look_again.set()
        if self._finder.is_alive():
            self._finder.join(_STOP_WAIT_S)
        for reader in list(self._readers.values()):
            reader.join(_STOP_WAIT_S)

    def reconnect(self) -> None:
        """Reopen every charger: after a suspend, a handle may stay silent for good."""
        self._reconnections += 1

    def _keep_finding(self) -> None:
        while not self._stopping.is_set():
            self._look_again.clear()
            self._find()
            # While all is well, look less often.
            if not self._readers or self._look_again.wait(3 * self._retry_s):
                self._stopping.wait(self._retry_s)

    def _find(self) -> None:
        self._readers = {port: one for port, one in self._readers.items() if one.is_alive()}
        failure: Exception | None = None
        try:
            found = {charger.port: charger for charger in self._source.find()}
            self._outages.pop(None, None)
        except Exception as error:
            found, failure = {}, error
        for port in self._receivers.keys() - found.keys() - self._readers.keys():
            if not self._is_down(port, Trouble.NO_CHARGER, Trouble.ENDED):
                self._tell_outage(port, ChargerError(f"The charger on port {port} is gone."))
        if failure and not self._readers:
            self._tell_outage(None, failure)
        for port, charger in found.items():
            if port not in self._readers and not self._is_down(port, Trouble.ENDED):
                self._start_reader(charger)

    def _is_down(self, port: str, *troubles: Trouble) -> bool:
        outage = self._outages.get(port)
        return outage is not None and outage.trouble in troubles

    def _start_reader(self, charger: Charger) -> None:
        if charger.port not in self._receivers:
            self._receivers[charger.port] = Receiver(
                charger, self._source.simulated, self._repeat_s
            )
        receiver = self._receivers[charger.port]
        receiver.charger = charger  # its device node may have changed
        reader = threading.Thread(target=self._read, args=[receiver], name="reader", daemon=True)
        reader.start()
        self._readers[charger.port] = reader

    def _read(self, receiver: Receiver) -> None:
        reconnections = self._reconnections

        def cancelled() -> bool:
            return self._stopping.is_set() or reconnections != self._reconnections

        try:
            with closing(self._source.open(receiver.charger)) as link:
                while reading := receiver.receive(link, self.mv_per_count, cancelled):
                    self._outages.pop(reading.port, None)
                    self._tell(reading)
        except Exception as error:
            self._tell_outage(receiver.charger.port, error)
        self._look_again.set()

    def _tell_outage(self, port: str | None, error: Exception) -> None:
        if isinstance(error, ChargerError):
            outage, surprise = Outage(port, error.trouble, str(error)), None
        else:
            outage, surprise = Outage(port, Trouble.NO_CHARGER, f"Unexpected {error!r}."), error
        if self._outages.get(port) != outage:
            self._outages[port] = outage
            log.log(logging.ERROR if surprise else logging.INFO, outage.message, exc_info=surprise)
            self._tell(outage)

    def _tell(self, event: Reading | Outage) -> None:
        with self._telling:
            if self._stopping.is_set():
                return
            try:
                if self._tracker:
                    self._tracker.mv_per_count = self.mv_per_count
                    self._tracker.handle(event)
                    if isinstance(event, Reading):
                        event = self._tracker.with_estimates(event)
                self._on_event(event)
            except Exception:
                log.exception("Handling a report failed.")
