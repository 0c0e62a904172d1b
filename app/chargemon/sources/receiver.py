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


class Receiver:
    """Its readings have no estimates yet.

    Once a report has been repeated, a further repeat becomes a reading only after `repeat_s`.
    """

    def __init__(self, charger: Charger, simulated: bool, repeat_s: float = 0.0) -> None:
        self.charger = charger
        self.skipped = 0
        self._simulated = simulated
        self._repeat_s = repeat_s
        self._last: tuple[Link, Reading] | None = None
        self._was_repeated = False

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
            if packet and len(packet.data) == REPORT_SIZE:
                if reading := self._reading(link, packet, mv_per_count):
                    return reading
                deadline = clock() + SILENCE_S
                continue
            if packet:
                self.skipped += 1
            elif isinstance(link, VirtualLink) and link.may_pause:
                deadline = clock() + SILENCE_S
            if clock() >= deadline:
                raise self._silence(garbled=self.skipped > skipped_before)
        return None

    def _reading(self, link: Link, packet: Packet, mv_per_count: float) -> Reading | None:
        """None for a repeat that comes too early to be of interest."""
        charger_t_s = link.charger_t_s(packet) if isinstance(link, VirtualLink) else None
        last = self._last[1] if self._last and self._last[0] is link else None
        is_repeat = last is not None and packet.data == last.report
        if last and is_repeat and self._was_repeated:
            cell_t_s = packet.t_s if charger_t_s is None else charger_t_s
            if 0 < max(packet.t_s - last.t_s, cell_t_s - last.cell_t_s) < self._repeat_s:
                return None
        reading = Reading(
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
        self._last, self._was_repeated = (link, reading), is_repeat
        return reading

    def _silence(self, garbled: bool) -> ChargerError:
        what = f"only packets that are not {REPORT_SIZE} bytes long" if garbled else "no report"
        return ChargerError(
            f"{self.charger.source} sent {what} for {SILENCE_S:g} s. Replug the charger.",
            Trouble.SILENT,
        )
