"""Takes a record apart into its charge, its discharge and its recharge.

A tested cell is charged twice, so the sum of all that went in says nothing about it.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from chargemon.history.charge import Charge
from chargemon.history.store import Store
from chargemon.tracking.capacity import SLIP_MAH
from chargemon.tracking.stay import Stay, Tally
from htcharger.protocol.report import State


class Kind(StrEnum):
    CHARGE = "charge"
    DISCHARGE = "discharge"
    RECHARGE = "recharge"


class Stage(NamedTuple):
    kind: Kind
    duration_s: float
    """The time for which current was seen to flow."""
    mah: float


def stages(store: Store, charge: Charge) -> list[Stage]:
    """In the order in which they came."""
    if not charge.out_mah:
        return [Stage(Kind.CHARGE, charge.charging_s, charge.in_mah)] if charge.in_mah else []
    runs = _runs(Tally.of(store.curve(charge)))
    runs = _scaled(runs, Stage(Kind.CHARGE, charge.charging_s, charge.in_mah))
    runs = _scaled(runs, Stage(Kind.DISCHARGE, charge.discharging_s, charge.out_mah))
    return _named(runs)


def stages_so_far(stay: Stay) -> list[Stage]:
    """The same for a cell that is being watched."""
    return _named(_runs(stay.tally))


def _named(runs: Sequence[Stage]) -> list[Stage]:
    runs = _joined([run for run in runs if run.mah > SLIP_MAH] or runs)
    return [
        run._replace(kind=Kind.RECHARGE) if place and run.kind is Kind.CHARGE else run
        for place, run in enumerate(runs)
    ]


def latest_mah(found: Iterable[Stage]) -> dict[Kind, float]:
    """A switch that is left on repeats the discharge and the recharge. The last of each counts."""
    return {stage.kind: stage.mah for stage in found}


def _runs(tally: Tally) -> list[Stage]:
    kinds = {State.CHARGING: Kind.CHARGE, State.DISCHARGING: Kind.DISCHARGE}
    working = (phase for phase in tally.phases if phase.state in kinds)
    return _joined(Stage(kinds[each.state], each.watched_s, each.mah) for each in working)


def _joined(parts: Iterable[Stage]) -> list[Stage]:
    groups = [(kind, list(group)) for kind, group in groupby(parts, key=lambda part: part.kind)]
    return [
        Stage(kind, sum(part.duration_s for part in group), sum(part.mah for part in group))
        for kind, group in groups
    ]


def _scaled(runs: Sequence[Stage], total: Stage) -> list[Stage]:
    """The curve is thinned, so it gives only the shares of the record's own totals."""
    seen = _joined(run for run in runs if run.kind is total.kind)
    if not seen or not seen[0].mah:
        return list(runs)
    per_second, per_mah = total.duration_s / seen[0].duration_s, total.mah / seen[0].mah
    return [
        Stage(run.kind, run.duration_s * per_second, run.mah * per_mah)
        if run.kind is total.kind
        else run
        for run in runs
    ]
