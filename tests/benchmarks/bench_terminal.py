"""The wall time of whole commands. Each is the median of 41 runs, which alternate with runs of bare
Python.
"""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from chargemon.folders import settings_file
from tests.benchmarks.figure import Figure

REPORT = "16448573093c0000"
DECODE = [Path(sys.executable).with_name("chargemon"), "decode"]


def milliseconds(command, text=""):
    began = time.perf_counter()
    subprocess.run(command, input=text, text=True, capture_output=True, check=True)
    return (time.perf_counter() - began) * 1000


def start_up(name):
    commands = [sys.executable, "-c", "pass"], [*DECODE, REPORT, "--json"]
    turns = [[milliseconds(command) for command in commands] for _ in range(41)]
    bare, ours = map(statistics.median, zip(*turns, strict=True))
    beside = f"{ours:.0f} ms; bare Python {bare:.0f} ms"
    return Figure(name, ours / bare, "× bare Python", at_most=5, beside=beside)


def measure():
    yield start_up("`chargemon decode`")
    settings_file().parent.mkdir(parents=True, exist_ok=True)
    settings_file().write_text("format = 1\nmv_per_count = 4.9\n")
    yield start_up("`chargemon decode`, with saved settings")
    few, many = (milliseconds([*DECODE, "-"], f"{REPORT}\n" * lines) for lines in (10**4, 10**5))
    yield Figure("`decode -`, 100,000 reports", many, "ms", beside=f"10,000 reports: {few:,.0f} ms")
