"""Scores the estimate as users meet it: python -m tests.benchmarks.score_estimate [LOG.csv...]

Each charge is played through `chargemon watch --json`, from the empty slot before it. A log has the
columns t_s,volts,amps. It is slowed so that the same charge goes in at 500 mA, ends where `vcharger
detect` stops it, and counts as part-charged if its name says "partial" or "topup". With no logs,
simulated cells are scored, alone and in pairs.

The history knows no cell of a replay. So `--capacity MAH` runs the loop that `watch` runs, and
gives it that figure in the history's place.
"""

import argparse
import json
from collections import defaultdict
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from chargemon.follow import follow
from chargemon.formats.as_json import reading_json
from chargemon.reading import CellPast, Reading
from chargemon.sources.replay import ReplaySource
from htcharger import Size, State, VirtualCharger
from htcharger.protocol.report import MV_PER_COUNT, SlotFields, encode
from tests.support.commands import chargemon, vcharger

CELLS = [("nimh-aa", 1700), ("nimh-aa", 2000), ("nimh-aa", 2450), ("nimh-aaa", 800)]
KEYS = ("percent", "remaining_s", "remaining_low_s", "remaining_high_s")
COLUMNS = ("points", "time, %", "last half hour, min", "in range, %", "width, %")


def watched(file, capacity_mah):
    if capacity_mah:
        past = CellPast(capacity_mah=capacity_mah)
        events = follow(ReplaySource(file, 1e6), MV_PER_COUNT, recall=lambda *_: past)
        return [reading_json(each) for each in events if isinstance(each, Reading)]
    said = chargemon("watch", "--json", "--source", f"replay:{file}", "--speed", 1e6).stdout
    return [json.loads(line) for line in said.splitlines()]


def shown(times_s, reports, capacity_mah):
    time = datetime.now(UTC).isoformat()
    rows = [(times_s[0] - 1, bytes(8)), *zip(times_s, reports, strict=True)]
    lines = [{"t_s": t_s, "time": time, "report": report.hex()} for t_s, report in rows]
    with TemporaryDirectory() as folder:
        file = Path(folder, "charge.jsonl")
        file.write_text("\n".join(map(json.dumps, [{"chargemon_recording": 1}, *lines])))
        estimates = [each["estimates"][0] for each in watched(file, capacity_mah)[1:]]
    return np.array([[each[key] for key in KEYS] for each in estimates], float).T


def score(times_s, reports, true_pct, capacity_mah=None):
    percent, remaining_s, low_s, high_s = shown(times_s, reports, capacity_mah)
    left_s = times_s[-1] - times_s
    error_s, length_s = abs(remaining_s - left_s), left_s[0]
    return (
        abs(percent - true_pct).mean(),
        100 * error_s.mean() / length_s,
        error_s[left_s <= 1800].mean() / 60,
        100 * ((low_s <= left_s) & (left_s <= high_s)).mean(),
        100 * (high_s - low_s).mean() / length_s,
    )


def measured(log, capacity_mah):
    table = np.loadtxt(log, delimiter=",", skiprows=1)
    end_s = json.loads(vcharger("detect", log, "--json").stdout)["t_s"]
    times_s, volts, amps = table[table[:, 0] <= end_s].T
    times_s = times_s * np.median(amps) / 0.5
    size = Size.AAA if log.name.startswith("aaa") else Size.AA
    counts = (volts * 1000 / MV_PER_COUNT).astype(int).tolist()
    reports = [encode(SlotFields(State.CHARGING, size, count), SlotFields()) for count in counts]
    if "partial" in log.name or "topup" in log.name:
        return "part-charged", score(times_s, reports, np.nan, capacity_mah)
    return "from empty", score(times_s, reports, 100 * times_s / times_s[-1], capacity_mah)


def simulated(cell, start_pct, slots):
    rows, charger = [], VirtualCharger(port=None)
    for slot in slots:
        charger.insert(slot, cell[0], charge_pct=start_pct, capacity_mah=cell[1])
    while (status := charger.status()).slots[0].state == State.CHARGING:
        rows.append((status.t_s, status.report, status.slots[0].charge_pct))
        charger.advance(5)
    times_s, reports, true_pct = zip(*rows, strict=True)
    figures = score(np.array(times_s), reports, np.array(true_pct))
    return "part-charged" if start_pct else "from empty", figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="*", type=Path, metavar="LOG.csv")
    parser.add_argument("--capacity", type=float, metavar="MAH", help="of the logs' cell")
    args = parser.parse_args()
    cases = product(CELLS, (0, 30, 60), [(1,), (2, 1)])
    scores = [measured(log, args.capacity) for log in args.logs]
    groups = defaultdict(list)
    for group, figures in scores or (simulated(*case) for case in cases):
        groups[group].append(figures)
    print("start", "charges", *COLUMNS, sep=" | ")
    for group, rows in groups.items():
        print(group, len(rows), *np.mean(rows, axis=0).round(1), sep=" | ")


if __name__ == "__main__":
    main()
