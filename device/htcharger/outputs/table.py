"""The CSV file: a row for each slot in each frame."""

import csv
import io
from collections.abc import Callable

from htcharger.outputs.frames import Frame
from htcharger.scenarios.words import describe_value

COLUMNS = ("t_s", "slot", "state", "volts", "current_ma", "charge_pct", "temp_c", "reason", "led")


class CsvTable:
    """Hands each frame's rows to `write` as they come, and keeps none."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self._has_header = False

    def add(self, frame: Frame) -> None:
        text = io.StringIO()
        rows = csv.writer(text, lineterminator="\n")
        if not self._has_header:
            rows.writerow([*COLUMNS, *frame.outputs])
            self._has_header = True
        outputs = [describe_value(value) for value in frame.outputs.values()]
        for slot, mean_ma in zip(frame.slots, frame.mean_currents_ma, strict=True):
            figures = [
                _fixed(slot.volts, 4),
                _fixed(mean_ma, 2),
                _fixed(slot.charge_pct, 2),
                _fixed(slot.temp_c, 2),
            ]
            time = f"{frame.t_s:.15g}"
            rows.writerow([time, slot.slot, slot.state, *figures, slot.reason, frame.led, *outputs])
        self._write(text.getvalue().encode())


def _fixed(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:z.{decimals}f}"
