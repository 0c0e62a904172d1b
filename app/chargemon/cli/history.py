"""List, edit, export, import, back up or restore the recorded charges."""

import argparse
import sys
from collections import Counter
from datetime import date
from pathlib import Path

from chargemon.cli.history_actions import (
    CHARGE_ID,
    ID_HELP,
    Actions,
    now,
    peak_text,
    print_charges,
    run_action,
)
from chargemon.cli.options import add_json_option, add_scale_option, chosen_mv_per_count, print_json
from chargemon.formats.notes import TEST_REASON_TEXT
from chargemon.history import export, importing
from chargemon.history.backup import back_up, is_backup, restore
from chargemon.history.cells import find_cell, health_percent, is_worn
from chargemon.history.charge import Charge
from chargemon.history.database import history_file
from chargemon.history.importing import Effect
from chargemon.history.stages import Kind, stages
from chargemon.history.store import Store
from chargemon.tracking.capacity import Verdict
from htcharger.errors import UsageError, UserError
from htcharger.support.durations import clock_time
from htcharger.support.progress import Progress

EXAMPLES = """
chargemon history list --cell A1 --since 2025-01-31
chargemon history show 12
chargemon history label 12 "Eneloop, set A"
chargemon history export 12 13 -o cells.csv
chargemon history import night.jsonl
chargemon history backup history-copy.sqlite3
chargemon history restore history-copy.sqlite3
"""

_IMPORT_TEXT = {
    Effect.ADDED: "Added charge {id}, with {time} of readings.",
    Effect.COMPLETED: "Filled in charge {id} with {time} of readings that it lacked.",
    Effect.KNOWN: "Left out charge {id}, since the history has all of it.",
    Effect.STILL_RECORDED: (
        "Left out charge {id}, since it is still being recorded. "
        "Import the file again once the cell is out."
    ),
}
_STAGE_NAMES = {Kind.CHARGE: "Charging", Kind.DISCHARGE: "Discharging", Kind.RECHARGE: "Recharging"}


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    add = actions.add
    listing = add("list", _list)
    listing.add_argument("--limit", type=CHARGE_ID, metavar="N", help="only the newest N")
    listing.add_argument("--cell", metavar="NAME", help="only those of this cell")
    listing.add_argument(
        "--label", metavar="TEXT", help="only those whose label contains this text"
    )
    for flag, side in (("--since", "later"), ("--until", "earlier")):
        meaning = f"only those started on this day or {side}, as in 2025-01-31"
        listing.add_argument(flag, type=_day, metavar="DAY", help=meaning)
    showing = add("show", _show)
    showing.add_argument("id", type=CHARGE_ID, metavar="ID", help=ID_HELP)
    labelling = add("label", _label)
    labelling.add_argument("id", type=CHARGE_ID, metavar="ID", help=ID_HELP)
    labelling.add_argument("text", nargs="+", metavar="TEXT", help='the label, or "" to remove it')
    exporting = add("export", _export)
    exporting.add_argument("ids", type=CHARGE_ID, nargs="*", metavar="ID", help=ID_HELP)
    exporting.add_argument("--all", action="store_true", help="every charge, oldest first")
    exporting.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="a .csv or .json file, or - to print CSV",
    )
    add("delete", _delete).add_argument(
        "ids", type=CHARGE_ID, nargs="+", metavar="ID", help=ID_HELP
    )
    reading = add("import", _import)
    reading.add_argument("file", type=Path, metavar="FILE", help="from 'chargemon watch --record'")
    add("backup", _backup).add_argument("file", type=Path, metavar="FILE", help="the file to write")
    restoring = actions.add_without_store("restore", _restore)
    restoring.add_argument("file", type=Path, metavar="FILE", help="the backup")
    for action in (listing, showing):
        add_json_option(action)
    for action in (listing, showing, exporting, reading):
        add_scale_option(action)


def run(args: argparse.Namespace) -> None:
    run_action(args)


def _list(store: Store, args: argparse.Namespace) -> None:
    """list the charges, newest first"""
    is_filtered = any(each is not None for each in (args.cell, args.label, args.since, args.until))
    if args.cell is None:
        charges = store.newest(None if is_filtered else args.limit)
    else:
        charges = store.of_cell(find_cell(store, args.cell).name)
    charges = [charge for charge in charges if _is_wanted(charge, args)][: args.limit]
    scale = chosen_mv_per_count(args)
    if args.json:
        print_json([export.charge_json(store, charge, scale, now()) for charge in charges])
    elif charges:
        print_charges(store, charges, scale)
    elif is_filtered:
        print("No charge matches.", file=sys.stderr)
    else:
        print("No charges yet. Run the monitor or 'chargemon record'.", file=sys.stderr)


def _is_wanted(charge: Charge, args: argparse.Namespace) -> bool:
    is_in_time = (args.since or date.min) <= charge.started.date() <= (args.until or date.max)
    return is_in_time and (args.label or "").casefold() in charge.label.casefold()


