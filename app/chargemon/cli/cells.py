"""Name your cells, and see their capacity, their health and the best pairs.

To measure a cell, charge it until it is complete. Then turn on its slot's
switch (S1 or S2), and keep the monitor or 'chargemon record' running until the
cell is empty. The charger does not measure current, so the current is derived
from the voltage.
"""

import argparse
import sys
import unicodedata
from collections.abc import Sequence

from chargemon.cli.history_actions import (
    CHARGE_ID,
    ID_HELP,
    Actions,
    now,
    print_charges,
    run_action,
)
from chargemon.cli.options import add_json_option, add_scale_option, chosen_mv_per_count, print_json
from chargemon.history import cells
from chargemon.history.cells import Cell
from chargemon.history.export import charge_json
from chargemon.history.store import Store
from htcharger.protocol.report import Size
from htcharger.support.program import number_in

EXAMPLES = """
chargemon cells add A1 --rated-mah 1900
chargemon cells assign A1 12 15
chargemon cells show A1
chargemon cells pairs
"""

_HOW_TO_MEASURE = "To measure a cell, charge it, then turn S1 or S2 on and let it run empty."
_DERIVED = "* from a full discharge; the current is derived, not measured"


def configure(parser: argparse.ArgumentParser) -> None:
    add = Actions(parser).add
    listing, showing, adding = (
        add("list", _list),
        add("show", _show),
        add("add", _add, creates=True),
    )
    editing, removing, assigning = (
        add("edit", _edit),
        add("remove", _remove),
        add("assign", _assign),
    )
    unassigning, pairing = add("unassign", _unassign), add("pairs", _pairs)
    for action in (showing, adding, editing, removing, assigning):
        action.add_argument("name", metavar="NAME", help="the cell's name")
    for action in (assigning, unassigning):
        action.add_argument("ids", type=CHARGE_ID, nargs="+", metavar="ID", help=ID_HELP)
    for action in (adding, editing):
        rated = number_in(int, *cells.RATED_MAH_LIMITS)
        action.add_argument(
            "--rated-mah", type=rated, metavar="N", help="the capacity printed on the cell"
        )
        action.add_argument(
            "--size",
            type=str.upper,
            choices=[*map(str, Size)],
            help="default: the size that the charger reported",
        )
    editing.add_argument("--name", dest="new_name", metavar="NAME", help="a new name")
    for action in (listing, showing, pairing):
        add_json_option(action)
    add_scale_option(showing)


def run(args: argparse.Namespace) -> None:
    run_action(args)


def _list(store: Store, args: argparse.Namespace) -> None:
    """list the cells, with their capacity and health"""
    found = cells.all_cells(store)
    if args.json:
        print_json([_cell_json(cell) for cell in found])
    elif found:
        _print_cells(found)
    else:
        print("No cells yet. Name one: chargemon cells add NAME", file=sys.stderr)


def _show(store: Store, args: argparse.Namespace) -> None:
    """show one cell, with its measurements and charges"""
    cell, scale = cells.find_cell(store, args.name), chosen_mv_per_count(args)
    charges = store.of_cell(cell.name)
    if args.json:
        records = [charge_json(store, charge, scale, now()) for charge in charges]
        print_json(_cell_json(cell) | {"charges": records})
        return
    _print_cells([cell])
    if cell.tests:
        print(f"\n{'Measured':10}  {'mAh':>5}  {'Health':>6}  {'Charge':>6}")
    for test in cell.tests:
        health = _figure(cell.health_at(test), " %")
        print(f"{test.time:%Y-%m-%d}  {test.mah:5.0f}  {health:>6}  {test.charge_id:6}")
    if charges:
        print()
        print_charges(store, charges, scale)


def _add(store: Store, args: argparse.Namespace) -> None:
    """name a new cell"""
    cells.save_cell(store, Cell(args.name, args.size and Size(args.size), args.rated_mah))


def _edit(store: Store, args: argparse.Namespace) -> None:
    """change a cell's name, size or rating"""
    old = cells.find_cell(store, args.name)
    name = old.name if args.new_name is None else args.new_name
    size = Size(args.size) if args.size else old.size
    cells.save_cell(store, Cell(name, size, args.rated_mah or old.rated_mah), old.name)


def _remove(store: Store, args: argparse.Namespace) -> None:
    """delete a cell, but keep its charges"""
    cells.remove_cell(store, args.name)


def _assign(store: Store, args: argparse.Namespace) -> None:
    """assign charges to a cell"""
    cells.assign(store, args.name, args.ids)


def _unassign(store: Store, args: argparse.Namespace) -> None:
    """remove the cell's name from charges"""
    cells.assign(store, None, args.ids)


def _pairs(store: Store, args: argparse.Namespace) -> None:
    """list the best-matched pairs of measured cells"""
    pairs = cells.best_pairs(cells.all_cells(store))
    if args.json:
        print_json(
            [
                {
                    "cells": [one.name, two.name],
                    "size": one.size,
                    "measured_mah": [_rounded(one.measured_mah), _rounded(two.measured_mah)],
                    "difference_percent": round(percent, 1),
                }
                for one, two, percent in pairs
            ]
        )
        return
    for one, two, percent in pairs:
        both = (
            f"{one.name} ({one.measured_mah:.0f} mAh) and {two.name} ({two.measured_mah:.0f} mAh)"
        )
        print(f"{one.size or '-':3}  {percent:4.1f} % apart  {both}")
    if not pairs:
        lack = f"No two measured cells of one size are within {cells.WIDEST_PAIR_PERCENT} %."
        print(lack, _HOW_TO_MEASURE, file=sys.stderr)


def _print_cells(found: Sequence[Cell]) -> None:
    width = max(map(_width, ["Name", *(cell.name for cell in found)]))

    def print_row(name: str, *figures: object) -> None:
        row = "  {:4}  {:>7}  {:>9}  {:>13}  {:>6}  {}".format(*figures)
        print(name + " " * (width - _width(name)) + row.rstrip())

    print_row("Name", "Size", "Charges", "Rated mAh", "Measured mAh*", "Health", "")
    for cell in found:
        capacities = _figure(cell.rated_mah), _figure(cell.measured_mah)
        health = _figure(cell.health_percent, " %"), "worn" * cell.is_worn
        print_row(cell.name, cell.size or "-", cell.charge_count, *capacities, *health)
    print(_DERIVED)
    if not all(cell.tests for cell in found):
        print(_HOW_TO_MEASURE)


def _cell_json(cell: Cell) -> dict[str, object]:
    return {
        "name": cell.name,
        "size": cell.size,
        "rated_mah": cell.rated_mah,
        "measured_mah": _rounded(cell.measured_mah),
        "health_percent": _rounded(cell.health_percent),
        "worn": cell.is_worn,
        "charge_count": cell.charge_count,
        "measurements": [
            {"time": time.isoformat(timespec="seconds"), "mah": round(mah), "charge": charge_id}
            for time, mah, charge_id in cell.tests
        ],
    }


def _width(text: str) -> int:
    """A Chinese character takes two columns."""
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)


def _rounded(value: float | None) -> int | None:
    return None if value is None else round(value)


def _figure(value: float | None, unit: str = "") -> str:
    return "-" if value is None else f"{value:.0f}{unit}"
