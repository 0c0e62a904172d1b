"""Takes a record apart into its charge, its discharge and its recharge.

A tested cell is charged twice, so the sum of all that went in says nothing about it.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import groupby, pairwise
from typing import NamedTuple

from chargemon.history.charge import Charge, Sample
from chargemon.history.store import Store

# A switch that is flicked on and off again starts no phase.
_LEAST_MAH = 5.0


class Kind(StrEnum):
    CHARGE = "charge"
    DISCHARGE = "discharge"
    RECHARGE = "recharge"


class Phase(NamedTuple):
    kind: Kind
    duration_s: float
    """The time for which current was seen to flow."""
    mah: float


def phases(store: Store, charge: Charge) -> list[Phase]:
    """In the order in which they came."""
    if not charge.out_mah:
        return [Phase(Kind.CHARGE, charge.charging_s, charge.in_mah)] if charge.in_mah else []
    runs = _joined(_flows(store.curve(charge)))
    runs = _scaled(runs, Phase(Kind.CHARGE, charge.charging_s, charge.in_mah))
    runs = _scaled(runs, Phase(Kind.DISCHARGE, charge.discharging_s, charge.out_mah))
    runs = _joined([run for run in runs if run.mah >= _LEAST_MAH] or runs)
    return [
        run._replace(kind=Kind.RECHARGE) if place and run.kind is Kind.CHARGE else run
        for place, run in enumerate(runs)
    ]


def latest_mah(found: Iterable[Phase]) -> dict[Kind, float]:
    """A switch that is left on repeats the discharge and the recharge. The last of each counts."""
    return {phase.kind: phase.mah for phase in found}


def _flows(curve: Sequence[Sample]) -> Iterable[Phase]:
    for one, two in pairwise(curve):
        if one.current_ma and not two.after_gap:
            kind, step_s = Kind.CHARGE if one.current_ma > 0 else Kind.DISCHARGE, two.t_s - one.t_s
            yield Phase(kind, step_s, abs(one.current_ma) * step_s / 3600)


def _joined(parts: Iterable[Phase]) -> list[Phase]:
    groups = [(kind, list(group)) for kind, group in groupby(parts, key=lambda part: part.kind)]
    return [
        Phase(kind, sum(part.duration_s for part in group), sum(part.mah for part in group))
        for kind, group in groups
    ]


def _scaled(runs: Sequence[Phase], total: Phase) -> list[Phase]:
    """The curve is thinned, so it gives only the shares of the record's own totals."""
    seen = _joined(run for run in runs if run.kind is total.kind)
    if not seen or not seen[0].mah:
        return list(runs)
    per_second, per_mah = total.duration_s / seen[0].duration_s, total.mah / seen[0].mah
    return [
        Phase(run.kind, run.duration_s * per_second, run.mah * per_mah)
        if run.kind is total.kind
        else run
        for run in runs
    ]
