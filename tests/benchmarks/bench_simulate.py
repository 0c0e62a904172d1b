"""How long a simulation takes, and how its cost grows with its length.

Each time is the least CPU time of five runs, which alternate with the runs that it is compared
with. In the week, both slots get a new cell every twelve hours. The short run is a tenth as
long, and each is a separate process.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tomlkit

from htcharger import VirtualCharger
from tests.benchmarks.figure import Figure
from tests.support.commands import VCHARGER

CHARGE_S = 10 * 3600
STEP_S = 5
WEEK_H = 168
# A child's peak memory starts from its parent's size, so a small parent has to launch it.
LAUNCHER = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss, usage.ru_utime + usage.ru_stime)
sys.exit(bool(status))
"""


def our_charge(step_s):
    """The cells are large enough for both slots to work the whole time."""
    with VirtualCharger(port=None) as charger:
        for slot in (1, 2):
            charger.insert(slot, "nimh-aa", charge_pct=0, capacity_mah=2800)
        for _ in range(CHARGE_S // step_s):
            charger.advance(step_s)
        assert [slot.state for slot in charger.status().slots] == ["charging"] * 2


def thevenin_charge(thevenin):
    """One cell with one RC pair, heat and hysteresis, stepped by its quickest interface."""
    model = thevenin.Prediction(
        {
            "num_RC_pairs": 1,
            "soc0": 0.0,
            "capacity": 2.8,
            "ce": 1.0,
            "gamma": 15.0,
            "mass": 0.027,
            "isothermal": False,
            "Cp": 1200.0,
            "T_inf": 298.0,
            "h_therm": 20.0,
            "A_therm": 0.0027,
            "ocv": lambda soc: 1.2 + 0.2 * soc,
            "M_hyst": lambda soc: 0.03,
            "R0": lambda soc, kelvin: 0.05,
            "R1": lambda soc, kelvin: 0.1,
            "C1": lambda soc, kelvin: 250.0,
        }
    )
    state = thevenin.TransientState(soc=0.0, T_cell=298.0, hyst=0.0, eta_j=[0.0])
    for _ in range(CHARGE_S // STEP_S):
        state = model.take_step(state, -0.25, STEP_S)
    assert 0.85 < state.soc < 0.95


def cpu_s(work, argument):
    began = time.process_time()
    work(argument)
    return time.process_time() - began


def events(hours):
    for hour in range(0, int(hours), 12):
        for slot in (1, 2):
            if hour:
                yield {"at": f"{hour}h", "do": "remove", "slot": slot}
            yield {"at": f"{hour}h", "do": "insert", "slot": slot, "cell": "nimh-aa"}


def megabytes_and_seconds(hours, *options):
    with tempfile.TemporaryDirectory() as folder:
        scenario = {"format": 1, "duration": f"{hours}h", "event": list(events(hours))}
        Path(folder, "s.toml").write_text(tomlkit.dumps(scenario))
        command = [sys.executable, "-c", LAUNCHER, *VCHARGER, "simulate", "s.toml", *options]
        rss, seconds = map(float, subprocess.check_output(command, cwd=folder).split())
    return rss * (1 if sys.platform == "darwin" else 1024) / 1e6, seconds


def measure():
    import thevenin

    runs = (our_charge, CHARGE_S), (our_charge, STEP_S), (thevenin_charge, thevenin)
    turns = [[cpu_s(*run) for run in runs] for _ in range(5)]
    ours, stepped, theirs = map(min, zip(*turns, strict=True))
    name = "Ten hours, two slots"
    yield Figure(name, ours, "s", at_most=1)
    beside = f"thevenin {thevenin.__version__}, one cell in 5 s steps: {theirs:.2f} s"
    yield Figure(f"{name}: speed", theirs / ours, "× thevenin", at_least=10, beside=beside)
    yield Figure(f"{name}, advanced 5 s at a call", stepped / ours, "× one call", at_most=1.5)
    _, command_s = megabytes_and_seconds(10, "--json")
    yield Figure("`simulate --json`, ten hours, with Python's start", command_s, "s", at_most=1)

    (tenth_mb, tenth_s), (week_mb, week_s) = (
        megabytes_and_seconds(hours, "--csv", "s.csv", "--plot", "s.svg")
        for hours in (WEEK_H / 10, WEEK_H)
    )
    name = "`simulate --csv --plot`, a week"
    beside = f"{week_mb:.1f} MB; the short run: {tenth_mb:.1f} MB"
    yield Figure(
        f"{name}: memory", week_mb / tenth_mb, "× the short run", at_most=1.1, beside=beside
    )
    beside = f"{week_s:.1f} s; the short run: {tenth_s:.2f} s"
    yield Figure(
        f"{name}: CPU time", week_s / tenth_s, "× the short run", at_most=12, beside=beside
    )
