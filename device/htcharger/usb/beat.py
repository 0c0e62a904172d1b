"""The 0.2 s beat of real time that the USB server and the simulation's clock share."""

import time

from htcharger.protocol.report import REPORT_PERIOD_S


def next_beat_s(offset_s: float = 0.0) -> float:
    """When the next beat falls on `time.monotonic`. A fixed grid neither drifts nor bunches up."""
    now_s = time.monotonic()
    return now_s + REPORT_PERIOD_S - (now_s - offset_s) % REPORT_PERIOD_S
