"""Records as JSON and CSV."""

import csv
import io
import json
import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

from chargemon.history.charge import Charge, Sample, volts
from chargemon.history.store import Store
from htcharger.errors import UsageError
from htcharger.support.atomic import write_atomically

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
        "simulated": charge.simulated,
        "cell": charge.cell,
        "measured_mah": round(tests[-1].mah) if tests else None,
    }


def curve_json(store: Store, charge: Charge, mv_per_count: float) -> list[dict[str, object]]:
    return [_sample_json(charge, sample, mv_per_count) for sample in store.curve(charge)]


def as_json(store: Store, charges: Sequence[Charge], mv_per_count: float) -> str:
    now = datetime.now().astimezone()
    records = [
        charge_json(store, charge, mv_per_count, now)
        | {"samples": curve_json(store, charge, mv_per_count)}
        for charge in charges
    ]
    return json.dumps({"format": FORMAT, "mv_per_count": mv_per_count, "charges": records}) + "\n"


def as_csv(store: Store, charges: Sequence[Charge], mv_per_count: float) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for charge in charges:
        about = {"id": charge.id, "slot": charge.slot, "size": charge.size}
        label = as_spreadsheet_text(charge.label)
        for sample in curve_json(store, charge, mv_per_count):
            row = {**sample, "after_gap": int(bool(sample["after_gap"])), **about, "label": label}
            if not text.tell():
                writer.writerow(row)
            writer.writerow(row.values())
    return text.getvalue()


def export(store: Store, charges: Sequence[Charge], path: Path, mv_per_count: float) -> None:
    """Write CSV or JSON, as the file's name says."""
    formatter = {".csv": as_csv, ".json": as_json}.get(path.suffix.lower())
    if formatter is None:
        raise UsageError(f"Cannot tell what to write to {path}. End its name in .csv or .json.")
    text = formatter(store, charges, mv_per_count)
    # Without a byte-order mark Excel reads the file in the system's code page.
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))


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
