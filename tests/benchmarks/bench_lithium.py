"""Each Li-ion kind runs beside PyBaMM's Doyle-Fuller-Newman model of the cell it was fitted to.

The reference is at 25 °C. Its capacity is what it gives at C/50 from 4.2 V down to 3.0 V. Both get
the same current, from full down to 3.0 V or from empty up to 4.2 V. The error is the root mean
square of the difference at equal times.
"""

import os

import numpy as np

from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS
from tests.benchmarks.figure import Figure
from tests.support.cells import rms_mv

MOST_MV = 60
# PyBaMM's parameters, the rates in the fit, and rates left out of it. A discharge is negative.
REFERENCES = {
    "li-ion": ("Chen2020", (-0.5, -1, -2, 0.5, 1), (-0.2, -1.5, 0.3)),
    "li-ion-power": ("Ecker2015", (-0.5, -1, -2, -4, 0.5, 1), (-0.2, -3, 0.3)),
}


def reference(name, rate):
    """Times and volts."""
    os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"
    import pybamm

    verb, start, end = ("Charge", "3.0", "4.2") if rate > 0 else ("Discharge", "4.2", "3.0")
    step = f"{verb} at {abs(rate):.6f}C for 60 hours or until {end} V"
    solution = pybamm.Simulation(
        pybamm.lithium_ion.DFN(),
        parameter_values=pybamm.ParameterValues(name),
        experiment=pybamm.Experiment([step], period="10 seconds"),
    ).solve(initial_soc=f"{start} V")
    return solution.t, solution["Voltage [V]"].entries


def capacity_share(name):
    """Of the nominal capacity, by which PyBaMM counts a rate."""
    return reference(name, -1 / 50)[0][-1] / 3600 / 50


def model_volts(kind, rate, times):
    cell = Cell(KINDS[kind], 0 if rate > 0 else 100)
    amps, volts = rate * cell.capacity_mah / 1000, []
    for seconds in np.diff(times, prepend=0):
        cell.run(amps, seconds)
        volts.append(cell.volts(amps))
    return volts


def measure():
    for kind, (name, fitted, left_out) in REFERENCES.items():
        share = capacity_share(name)
        for rate in (*fitted, *left_out):
            times, volts = reference(name, rate * share)
            run = f"{'charge' if rate > 0 else 'discharge'} at {abs(rate):g}C"
            role = "in the fit" if rate in fitted else "left out of the fit"
            error_mv = rms_mv(model_volts(kind, rate, times), volts)
            yield Figure(f"`{kind}`, {run}", error_mv, "mV", MOST_MV, beside=f"{name}, {role}")
