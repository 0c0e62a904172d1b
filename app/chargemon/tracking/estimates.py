"""Feeds the estimator with what is believed of one charger's cells."""

from collections.abc import Callable, Sequence
from itertools import takewhile

from chargemon.estimate import ChargerEstimator
from chargemon.reading import CellPast, Estimate, PastPoint, Reading
from chargemon.tracking.earlier import EarlierCharge, lessons_for
from chargemon.tracking.stay import LONGEST_BRIDGED_S, Stay
from htcharger.protocol.report import Slot, State

Estimates = tuple[Estimate | None, Estimate | None]
Recall = Callable[[Reading, Slot], CellPast]
"""A program's own knowledge of the cell in a slot, which takes the place of the tracker's."""

_RECALL_EVERY_S = 120.0
_PAST_STEP_S = 30.0


class StayEstimator:
    """Each charge is taken up from its stay's curve, and again after a gap or a new name."""

    def __init__(
        self,
        mv_per_count: float,
        recall: Recall | None,
        earlier: Callable[[], Sequence[EarlierCharge]],
    ) -> None:
        self.mv_per_count = mv_per_count
        self._earlier = earlier
        self._recall = recall
        self._estimator = ChargerEstimator(mv_per_count=mv_per_count)
        self._followed: dict[int, object] = {}
        self._recalled: dict[int, tuple[float, CellPast]] = {}

    def update(self, reading: Reading, stays: Sequence[Stay | None]) -> Estimates:
        for slot, stay in zip(reading.slots, stays, strict=True):
            if slot.state is State.CHARGING:
                self._follow(reading, slot, stay)
            else:
                self._followed.pop(slot.slot, None)
                self._recalled.pop(slot.slot, None)
        return self._estimator.update(reading.cell_t_s, reading.slots, powered=True)

    def _follow(self, reading: Reading, slot: Slot, stay: Stay | None) -> None:
        told = self._told(reading, slot)
        cell = stay.cell if stay else None
        capacity_mah = told.capacity_mah or (cell and (cell.measured_mah or cell.rated_mah))
        followed = stay and (stay.key, len(stay.tally.phases), stay.tally.unwatched_s), capacity_mah
        if self._followed.get(slot.slot) != followed:
            self._followed[slot.slot] = followed
            past = CellPast(told.curve or (self._curve(stay) if stay else ()), capacity_mah)
            from_rest = stay is not None and (stay.from_rest or stay.tally.recharges)
            lessons = stay and lessons_for(
                stay, self._earlier(), self.mv_per_count, has_capacity=bool(capacity_mah)
            )
            self._estimator.restore(
                reading.cell_t_s, slot, past, from_rest=from_rest, lessons=lessons or ()
            )

    def _told(self, reading: Reading, slot: Slot) -> CellPast:
        if not self._recall:
            return CellPast()
        asked_s, past = self._recalled.get(slot.slot, (None, CellPast()))
        if asked_s is None or not 0 <= reading.t_s - asked_s < _RECALL_EVERY_S:
            answer = self._recall(reading, slot)
            past = answer._replace(capacity_mah=answer.capacity_mah or past.capacity_mah)
            self._recalled[slot.slot] = reading.t_s, past
        return past

    def _curve(self, stay: Stay) -> list[PastPoint]:
        """The charge so far, since any discharge. It is thinned, since each point takes time.

        A pause that was watched is left out, since no current would pass for an unwatched gap.
        """
        *earlier, later = stay.whole_curve()
        points: list[PastPoint] = []
        paused_s = 0.0
        for sample in takewhile(lambda each: each.state is not State.DISCHARGING, earlier[::-1]):
            is_unwatched = later.after_gap and later.t_s - sample.t_s > LONGEST_BRIDGED_S
            step_s, later = later.t_s - sample.t_s, sample
            if sample.state is not State.CHARGING and not is_unwatched:
                paused_s += step_s
                continue
            point = PastPoint(
                stay.duration_s - sample.t_s - paused_s,
                sample.voltage_count * self.mv_per_count / 1000,
                0.0 if is_unwatched else sample.current_ma / 1000,
            )
            # A point's current flows until the next, so an older one can stand in for it.
            is_steady = len(points) > 1 and point.amps == points[-1].amps == points[-2].amps
            if is_steady and point.age_s - points[-2].age_s < _PAST_STEP_S:
                points.pop()
            points.append(point)
        return points[::-1]
