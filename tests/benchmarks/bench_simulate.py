"""`vcharger simulate` with its timeline, CSV file and plot, for a week and for a tenth of one.

Both slots get a new cell every twelve hours. Each run is a process of its own, and its peak
resident memory and CPU time come from the kernel when it ends.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import tomli_w

from tests.benchmarks.figure import Figure
from tests.support.commands import VCHARGER

WEEK_H = 168


def events(hours):
    for hour in range(0, int(hours), 12):
        for slot in (1, 2):
            if hour:
                yield {"at": f"{hour}h", "do": "remove", "slot": slot}
            yield {"at": f"{hour}h", "do": "insert", "slot": slot, "cell": "nimh-aa"}


def megabytes_and_seconds(hours):
    with tempfile.TemporaryDirectory() as folder:
        scenario = {"format": 1, "duration": f"{hours}h", "event": list(events(hours))}
        Path(folder, "s.toml").write_text(tomli_w.dumps(scenario))
        command = [*VCHARGER, "simulate", "s.toml", "--csv", "s.csv", "--plot", "s.svg"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
    rss_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return rss_bytes / 1e6, usage.ru_utime + usage.ru_stime


def measure():
    (tenth_mb, tenth_s), (week_mb, week_s) = map(megabytes_and_seconds, (WEEK_H / 10, WEEK_H))
    name = "`simulate --csv --plot`, a week"
    beside = f"{week_mb:.1f} MB; a tenth: {tenth_mb:.1f} MB"
    yield Figure(f"{name}: memory", week_mb / tenth_mb, "× a tenth", at_most=1.1, beside=beside)
    yield Figure(f"{name}: CPU time", week_s, "s", beside=f"a tenth: {tenth_s:.1f} s")
