"""Reads the newest complete charges, which the estimate learns from."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from chargemon.estimate.learning import could_teach
from chargemon.history.charge import Charge, Outcome, Sample
from chargemon.history.database import HistoryError
from chargemon.history.rows import sample_of
from chargemon.history.store import Store
from chargemon.tracking.earlier import EarlierCharge

# These two bound the work, however long the history is.
_RECORDS_SEARCHED = 200
_CURVES_OF_A_KIND = 6
# A cell that is full already ends sooner, at a voltage of its own.
_SHORTEST_CHARGE_S = 60.0
# A sample every three minutes, from the last break in the charge to its end.
_THINNED_CURVE = """
WITH RECURSIVE thinned(t_ms) AS (
    SELECT min(t_ms) FROM samples WHERE charge_id = :id AND t_ms >= coalesce((
        SELECT t_ms + (state != 'charging') FROM samples
        WHERE charge_id = :id AND t_ms < :end_ms AND (state != 'charging' OR after_gap AND :gaps)
        ORDER BY t_ms DESC LIMIT 1), 0)
    UNION ALL
    SELECT (SELECT min(t_ms) FROM samples WHERE charge_id = :id AND t_ms >= thinned.t_ms + 180000)
    FROM thinned WHERE t_ms < :end_ms)
SELECT t_ms, state, voltage_count, current_ma, after_gap
FROM thinned CROSS JOIN samples USING (t_ms) WHERE charge_id = :id AND t_ms < :end_ms
ORDER BY t_ms
"""


def earlier_charges(store: Store) -> list[EarlierCharge]:
    """Newest first. The list ends at a record that cannot be read, which must stop nothing else."""
    earlier: list[EarlierCharge] = []
    with suppress(HistoryError):
        earlier.extend(_read(store))
    return earlier


def _read(store: Store) -> Iterator[EarlierCharge]:
    curves = Counter[object]()
    for charge in store.newest(_RECORDS_SEARCHED):
        if charge.outcome is not Outcome.COMPLETE or charge.charging_s <= _SHORTEST_CHARGE_S:
            continue
        end_s, end_count = charge.end_at_s, charge.peak_count
        if not (end_s and end_count) or _ended_unseen(store, charge, end_s):
            continue
        kind, curve = (charge.is_virtual, charge.size), []
        if curves[kind] < _CURVES_OF_A_KIND and could_teach(charge.size, charge.in_mah):
            curves[kind] += 1
            values = {
                "id": charge.id,
                "end_ms": round(end_s * 1000),
                "gaps": charge.unwatched_s > 0,
            }
            curve = _against_mah(store.read(sample_of, _THINNED_CURVE, values), end_s, end_count)
        yield EarlierCharge(charge.port, *kind, charge.cell or "", end_count, curve)


def _ended_unseen(store: Store, charge: Charge, end_s: float) -> bool:
    query = "SELECT 1 FROM samples WHERE charge_id = ? AND t_ms = ? AND after_gap"
    return charge.unwatched_s > 0 and bool(store.execute(query, [charge.id, round(end_s * 1000)]))


def _against_mah(samples: list[Sample], end_s: float, end_count: int) -> list[tuple[float, int]]:
    curve, mah = [], 0.0
    for sample, next_s in zip(samples, [*(each.t_s for each in samples[1:]), end_s], strict=False):
        curve.append((mah, sample.voltage_count))
        mah += max(sample.current_ma, 0) * (next_s - sample.t_s) / 3600
    return [*curve, (mah, end_count)]
