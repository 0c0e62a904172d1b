"""List, show, label, export or delete the charges that the monitor has recorded."""

import argparse
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from chargemon.cli.options import add_json_option, add_scale_option, chosen_mv_per_count, print_json
from chargemon.history import export
from chargemon.history.backup import back_up
from chargemon.history.charge import Charge, volts
from chargemon.history.database import history_file
from chargemon.history.store import Store
from htcharger.support.durations import clock_time, hours_and_minutes
from htcharger.support.program import number_in

EXAMPLES = """
chargemon history list --limit 10
chargemon history show 12
chargemon history label 12 "Eneloop, set A"
chargemon history export 12 13 -o cells.csv
chargemon history delete 12
"""

_ID = number_in(int, 1, 10**15)
_ROW = "{:>5}  {:16}  {:>4}  {:4}  {:11}  {:>8}  {:>6}  {:>7}  {:>8}  {}"


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", title="actions", required=True)

    def add(name: str, act: Callable[[Store, argparse.Namespace], None]) -> argparse.ArgumentParser:
        action: argparse.ArgumentParser
        action = actions.add_parser(name, help=act.__doc__, description=act.__doc__)
        action.set_defaults(act=act)
        return action

    listing = add("list", _list)
    listing.add_argument("--limit", type=_ID, metavar="N", help="only the newest N")
    showing = add("show", _show)
    showing.add_argument("id", type=_ID, metavar="ID")
    labelling = add("label", _label)
    labelling.add_argument("id", type=_ID, metavar="ID")
    labelling.add_argument("text", nargs="+", metavar="TEXT", help='"" removes the label')
    exporting = add("export", _export)
    exporting.add_argument("ids", type=_ID, nargs="+", metavar="ID")
    exporting.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="a name that ends in .csv or .json; - prints CSV",
    )
    add("delete", _delete).add_argument("ids", type=_ID, nargs="+", metavar="ID")
    add("backup", _backup).add_argument("file", type=Path, metavar="FILE")
    for action in (listing, showing):
        add_json_option(action)
    for action in (listing, showing, exporting):
        add_scale_option(action)


def run(args: argparse.Namespace) -> None:
    with Store(history_file()) as store:
        args.act(store, args)


def _list(store: Store, args: argparse.Namespace) -> None:
    """list the charges, newest first"""
    charges, scale, now = store.newest(args.limit), chosen_mv_per_count(args), _now()
    if args.json:
        print_json([export.charge_json(charge, scale, now) for charge in charges])
        return
    if not charges:
        print("No charges yet. They are recorded while the monitor runs.", file=sys.stderr)
        return
    head = ("ID", "Started", "Slot", "Size", "Outcome", "Charging", "Peak V", "mAh in*", "mAh out*")
    print(_ROW.format(*head, "Label"))
    for charge in charges:
        row = _ROW.format(
            charge.id,
            charge.started.isoformat(" ")[:16],
            charge.slot,
            charge.size or "-",
            charge.outcome_at(now),
            hours_and_minutes(charge.charging_s),
            _peak(charge, scale),
            round(charge.in_mah),
            round(charge.out_mah),
            " ".join(filter(None, [charge.label, "(simulated)" * charge.simulated])),
        )
        print(row.rstrip())
    print("* estimated: the charger does not report its current")


def _show(store: Store, args: argparse.Namespace) -> None:
    """show one charge"""
    charge, scale = store.charge(args.id), chosen_mv_per_count(args)
    if args.json:
        samples = export.curve_json(store, charge, scale)
        print_json(export.charge_json(charge, scale, _now()) | {"samples": samples})
        return
    peak = "-"
    if charge.peak_at_s is not None:
        after = clock_time(charge.peak_at_s)
        peak = f"{_peak(charge, scale)} V (count {charge.peak_count}) after {after}"
    facts = {
        "Charge": charge.id,
        "Label": charge.label or "-",
        "Cell": f"{charge.size or 'Unknown size'} in slot {charge.slot} of {charge.port}",
        "Charger": "simulated" if charge.simulated else "hardware",
        "Outcome": charge.outcome_at(_now()),
        "Started": charge.started.isoformat(" ", "seconds"),
        "Last seen" if charge.in_slot else "Ended": charge.last_seen.time.isoformat(" ", "seconds"),
        "In the slot": clock_time(charge.duration_s),
        "Charging": f"{clock_time(charge.charging_s)}, an estimated {charge.in_mah:.0f} mAh in",
        "Discharging": f"{clock_time(charge.discharging_s)}, "
        f"an estimated {charge.out_mah:.0f} mAh out",
        "Not watched": clock_time(charge.unwatched_s),
        "Peak": peak,
    }
    for name, value in facts.items():
        print(f"{name:12} {value}")


def _label(store: Store, args: argparse.Namespace) -> None:
    """name the cell of a charge"""
    store.set_label(args.id, " ".join(args.text))


def _export(store: Store, args: argparse.Namespace) -> None:
    """write charges and their curves as CSV or JSON"""
    charges = [store.charge(charge_id) for charge_id in dict.fromkeys(args.ids)]
    if args.output == "-":
        print(export.as_csv(store, charges, chosen_mv_per_count(args)), end="")
    else:
        export.export(store, charges, Path(args.output), chosen_mv_per_count(args))


def _delete(store: Store, args: argparse.Namespace) -> None:
    """delete charges for good"""
    store.delete(args.ids)


def _backup(store: Store, args: argparse.Namespace) -> None:
    """copy the whole history to a file, also while the monitor runs"""
    back_up(store, args.file)


def _peak(charge: Charge, mv_per_count: float) -> str:
    return "-" if charge.peak_count is None else f"{volts(charge.peak_count, mv_per_count):.3f}"


def _now() -> datetime:
    return datetime.now().astimezone()
