"""What `history` and `cells` share: actions on the store, and the table of charges."""

import argparse
from collections.abc import Callable, Iterable
from datetime import datetime

from chargemon.history.charge import Charge, volts
from chargemon.history.database import history_file
from chargemon.history.stages import Kind, latest_mah, stages
from chargemon.history.store import Store
from chargemon.tracking.capacity import Verdict
from htcharger.support.durations import hours_and_minutes
from htcharger.support.program import number_in

CHARGE_ID = number_in(int, 1, 10**15)
ID_HELP = "a charge's number, from 'chargemon history list'"
Action = Callable[[Store, argparse.Namespace], None]
_ROW = "{:>5}  {:16}  {:>4}  {:4}  {:11}  {:>8}  {:>6}  {:>7}  {:>10}  {:>9}  {:>11}  {}"


class Actions:
    """Each action's docstring is its help. Only one with `creates` makes the history file."""

    def __init__(self, parser: argparse.ArgumentParser) -> None:
        self._parsers = parser.add_subparsers(metavar="ACTION", title="actions", required=True)

    def add(self, name: str, act: Action, *, creates: bool = False) -> argparse.ArgumentParser:
        parser = self._parser(name, act.__doc__)
        parser.set_defaults(act=act, creates=creates)
        return parser

    def add_without_store(
        self, name: str, run: Callable[[argparse.Namespace], None]
    ) -> argparse.ArgumentParser:
        """For an action that must work when the history does not open."""
        parser = self._parser(name, run.__doc__)
        parser.set_defaults(run=run)
        return parser

    def _parser(self, name: str, summary: str | None) -> argparse.ArgumentParser:
        parser: argparse.ArgumentParser
        parser = self._parsers.add_parser(name, help=summary, description=summary)
        return parser


def run_action(args: argparse.Namespace) -> None:
    with Store(history_file(), create=args.creates) as store:
        args.act(store, args)


def print_charges(store: Store, charges: Iterable[Charge], mv_per_count: float) -> None:
    head = ("ID", "Started", "Slot", "Size", "Outcome", "Charging", "Peak V")
    print(_ROW.format(*head, "Charge*", "Discharge*", "Recharge*", "Capacity*", "[Cell] Label"))
    for charge in charges:
        mah = latest_mah(stages(store, charge))
        remarks = [
            charge.cell and f"[{charge.cell}]",
            charge.label,
            "(virtual)" * charge.is_virtual,
        ]
        row = _ROW.format(
            charge.id,
            charge.started.isoformat(" ")[:16],
            charge.slot,
            charge.size or "-",
            charge.outcome_at(now()),
            hours_and_minutes(charge.charging_s),
            peak_text(charge, mv_per_count),
            *(round(mah[kind]) if kind in mah else "-" for kind in Kind),
            _test_result(charge),
            " ".join(filter(None, remarks)),
        )
        print(row.rstrip())
    print("* in mAh, and estimated: the charger does not report its current")


def _test_result(charge: Charge) -> str:
    if not (test := charge.capacity_test):
        return "-"
    return f"{test.mah:.0f}" if test.state is Verdict.COUNTED else test.state


def peak_text(charge: Charge, mv_per_count: float) -> str:
    return "-" if charge.peak_count is None else f"{volts(charge.peak_count, mv_per_count):.3f}"


def now() -> datetime:
    return datetime.now().astimezone()
