"""The beat: the real time between two reports. The server and the simulation's clock share it."""

import time

from htcharger.protocol.report import REPORT_PERIOD_S

BEAT_LIMITS_S = (0.001, 1.0)
"""The system's timers count in milliseconds."""


def next_beat_s(offset_s: float = 0.0, beat_s: float = REPORT_PERIOD_S) -> float:
    """When the next beat falls on `time.monotonic`. A fixed grid neither drifts nor bunches up."""
    # Windows's clock can stand exactly on a beat, which rounding must not make the next one.
    now_s = time.monotonic() + 1e-6
    return now_s + beat_s - (now_s - offset_s) % beat_s
