"""Turns one charger's packets into readings."""

import time
from collections.abc import Callable
from functools import lru_cache

from chargemon.reading import Reading, Trouble
from chargemon.sources.estimating import Estimating, Recall
from chargemon.sources.interface import Charger, ChargerError, Link, Packet, VirtualLink
from htcharger.protocol.report import REPORT_SIZE, decode

SILENCE_S = 2.0
# Just over a report's period, so that a healthy charger costs one wake-up a report.
_READ_S = 0.25
# Most reports repeat the one before.
_decode = lru_cache(maxsize=32)(decode)


class Receiver:
    """Outlives its links, so that the estimate survives a reconnection.

    A report that repeats the last becomes a reading only if that one is `repeat_s` old.
    """

    def __init__(
        self, charger: Charger, simulated: bool, repeat_s: float = 0.0, recall: Recall | None = None
    ) -> None:
        self.charger = charger
        self.skipped = 0
        self._simulated = simulated
        self._repeat_s = repeat_s
        self._last: tuple[Link, Packet] | None = None
        self._estimating = Estimating(recall)

    def receive(
        self,
        link: Link,
        mv_per_count: float,
        cancelled: Callable[[], bool] = lambda: False,
        clock: Callable[[], float] = time.monotonic,
    ) -> Reading | None:
        """Wait for the next report. Returns None if cancelled; silence raises ChargerError."""
        deadline = clock() + SILENCE_S
        skipped_before = self.skipped
        while not cancelled():
            packet = link.read(_READ_S)
            if packet and self._is_early_repeat(link, packet):
                deadline = clock() + SILENCE_S
                continue
            if packet and len(packet.data) == REPORT_SIZE:
                self._last = link, packet
                return self._estimating.with_estimates(self._reading(link, packet, mv_per_count))
            if packet:
                self.skipped += 1
            elif isinstance(link, VirtualLink) and link.may_pause:
                deadline = clock() + SILENCE_S
            if clock() >= deadline:
                raise self._silence(garbled=self.skipped > skipped_before)
        return None

    def _reading(self, link: Link, packet: Packet, mv_per_count: float) -> Reading:
        return Reading(
            report=packet.data,
            slots=_decode(packet.data, mv_per_count),
            estimates=(None, None),
            time=packet.time,
            t_s=packet.t_s,
            source=self.charger.source,
            port=self.charger.port,
            simulated=self._simulated,
            skipped=self.skipped,
            charger_t_s=link.charger_t_s(packet) if isinstance(link, VirtualLink) else None,
        )

    def _is_early_repeat(self, link: Link, packet: Packet) -> bool:
        if self._last is None or self._last[0] is not link:
            return False
        last = self._last[1]
        return packet.data == last.data and 0 < packet.t_s - last.t_s < self._repeat_s

    def _silence(self, garbled: bool) -> ChargerError:
        what = f"only packets that are not {REPORT_SIZE} bytes long" if garbled else "no report"
        return ChargerError(
            f"{self.charger.source} sent {what} for {SILENCE_S:g} s. Replug the charger.",
            Trouble.SILENT,
        )