def _show(store: Store, args: argparse.Namespace) -> None:
    """show one charge"""
    charge, scale = store.charge(args.id), chosen_mv_per_count(args)
    if args.json:
        samples = export.curve_json(store, charge, scale)
        print_json(export.charge_json(store, charge, scale, now()) | {"samples": samples})
        return
    peak = "-"
    if charge.peak_at_s is not None:
        after = clock_time(charge.peak_at_s)
        peak = f"{peak_text(charge, scale)} V (count {charge.peak_count}) after {after}"
    place = f"{charge.size or 'Unknown size'} in slot {charge.slot} of {charge.port}"
    facts = {
        "Charge": charge.id,
        "Label": charge.label or "-",
        "Cell": f"{charge.cell}, {place}" if charge.cell else place,
        "Charger": "virtual" if charge.is_virtual else "hardware",
        "Outcome": charge.outcome_at(now()),
        "Started": charge.started.isoformat(" ", "seconds"),
        "Last seen" if charge.in_slot else "Ended": charge.last_seen.time.isoformat(" ", "seconds"),
        "In the slot": clock_time(charge.duration_s),
        "Not watched": clock_time(charge.unwatched_s),
        "Peak": peak,
    }
    lines = [*facts.items()]
    for kind, duration_s, mah in stages(store, charge):
        flow = f"an estimated {mah:.0f} mAh {'out' if kind is Kind.DISCHARGE else 'in'}"
        lines.append((_STAGE_NAMES[kind], f"{clock_time(duration_s)}, {flow}"))
    for name, value in [*lines, ("Capacity", _capacity_text(store, charge))]:
        print(f"{name:12} {value}")


def _capacity_text(store: Store, charge: Charge) -> str:
    if not (test := charge.capacity_test):
        return "not measured"
    if test.reason:
        return f"not counted, because {TEST_REASON_TEXT[test.reason]}"
    results = [f"{each.mah:.0f} mAh" for each in store.measurements(charge.id)]
    if test.state is Verdict.RUNNING:
        return ", then ".join([*results, f"a test is running, with {test.mah:.0f} mAh so far"])
    text = f"{', then '.join(results)}, by a discharge from full"
    rated_mah = find_cell(store, charge.cell).rated_mah if charge.cell else None
    if health := health_percent(test.mah, rated_mah):
        text += f": {health:.0f} % of its rating" + ", worn" * is_worn(health)
    return text


def _label(store: Store, args: argparse.Namespace) -> None:
    """set a charge's label"""
    store.set_label(args.id, " ".join(args.text))


def _export(store: Store, args: argparse.Namespace) -> None:
    """write charges and their curves as CSV or JSON"""
    if args.all == bool(args.ids):
        raise UsageError("Give either the IDs of the charges to export, or --all.")
    charges = store.newest()[::-1] if args.all else [*map(store.charge, dict.fromkeys(args.ids))]
    if args.output == "-":
        for piece in export.csv_pieces(store, charges, chosen_mv_per_count(args)):
            print(piece, end="")
    else:
        export.export(store, charges, Path(args.output), chosen_mv_per_count(args))


def _delete(store: Store, args: argparse.Namespace) -> None:
    """delete charges permanently"""
    store.delete(args.ids)


def _backup(store: Store, args: argparse.Namespace) -> None:
    """copy the whole history to a file, even while the monitor runs"""
    back_up(store, args.file)


def _restore(args: argparse.Namespace) -> None:
    """replace the history with a backup, and keep a copy of the old one"""
    charge_count, kept = restore(args.file)
    print(f"Charges restored: {charge_count}.")
    if kept:
        print(f"The history that was replaced is kept as {kept}.")


def _import(_: Store, args: argparse.Namespace) -> None:
    """add a recording's charges to the history, and fill gaps in known ones"""
    if is_backup(args.file):
        raise UserError(
            f"{args.file} is a backup, not a recording. "
            "To replace the history with it, use 'chargemon history restore'."
        )
    with Progress("Importing reports") as progress:
        played = importing.play(args.file, chosen_mv_per_count(args), progress.update)
    if not played:
        raise UserError(f"{args.file} shows no cell in any slot, so it holds no charge.")
    with Store(history_file(), create=True) as store:
        imported = importing.merge(played, store)
    for effect, charge_id, added_s in imported:
        print(_IMPORT_TEXT[effect].format(id=charge_id, time=clock_time(added_s)))
    counts = Counter(each.effect for each in imported)
    print(
        f"Charges added: {counts[Effect.ADDED]}. In the history already: {counts[Effect.KNOWN]}. "
        f"Filled in: {counts[Effect.COMPLETED]}."
    )


def _day(typed: str) -> date:
    try:
        return date.fromisoformat(typed)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write the day as 2025-01-31, not {typed!r}") from None
