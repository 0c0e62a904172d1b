"""Turns one charger's packets into readings."""

import time
from collections.abc import Callable
from functools import lru_cache

from chargemon.reading import Reading, Trouble
from chargemon.sources.interface import Charger, ChargerError, Link, Packet, VirtualLink
from htcharger.protocol.report import REPORT_SIZE, decode

SILENCE_S = 2.0
# Just over a report's period, so that a healthy charger costs one wake-up a report.
_READ_S = 0.25
# Most reports repeat the one before.
_decode = lru_cache(maxsize=32)(decode)
_NO_REPEAT = b"", 0.0, 0.0


class Receiver:
    """Its readings have no estimates yet.

    Once a report has been repeated, a further repeat becomes a reading only after `repeat_s`.
    """

    def __init__(self, charger: Charger, simulated: bool, repeat_s: float = 0.0) -> None:
        self.charger = charger
        self.skipped = 0
        self._simulated = simulated
        self._repeat_s = repeat_s
        self._link: Link | None = None
        self._report = b""
        self._repeated = _NO_REPEAT
        """The last reading's report and its two times, if that reading was a repeat."""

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
        virtual = link if isinstance(link, VirtualLink) else None
        repeated, last_s, last_cell_s = self._repeated if link is self._link else _NO_REPEAT
        while not cancelled():
            packet = link.read(_READ_S)
            if packet and len(packet.data) == REPORT_SIZE:
                data, _, t_s = packet
                charger_t_s = virtual.charger_t_s(packet) if virtual else None
                cell_t_s = t_s if charger_t_s is None else charger_t_s
                since_s = max(t_s - last_s, cell_t_s - last_cell_s)
                if data != repeated or not 0 < since_s < self._repeat_s:
                    is_repeat = link is self._link and data == self._report
                    self._repeated = (data, t_s, cell_t_s) if is_repeat else _NO_REPEAT
                    self._link, self._report = link, data
                    return self._reading(packet, charger_t_s, mv_per_count)
                deadline = clock() + SILENCE_S
                continue
            if packet:
                self.skipped += 1
            elif virtual and virtual.may_pause:
                deadline = clock() + SILENCE_S
            if clock() >= deadline:
                raise self._silence(garbled=self.skipped > skipped_before)
        return None

    def _reading(self, packet: Packet, charger_t_s: float | None, mv_per_count: float) -> Reading:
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
            charger_t_s=charger_t_s,
        )

    def _silence(self, garbled: bool) -> ChargerError:
        what = f"only packets that are not {REPORT_SIZE} bytes long" if garbled else "no report"
        return ChargerError(
            f"{self.charger.source} sent {what} for {SILENCE_S:g} s. Replug the charger.",
            Trouble.SILENT,
        )
