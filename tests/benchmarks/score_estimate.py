"""Scores the estimate as users meet it: python -m tests.benchmarks.score_estimate [LOG.csv...]

Each charge is played through `chargemon watch --json`, from the empty slot before it. A log has the
columns t_s,volts,amps, with the volts read while the current is off. It is slowed so that the same
charge goes in at 500 mA, ends where `vcharger detect` stops it, and counts as part-charged if its
name says "partial" or "topup". With no logs, simulated cells are scored, alone and in pairs.
"""

import argparse
import json
import os
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from chargemon.formats.as_json import reading_json
from chargemon.history.database import history_file
from chargemon.reading import CellPast
from chargemon.tracking.tracker import Tracker
from htcharger import Size, State, VirtualCharger
from htcharger.protocol.report import MV_PER_COUNT, SlotFields, decode, encode
from htcharger.scenarios.scenario import Scenario
from tests.support.charges import reading_of
from tests.support.commands import chargemon, vcharger

CELLS = [("nimh-aa", 1700), ("nimh-aa", 2000), ("nimh-aa", 2450), ("nimh-aaa", 800)]
KEYS = ("percent", "remaining_s", "remaining_low_s", "remaining_high_s")
COLUMNS = (
    *("points", "time, %", "last half hour, min", "in range, %", "width, %", "first, %"),
    *("rise, min", "least in range, %"),
)
EMPTY = bytes(8)


class Charge(NamedTuple):
    times_s: np.ndarray
    reports: list[bytes]
    true_pct: np.ndarray
    is_part_charged: bool

    def rows(self):
        return [(0.0, EMPTY), *zip(self.times_s + 1, self.reports, strict=True)]

    def rows_until_removed(self):
        last = decode(self.reports[-1])[0]
        complete = encode(SlotFields(State.COMPLETE, last.size, last.voltage_count), SlotFields())
        after = enumerate([complete] * 20 + [EMPTY] * 20, start=2)
        return self.rows() + [(self.times_s[-1] + step, report) for step, report in after]


def recording(folder, day, rows):
    began, file = datetime(2025, 3, 1, tzinfo=UTC) + timedelta(days=day), Path(folder, f"{day}")
    lines = [
        {"t_s": t_s, "time": (began + timedelta(seconds=t_s)).isoformat(), "report": report.hex()}
        for t_s, report in rows
    ]
    file.write_text("\n".join(map(json.dumps, [{"chargemon_recording": 1}, *lines])))
    return file


def watched(rows, earlier):
    with TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")})
        assert Path(home) in history_file().parents, "the user's history must stay out of it"
        for day, charge in enumerate(earlier):
            chargemon("history", "import", recording(home, day, charge.rows_until_removed()))
        source = f"replay:{recording(home, len(earlier), rows)}"
        said = chargemon("watch", "--json", "--source", source, "--speed", 1e6, "--use-history")
    return map(json.loads, said.stdout.splitlines())


def tracked(rows, capacity_mah):
    """A replay's cell has no name, so a known capacity goes to the tracker that `watch` runs."""
    tracker = Tracker(recall=lambda *_: CellPast(capacity_mah=capacity_mah))
    for reading in (reading_of(*row) for row in rows):
        tracker.handle(reading)
        yield reading_json(tracker.with_estimates(reading))


def score(charge, earlier, args):
    start = np.searchsorted(charge.times_s, args.join * charge.times_s[-1])
    rows = charge.rows()[start + 1 if args.join else 0 :]
    said = tracked(rows, args.capacity) if args.capacity else watched(rows, earlier)
    estimates = [each["estimates"][0] for each in said][0 if args.join else 1 :]
    percent, shown_s, low_s, high_s = np.array(
        [[each[key] for key in KEYS] for each in estimates]
    ).T
    left_s = charge.times_s[-1] - charge.times_s[start:]
    error_s, length_s = abs(shown_s - left_s), left_s[0]
    return (
        abs(percent - charge.true_pct[start:]).mean(),
        100 * error_s.mean() / length_s,
        error_s[left_s <= 1800].mean() / 60,
        100 * ((low_s <= left_s) & (left_s <= high_s)).mean(),
        100 * (high_s - low_s).mean() / length_s,
        100 * shown_s[0] / length_s,
        (shown_s - np.minimum.accumulate(shown_s)).max() / 60,
    )


def measured(log, reference_volts):
    """The firmware's limits are counts, so it judges the volts as its own ADC reads them."""
    table = np.loadtxt(log, delimiter=",", skiprows=1) * [1, 5 / reference_volts, 1]
    with TemporaryDirectory() as folder:
        file = Path(folder, "log.csv")
        np.savetxt(file, table, "%.4f", ",", header="t_s,volts,amps", comments="")
        # Left to guess, it would take the raised volts for ones read under current, and lower them.
        end_s = json.loads(vcharger("detect", file, "--json", "--read", "off").stdout)["t_s"]
    times_s, volts, amps = table[table[:, 0] <= end_s].T
    times_s = (times_s - times_s[0]) * np.median(amps) / 0.5
    size = Size.AAA if log.name.startswith("aaa") else Size.AA
    counts = (volts * 1000 / MV_PER_COUNT).astype(int).tolist()
    reports = [encode(SlotFields(State.CHARGING, size, count), SlotFields()) for count in counts]
    is_part_charged = "partial" in log.name or "topup" in log.name
    true_pct = times_s * (np.nan if is_part_charged else 100 / times_s[-1])
    return Charge(times_s, reports, true_pct, is_part_charged)


def simulated(cell, start_pct, slots, reference_volts):
    rows, scenario = [], Scenario(parameters={"reference_volts": reference_volts})
    with VirtualCharger(scenario, port=None) as charger:
        for slot in slots:
            charger.insert(slot, cell[0], charge_pct=start_pct, capacity_mah=cell[1])
        while (status := charger.status()).slots[0].state == State.CHARGING:
            rows.append((status.t_s, status.report, status.slots[0].charge_pct))
            charger.advance(5)
    times_s, reports, true_pct = zip(*rows, strict=True)
    return Charge(np.array(times_s) - times_s[0], list(reports), np.array(true_pct), start_pct > 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("logs", nargs="*", type=Path, metavar="LOG.csv")
    add("--reference", type=float, default=5.0, metavar="VOLTS", help="the ADC's true reference")
    add("--join", type=float, default=0.0, metavar="SHARE", help="of each charge, which is missed")
    known = parser.add_mutually_exclusive_group().add_argument
    known("--learn", action="store_true", help="the other logs are in the history")
    known("--after", nargs="+", type=Path, default=[], metavar="LOG.csv", help="these are in it")
    known("--capacity", type=float, metavar="MAH", help="of the logs' cell")
    args = parser.parse_args()
    logs = [measured(log, args.reference) for log in args.logs]
    before = [measured(log, args.reference) for log in args.after]
    cases = product(CELLS, (0, 30, 60), [(1,), (2, 1)])
    groups = defaultdict(list)
    for charge in logs or (simulated(*case, args.reference) for case in cases):
        earlier = [other for other in logs if other is not charge] if args.learn else before
        group = "part-charged" if charge.is_part_charged else "from empty"
        groups[group].append(score(charge, earlier, args))
    print("start", "charges", *COLUMNS, sep=" | ")
    for group, rows in groups.items():
        least = round(np.min(rows, axis=0)[3], 1)
        print(group, len(rows), *np.mean(rows, axis=0).round(1), least, sep=" | ")


if __name__ == "__main__":
    main()
