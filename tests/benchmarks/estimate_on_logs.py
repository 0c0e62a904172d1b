"""Scores the estimate on measured charge logs, and derives the common curve from them.

    python -m tests.benchmarks.estimate_on_logs LOG.csv...
    python -m tests.benchmarks.estimate_on_logs              (simulated cells instead)

A log has the columns t_s,volts,amps and starts from empty. Its name starts with its set of
cells, as in aaa-eneloop-1.csv; a name that starts with "aaa" is an AAA cell. The errors are means
over the readings up to the voltage peak, with the volts in the report's steps.
"""

import sys
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chargemon.estimate import Estimator
from chargemon.estimate.charge_curve import FRACTIONS, HEIGHT_EXPONENT, NIMH, Shape
from htcharger.protocol.report import MV_PER_COUNT
from tests.support.charges import estimate_errors


class Log(NamedTuple):
    name: str
    t_s: np.ndarray
    volts: np.ndarray
    amps: np.ndarray

    @property
    def size(self):
        return "AAA" if self.name.startswith("aaa") else "AA"

    @property
    def cells(self):
        return self.name.split("-")[:2]

    @property
    def peak(self):
        return int(np.argmax(self.volts))

    @property
    def mah(self):
        return np.cumsum(np.diff(self.t_s, prepend=self.t_s[0]) * self.amps) / 3.6


def read_log(path):
    return Log(Path(path).stem, *np.loadtxt(path, delimiter=",", skiprows=1).T)


def derive_shape(logs):
    """Split each curve at the straight line through its plateau, and average the two parts."""
    grid = np.array(FRACTIONS)
    bases, rises, heights = [], [], []
    for log in logs:
        fraction = log.mah / log.mah[log.peak]
        nearest = np.abs(fraction - np.minimum(grid, fraction[-1])[:, None]) < 0.004
        volts = np.array([log.volts[near].mean() for near in nearest])
        plateau = (fraction > 0.35) & (fraction < 0.6)
        line = np.polyval(np.polyfit(fraction[plateau], log.volts[plateau], 1), np.minimum(grid, 1))
        height = (volts - line)[FRACTIONS.index(1.0)]
        bases.append(np.where(grid < 0.5, volts, line))
        rises.append(np.where(grid <= 0.5, 0, (volts - line) / height))
        heights.append(height / (log.amps.mean() * 1000 / log.mah[log.peak]) ** HEIGHT_EXPONENT)
    return Shape(
        tuple(np.median(bases, axis=0).round(4).tolist()),
        tuple(np.median(rises, axis=0).round(3).tolist()),
        round(float(np.median(heights)), 3),
    )


def errors(log, shape=NIMH, joined_at=0.0, scale=1.0, offset_volts=0.0, noise_volts=0.0):
    """Return the error in points of percent, and that of the time in % of the charge's length.

    `scale` multiplies the current, and so the cell's capacity.
    """
    length_s = log.t_s[log.peak] - log.t_s[0]
    rows = slice(int(log.peak * joined_at), log.peak + 1)
    volts = log.volts + np.random.default_rng(1).normal(offset_volts, noise_volts, len(log.volts))
    stepped = np.floor(volts * 1000 / MV_PER_COUNT) * MV_PER_COUNT / 1000
    estimator = Estimator(log.size, shape=shape)
    readings = np.array([log.t_s, stepped, log.amps * scale]).T[rows].tolist()
    percent, remaining_s = np.array([estimator.update(*reading) for reading in readings]).T
    return (
        np.abs(percent - 100 * log.mah[rows] / log.mah[log.peak]).mean(),
        100 * np.abs(remaining_s - (log.t_s[log.peak] - log.t_s[rows])).mean() / length_s,
    )


ALTERATIONS = {
    "unaltered": {},
    "5 mV of noise": {"noise_volts": 0.005},
    "20 mV lower": {"offset_volts": -0.02},
    "50 mV higher": {"offset_volts": 0.05},
    "first seen at 40 %": {"joined_at": 0.4},
    **{f"capacity × {scale}": {"scale": scale} for scale in (0.6, 0.8, 1.2, 1.4)},
}


def print_row(name, values):
    print(f"{name:32}", *(f"{value:6.1f}" for value in values), flush=True)


def score_logs(logs):
    print(derive_shape(logs))
    print("\nPoints, and % of the length")
    table = [errors(log) for log in logs]
    for log, row in zip(logs, table, strict=True):
        print_row(log.name, row)
    print_row("mean", np.mean(table, axis=0))
    print("\nMeans, each log on a curve derived from the other sets of cells")
    shapes = [
        derive_shape([each for each in logs if each.cells != log.cells] or logs) for log in logs
    ]
    for name, alteration in ALTERATIONS.items():
        table = [errors(log, shape, **alteration) for log, shape in zip(logs, shapes, strict=True)]
        print_row(name, np.mean(table, axis=0))


def score_simulated_cells():
    print("Points, and % of the length, from 0, 30 and 60 % of charge")
    for kind, capacities in {"nimh-aa": (1300, 2000, 2600), "nimh-aaa": (600, 800, 1000)}.items():
        for mah, (count, ma) in product(capacities, ((1, 500), (2, 250))):
            rows = [estimate_errors(*[(kind, start_pct, mah)] * count) for start_pct in (0, 30, 60)]
            print_row(f"{kind} {mah} mAh at {ma} mA", np.ravel(rows))


if __name__ == "__main__":
    if paths := sys.argv[1:]:
        score_logs([read_log(path) for path in paths])
    else:
        score_simulated_cells()
