"""Runs simulated cells at a steady current, as the measured ones were, or in the USB charger."""

import numpy as np

from htcharger.boards.ht82a620r.board import Ht82a620r
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS

STEP_S = 5
HEALTHY_MAH = {"nimh-aa": (800, 2800), "nimh-aaa": (500, 1100)}


def trace(cell, amps, seconds):
    """Times and volts. A charge is read with the current off, and a discharge under its load."""
    times = np.arange(STEP_S, seconds + STEP_S, STEP_S)
    volts = []
    for _ in times:
        cell.run(amps, STEP_S)
        volts.append(cell.volts(min(amps, 0)))
    return times, np.array(volts)


def charge_curve(kind, capacity_mah, amps, share=1.4):
    """From empty, until this share of the capacity has gone in."""
    return trace(Cell(KINDS[kind], 0, capacity_mah), amps, share * capacity_mah * 3.6 / amps)


def discharge_curve(kind, capacity_mah, amps):
    """From full, until the capacity has come out."""
    return trace(Cell(KINDS[kind], 100, capacity_mah), -amps, capacity_mah * 3.6 / amps)


def peak_s(times, volts):
    """The middle of the highest readings, since a meter's steps make a peak flat."""
    return float(np.mean(times[volts == volts.max()]))


def rms_mv(volts, other_volts):
    return 1000 * float(np.sqrt(np.mean(np.subtract(volts, other_volts) ** 2)))


def charge_to_the_end(cells, apart_s=0, seed=1, **overrides):
    """Put the cells into the USB charger this far apart, and return their slots once it stops."""
    board = Ht82a620r(overrides, seed)
    for slot, cell in enumerate(cells, start=1):
        board.advance_to(apart_s * (slot - 1))
        board.insert(slot, cell)
    board.advance_to(board.t_s + 1)
    while board.led() == "on":
        board.advance_to(board.t_s + 600)
    return board.slots()[: len(cells)]
