"""Follows one slot, and decides where one cell's stay ends and the next begins."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from chargemon.tracking.identity import (
    SWAP_TAKES_S,
    Gap,
    Match,
    SlotReading,
    first_look,
    second_look,
)
from chargemon.tracking.stay import NamedCell, Outcome, Stay, Tally
from htcharger.protocol.report import State

FIRMWARE_STARTS_IN_S = 5.0
"""Until then it may call a slot empty or stopped, whatever is in it."""


class Ended(NamedTuple):
    stay: Stay
    part_of: int | None = None
    """The key of an earlier stay, if this turned out to be the same cell and is in that one now."""


class _Doubt(NamedTuple):
    """Both accounts are kept up until a second look chooses between them."""

    first: SlotReading
    earlier: Stay
    later: Stay
    joined: Stay


class SlotTracker:
    """`stay` is the latest one. After it has ended it is kept, since the cell may be back."""

    def __init__(self, number: int, keys: Iterator[int], stay: Stay | None = None) -> None:
        self.stay = stay
        self.ended: list[Ended] = []
        """What has ended since this was last emptied."""
        self._number = number
        self._keys = keys
        self._doubt: _Doubt | None = None
        self._absorbed: tuple[Stay, int] | None = None
        """The stay that last joined the present one, and its place in the curve."""
        self._after_gap: SlotReading | None = None
        self._was_idle = False
        self._emptied: SlotReading | None = None
        self._named_at_s = stay.duration_s if stay else 0.0

    @property
    def present(self) -> Stay | None:
        return None if self.stay is None or self.stay.left else self.stay

    @property
    def stays(self) -> list[Stay]:
        """Those that may yet change."""
        earlier = self._doubt.earlier if self._doubt and not self._shows_joined() else None
        return [stay for stay in (self.stay, earlier) if stay]

    def knows(self, key: int) -> bool:
        absorbed = self._absorbed[:1] if self._absorbed else ()
        return any(stay.key == key for stay in (*self.stays, *absorbed))

    def resume_doubt(self, earlier: Stay, mv_per_count: float) -> None:
        """An earlier run ended before it knew whether the present cell is that one."""
        later = self.stay
        assert later
        about = later.size, later.curve[0], mv_per_count, Gap.UNWATCHED
        first = SlotReading(later.port, later.began, 0.0, *about)
        self._doubt = _Doubt(first, earlier, later, earlier.followed_by(later))

    def see(self, reading: SlotReading) -> None:
        state = reading.sample.state
        if reading.gap:
            self._was_idle = False
            gap = max(reading.gap, self._after_gap.gap if self._after_gap else Gap.NONE)
            self._after_gap = reading._replace(gap=gap)
        if self._after_gap:
            is_starting = reading.seconds_since(self._after_gap) < FIRMWARE_STARTS_IN_S
            if is_starting and state in (State.EMPTY, State.STOPPED):
                self._was_idle = True
                return
            reading, self._after_gap = reading._replace(gap=self._after_gap.gap), None
        if self._emptied and reading.seconds_since(self._emptied) > SWAP_TAKES_S:
            self.stay = None
        if state is State.EMPTY:
            if self.present or not self._emptied:
                self._emptied = reading
                self.leave(Outcome.INTERRUPTED if reading.gap else Outcome.REMOVED)
                self.stay = None if reading.gap else self.stay
            return
        self._see_cell(reading)
        self._emptied = None

    def leave(self, how: Outcome) -> None:
        if self._doubt:
            self._settle(self._doubt._replace(later=self._doubt.later._replace(left=how)))
        self._doubt = None
        if stay := self.present:
            self.stay = stay._replace(left=how, may_continue=None)
            self.ended.append(Ended(self.stay))

    def describe(self, key: int, cell: NamedCell | None, label: str, *, is_another: bool) -> None:
        """Take what the user has said. `is_another` means that a name was replaced by another."""
        doubt, stay = self._doubt, self.stay
        if self._absorbed and stay and self._absorbed[0].key == key:
            # It was named just before it joined, and the news has only now arrived.
            (absorbed, seam), self._absorbed, self._doubt = self._absorbed, None, None
            if cell and stay.name not in ("", cell.name):
                earlier, stay = stay.split_at(seam, key)
                self.ended.append(Ended(earlier))
                stay = stay._replace(started=absorbed.started, from_rest=absorbed.from_rest)
            self.stay = stay._replace(cell=cell or stay.cell, label=stay.label or label)
            self._named_at_s = stay.duration_s
        elif doubt and stay and stay.key == key and is_another and self._shows_joined():
            self._part(doubt._replace(later=doubt.later._replace(cell=cell)))
        elif doubt:
            earlier, later, joined = (
                each._replace(cell=cell, label=label) if each.key == key else each
                for each in doubt[1:]
            )
            self._settle(_Doubt(doubt.first, earlier, later, joined))
        elif stay and stay.key == key:
            if is_another and (index := self._last_chance_of_a_swap(stay)):
                earlier, stay = stay._replace(label=label).split_at(index, next(self._keys))
                self.ended.append(Ended(earlier))
                label, self._absorbed = "", None
            if (cell.name if cell else "") != stay.name:
                self._named_at_s = stay.duration_s
            self.stay = stay._replace(cell=cell, label=label)

    def replace(self, key: int, stay: Stay | None) -> None:
        if self.stay and self.stay.key == key:
            self.stay, self._doubt, self._absorbed = stay, None, None
            self._named_at_s = stay.duration_s if stay else 0.0
        elif self._doubt and self._doubt.earlier.key == key:
            self._doubt = None

    def move_dates(self, step: timedelta, began_since_s: float) -> None:
        """The wall clock was set. A stay that began before the last boot had the right date."""

        def moved(stay: Stay) -> Stay:
            is_on_this_clock = stay.seen.is_virtual or stay.duration_s <= began_since_s + 1
            started = stay.started + step if is_on_this_clock else stay.started
            return stay._replace(
                started=started, seen=stay.seen._replace(time=stay.seen.time + step)
            )

        self.stay = self.stay and moved(self.stay)
        if self._doubt:
            self._doubt = _Doubt(self._doubt.first, *map(moved, self._doubt[1:]))

    def _see_cell(self, reading: SlotReading) -> None:
        stay, doubt = self.stay, self._doubt
        match = first_look(stay, reading) if stay else Match.OTHER
        if stay is None or match is Match.OTHER:
            self.leave(Outcome.INTERRUPTED if reading.gap else Outcome.REMOVED)
            self.stay = self._begun(reading)
            self._named_at_s, self._absorbed = 0.0, None
        elif doubt and not (reading.gap and self._shows_joined()):
            later, joined = _continued(doubt.later, reading), _continued(doubt.joined, reading)
            self._settle(doubt._replace(later=later, joined=joined))
        elif match is Match.SAME:
            self.stay, self._doubt = _continued(stay, reading), None
        else:
            earlier = stay._replace(left=Outcome.INTERRUPTED if reading.gap else Outcome.REMOVED)
            later = self._begun(reading)._replace(may_continue=earlier.key)
            self._absorbed = None
            self._doubt = doubt = _Doubt(reading, earlier, later, _continued(stay, reading))
            self.stay = doubt.joined if match is Match.LIKELY else doubt.later
            if match is Match.POSSIBLE:
                self.ended.append(Ended(earlier))

    def _settle(self, doubt: _Doubt) -> None:
        match = second_look(doubt.earlier, doubt.later, doubt.first)
        doubt = doubt._replace(later=doubt.later._replace(left=None))
        if match is None:
            self.stay = doubt.joined if self._shows_joined() else doubt.later
            self._doubt = doubt
        elif match is Match.OTHER:
            self._part(doubt)
        else:
            joined, later = doubt.joined, doubt.later
            if not self._shows_joined():
                self.ended.append(Ended(later, part_of=joined.key))
                self._absorbed = later, len(doubt.earlier.whole_curve())
            cell, label = joined.cell or later.cell, joined.label or later.label
            self.stay, self._doubt = joined._replace(cell=cell, label=label), None

    def _part(self, doubt: _Doubt) -> None:
        self.ended.append(Ended(doubt.earlier))
        self.stay, self._doubt = doubt.later._replace(may_continue=None), None
        self._named_at_s = doubt.later.duration_s

    def _shows_joined(self) -> bool:
        return bool(self._doubt and self.stay and self.stay.key == self._doubt.joined.key)

    def _last_chance_of_a_swap(self, stay: Stay) -> int | None:
        """The place in the curve of the last gap since the cell was named."""
        gaps = (
            index
            for index, sample in enumerate(stay.curve)
            if sample.after_gap and sample.t_s > self._named_at_s
        )
        return max(gaps, default=None)

    def _begun(self, reading: SlotReading) -> Stay:
        curve = (reading.sample._replace(after_gap=False),)
        return Stay(
            *(next(self._keys), reading.port, self._number, reading.size),
            *(reading.at.time, reading.at, curve, Tally.of(curve)),
            from_rest=reading.gap is not Gap.UNWATCHED or self._was_idle,
        )


def _continued(stay: Stay, reading: SlotReading) -> Stay:
    sample = reading.sample._replace(after_gap=True) if reading.gap else reading.sample
    stay = stay.continued(reading.at, sample)
    if (stay.port, stay.size) == (reading.port, reading.size or stay.size):
        return stay
    return stay._replace(port=reading.port, size=reading.size or stay.size)
