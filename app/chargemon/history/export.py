"""Records as JSON and CSV."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from chargemon.history.charge import Charge, Sample, volts
from chargemon.history.store import Store
from htcharger.errors import UsageError
from htcharger.support.atomic import open_atomically

FORMAT = 1
# Spreadsheets take these for a formula, a number, a truth value or a date.
_NOT_PLAIN_TEXT = re.compile(
    r"[\W\d]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d", re.I
)
# Where the list separator is a semicolon, each one in a label starts a new cell.
_FORMULA_AFTER_SEMICOLON = re.compile(r";(?=[\s\"]*[=+\-@])")


def charge_json(
    store: Store, charge: Charge, mv_per_count: float, now: datetime
) -> dict[str, object]:
    last_seen = charge.last_seen.time.isoformat(timespec="seconds")
    peak_count = charge.peak_count
    tests = store.measurements(charge.id) if charge.out_mah else []
    return {
        "id": charge.id,
        "label": charge.label,
        "port": charge.port,
        "slot": charge.slot,
        "size": charge.size,
        "outcome": charge.outcome_at(now),
        "started": charge.started.isoformat(timespec="seconds"),
        "ended": None if charge.in_slot else last_seen,
        "last_seen": last_seen,
        "duration_s": round(charge.duration_s, 1),
        "charging_s": round(charge.charging_s, 1),
        "discharging_s": round(charge.discharging_s, 1),
        "unwatched_s": round(charge.unwatched_s, 1),
        "end_at_s": None if charge.end_at_s is None else round(charge.end_at_s, 1),
        "peak_at_s": None if charge.peak_at_s is None else round(charge.peak_at_s, 1),
        "peak_count": peak_count,
        "peak_volts": None if peak_count is None else volts(peak_count, mv_per_count),
        "estimated_in_mah": round(charge.in_mah, 1),
        "estimated_out_mah": round(charge.out_mah, 1),
        "simulated": charge.is_virtual,
        "cell": charge.cell,
        "measured_mah": round(tests[-1].mah) if tests else None,
        "capacity_test": charge.test_state
        and {"state": charge.test_state, "reason": charge.test_reason},
    }


def curve_json(store: Store, charge: Charge, mv_per_count: float) -> list[dict[str, object]]:
    return [_sample_json(charge, sample, mv_per_count) for sample in store.curve(charge)]


def json_pieces(store: Store, charges: Sequence[Charge], mv_per_count: float) -> Iterator[str]:
    """One record at a time, so that years of them need no more memory than one."""
    now = datetime.now().astimezone()
    yield f'{{"format": {FORMAT}, "mv_per_count": {json.dumps(mv_per_count)}, "charges": ['
    for place, charge in enumerate(charges):
        record = charge_json(store, charge, mv_per_count, now)
        record["samples"] = curve_json(store, charge, mv_per_count)
        yield (", " if place else "") + json.dumps(record)
    yield "]}\n"


def csv_pieces(store: Store, charges: Sequence[Charge], mv_per_count: float) -> Iterator[str]:
    has_heading = False
    for charge in charges:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        about = {
            "id": charge.id,
            "slot": charge.slot,
            "size": charge.size,
            "label": as_spreadsheet_text(charge.label),
            "cell": as_spreadsheet_text(charge.cell or ""),
        }
        for sample in curve_json(store, charge, mv_per_count):
            row = {**sample, "after_gap": int(bool(sample["after_gap"])), **about}
            if not has_heading:
                writer.writerow(row)
                has_heading = True
            writer.writerow(row.values())
        yield text.getvalue()


def export(store: Store, charges: Sequence[Charge], path: Path, mv_per_count: float) -> None:
    """Write CSV or JSON, as the file's name says."""
    pieces = {".csv": csv_pieces, ".json": json_pieces}.get(path.suffix.lower())
    if pieces is None:
        raise UsageError(f"Cannot tell what to write to {path}. End its name in .csv or .json.")
    is_ascii = all(f"{charge.label}{charge.cell}".isascii() for charge in charges)
    with open_atomically(path) as file:
        if pieces is csv_pieces and not is_ascii:
            file.write(codecs.BOM_UTF8)  # or Excel would read the file in the system's code page
        file.writelines(piece.encode() for piece in pieces(store, charges, mv_per_count))


def as_spreadsheet_text(label: str) -> str:
    label = _FORMULA_AFTER_SEMICOLON.sub(";'", label)
    return f"'{label}" if _NOT_PLAIN_TEXT.match(label) else label


def _sample_json(charge: Charge, sample: Sample, mv_per_count: float) -> dict[str, object]:
    return {
        "t_s": sample.t_s,
        "volts": volts(sample.voltage_count, mv_per_count),
        "voltage_count": sample.voltage_count,
        "state": sample.state,
        "estimated_current_ma": sample.current_ma,
        "after_gap": sample.after_gap,
        "time": (charge.started + timedelta(seconds=sample.t_s)).isoformat(timespec="seconds"),
    }
