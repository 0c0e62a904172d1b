"""Scores the estimate on measured charge logs, and derives the common curve from them.

    python -m tests.benchmarks.estimate_on_logs LOG.csv...

A log has the columns t_s,volts,amps and starts from empty. Its name starts with its set of
cells, as in aaa-eneloop-1.csv; a name that starts with "aaa" is an AAA cell. The errors are means
over the readings up to the voltage peak, with the volts in the report's steps.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chargemon.charge_curve import FRACTIONS, HEIGHT_EXPONENT, NIMH, Shape
from chargemon.estimate import Estimator
from htcharger.protocol.report import MV_PER_COUNT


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


def errors(log, shape=NIMH, joined_at=0.0):
    """Return the error in points of percent, and that of the time in % of the charge's length."""
    length_s = log.t_s[log.peak] - log.t_s[0]
    rows = slice(int(log.peak * joined_at), log.peak + 1)
    stepped = np.floor(log.volts * 1000 / MV_PER_COUNT) * MV_PER_COUNT / 1000
    estimator = Estimator(log.size, shape=shape)
    readings = np.array([log.t_s, stepped, log.amps]).T[rows].tolist()
    percent, remaining_s = np.array([estimator.update(*reading) for reading in readings]).T
    return (
        np.abs(percent - 100 * log.mah[rows] / log.mah[log.peak]).mean(),
        100 * np.abs(remaining_s - (log.t_s[log.peak] - log.t_s[rows])).mean() / length_s,
    )


def main(paths):
    logs = [read_log(path) for path in paths]
    print(derive_shape(logs))
    print(f"{'points / % of length':32}      shipped    without it  without set joined at 40%")
    table = []
    for log in logs:
        others = [other for other in logs if other is not log] or logs
        other_sets = [other for other in logs if other.cells != log.cells] or logs
        table.append(
            [
                *errors(log),
                *errors(log, derive_shape(others)),
                *errors(log, derive_shape(other_sets)),
                *errors(log, joined_at=0.4),
            ]
        )
        print(f"{log.name:32}", *(f"{value:6.1f}" for value in table[-1]))
    print(f"{'mean':32}", *(f"{value:6.1f}" for value in np.mean(table, axis=0)))


if __name__ == "__main__":
    main(sys.argv[1:])
