"""Reports by name, and chargers that a test plugs in and fills by hand."""

import time
from datetime import UTC, datetime, timedelta

from chargemon.reading import Reading
from chargemon.sources.interface import Charger, ChargerError, Packet
from htcharger.protocol.report import REPORT_PERIOD_S, decode

SLOT_HEX = {
    "empty": "00000000",
    "charging": "16448573",
    "discharging": "093c0000",
    "draining": "0a470000",  # the cell of "complete", as its discharge begins
    "complete": "82490000",
    "reversed": "40000000",
    "bad": "224f0000",
    "stopped": "02400000",
}
_BEGAN = datetime(2026, 1, 1, tzinfo=UTC)


def report(first, second="empty"):
    return bytes.fromhex(SLOT_HEX[first] + SLOT_HEX[second])


def reading(first, second="empty", *, t_s=0.0, port="1-1", estimates=(None, None)):
    data = report(first, second)
    return Reading(data, decode(data), estimates, _BEGAN, t_s, f"hid:{port}", port, False)


class HandSource:
    """Its chargers' time runs at twenty times the clock's. A report of None is silence."""

    def __init__(self, simulated=False):
        self.simulated = simulated
        self.reports = {}
        self.refusal = None
        self.opens = 0
        self.t_s = 0.0

    def plug(self, first, second="empty", *, port="1-1"):
        self.reports[port] = report(first, second)

    def unplug(self, port="1-1"):
        del self.reports[port]

    def find(self):
        if found := [Charger(port, f"hid:{port}") for port in list(self.reports)]:
            return found
        raise ChargerError("No charger is plugged in.")

    def open(self, charger):
        if self.refusal:
            raise self.refusal
        self.opens += 1
        return _HandLink(self, charger.port)


class _HandLink:
    def __init__(self, source, port):
        self._source = source
        self._port = port

    def read(self, timeout_s):
        time.sleep(REPORT_PERIOD_S / 20)
        try:
            data = self._source.reports[self._port]
        except KeyError:
            raise ChargerError("The charger was unplugged.") from None
        t_s = self._source.t_s = self._source.t_s + REPORT_PERIOD_S
        return data and Packet(data, _BEGAN + timedelta(seconds=t_s), t_s)

    def close(self):
        pass
