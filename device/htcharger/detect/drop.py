"""Recognises a log that was read under current, and takes off what the current adds.

The firmware stops the current for each reading. A multimeter does not, so it also sees the drop
across the cell's resistance and its contacts, often 100 mV, and passes 1.5 V far too soon.

Such a log shows one of three signs: a step as the current comes on, a top higher than any cell's
own, and passing 1.5 V on the plateau rather than in the final climb. The drop is then taken from
the best evidence that the log has: pauses of the current, the step, or the height of the peak.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.detect.curve import (
    BLOCK_S,
    ENDED_VOLTS,
    Sample,
    at_rest,
    minute_levels,
    without_spikes,
)

# Read with the current off, the measured single cells peak at 1.51 to 1.572 V.
_USUAL_PEAK_VOLTS, _HIGH_PEAK_VOLTS, _TOO_HIGH_VOLTS = 1.54, 1.575, 1.6
# A cell under 1.25 V is empty. Its own voltage jumps as a charge starts, but not above 1.33 V.
_EMPTY_VOLTS, _OWN_LEAP_VOLTS = 1.25, 1.33
_STEP_VOLTS = 0.05  # the least step that shows a drop by itself
_LEAST_DROP_VOLTS = 0.02  # anything smaller is noise
# The step is looked for this long, while the cell stays this near to its first voltage.
_STEP_SEARCH_S, _AT_REST_VOLTS = 780, 0.03
_SUDDEN_S = 30  # two samples further apart cannot show a step
# An empty cell's resistance soon falls, so its step overstates the drop.
_LASTING_SHARE = 2 / 3
_PLATEAU_VOLTS = 1.4
# Over the last third of the time, a plateau rises by less, and a final climb by more.
_PLATEAU_RISE_VOLTS, _FINAL_CLIMB_VOLTS = 0.04, 0.05
# A top stays this near to the peak, both for this share of the charge and for this long.
_TOP_VOLTS, _TOP_SHARE, _LEAST_TOP_S = 0.01, 0.03, 120
_TOP_UP_S = 1800  # a shorter charge is a top-up
# An alkaline cell climbs by the first figure. A log that has peaked must climb by the second.
_ALKALINE_CLIMB_VOLTS, _SURE_ALKALINE_CLIMB_VOLTS = 0.1, 0.25
_OFF_SHARE = 0.2  # of the usual current, under which the current counts as off


class Drop(NamedTuple):
    volts: float
    evidence: str
    """Where the figure comes from, to end a sentence."""
    samples: list[Sample]
    """The charge as the firmware would have read it."""


class _Step(NamedTuple):
    volts: float
    at: int
    """The index of the last sample at rest."""


class _Shape:
    """The first charge of a log, a level a minute."""

    def __init__(self, samples: Sequence[Sample]) -> None:
        self.first = at_rest(samples)
        self.is_empty = self.first.volts < _EMPTY_VOLTS
        self.levels: list[Sample] = []
        self.top = Sample(self.first.t_s, 0.0)
        for level in minute_levels(without_spikes(samples)):
            may_be_hump = self.is_empty and self.age_s(level) < _TOP_UP_S
            if may_be_hump and self.top.volts - level.volts > _TOP_VOLTS:
                self.top = level
            elif self.top.volts - level.volts > ENDED_VOLTS:
                break
            self.levels.append(level)
            self.top = max(self.top, level, key=lambda each: each.volts)

    def age_s(self, level: Sample) -> float:
        return level.t_s - self.first.t_s

    def passing(self, volts: float) -> Sample | None:
        return next((level for level in self.levels if level.volts > volts), None)

    def climb_to(self, level: Sample) -> float:
        """The rise over the last third of the time to this level."""
        since_s = level.t_s - self.age_s(level) / 3
        return level.volts - [self.first, *(e for e in self.levels if e.t_s <= since_s)][-1].volts

    @property
    def has_levelled(self) -> bool:
        near = [each.t_s for each in self.levels if each.volts >= self.top.volts - _TOP_VOLTS]
        return near[-1] - near[0] + BLOCK_S > max(_LEAST_TOP_S, _TOP_SHARE * self.age_s(self.top))

    @property
    def has_peaked(self) -> bool:
        if self.age_s(self.top) > _TOP_UP_S or self.is_empty:
            is_full = self.age_s(self.top) > _TOP_UP_S / 2
            return is_full and self.has_levelled and self.climb_to(self.top) >= _FINAL_CLIMB_VOLTS
        return self.has_levelled and self.top.volts > _HIGH_PEAK_VOLTS


def looks_under_current(samples: Sequence[Sample], currents: Sequence[float] | None) -> bool:
    shape, step = _Shape(samples), _step(samples)
    if step.volts >= _STEP_VOLTS:
        before, after = samples[step.at : step.at + 2]
        is_sudden = after.t_s - before.t_s <= _SUDDEN_S and after.volts > _OWN_LEAP_VOLTS
        if is_sudden or shape.top.volts > _HIGH_PEAK_VOLTS:
            return True
    if shape.top.volts > _TOO_HIGH_VOLTS or shape.first.volts > Parameters.fresh_volts:
        return not _looks_alkaline(samples, currents, shape)
    limit = shape.passing(Parameters.max_volts)
    return bool(
        limit and shape.age_s(limit) > _TOP_UP_S and shape.climb_to(limit) < _PLATEAU_RISE_VOLTS
    )


def remove_drop(samples: Sequence[Sample], currents: Sequence[float] | None) -> Drop:
    shape, step = _Shape(samples), _step(samples)
    is_on = _is_on(samples, currents, shape)
    is_understated = shape.top.volts - step.volts > _HIGH_PEAK_VOLTS
    # A small step cannot explain a log that clearly shows a drop, so there it is noise.
    is_evident = looks_under_current(samples, currents)
    has_step = step.volts >= (_STEP_VOLTS if is_evident else _LEAST_DROP_VOLTS)
    if has_step:
        samples, is_on = samples[step.at :], [False, *is_on[step.at + 1 :]]
    above_usual = max(shape.top.volts - _USUAL_PEAK_VOLTS, 0)
    is_overstated = shape.is_empty and step.volts > above_usual

    if (volts := _drop_at_pauses(samples, is_on)) >= _LEAST_DROP_VOLTS:
        evidence = "which is the fall whenever the current pauses"
    elif shape.has_peaked and (not has_step or is_overstated or is_understated):
        volts, evidence = above_usual, f"which puts the peak at a usual {_USUAL_PEAK_VOLTS} V"
    elif has_step and shape.is_empty and not shape.has_peaked:
        volts, evidence = (
            _LASTING_SHARE * step.volts,
            "which is two thirds of the step at the start",
        )
    elif has_step:
        volts, evidence = step.volts, "which is the step at the start"
    else:
        volts = (shape.top.volts - _PLATEAU_VOLTS) * (shape.top.volts > Parameters.max_volts)
        evidence = "which is only a guess, as the log shows neither a step nor a peak"
    lowered = [
        Sample(t_s, each - volts * on) for (t_s, each), on in zip(samples, is_on, strict=True)
    ]
    return Drop(volts, evidence, lowered)


def _looks_alkaline(
    samples: Sequence[Sample], currents: Sequence[float] | None, shape: _Shape
) -> bool:
    """An alkaline cell rests high, or climbs fast and far with no step."""
    volts = [sample.volts for sample in samples]
    is_at_rest = not currents[0] if currents else max(volts) - min(volts) < _TOP_VOLTS
    if is_at_rest and shape.first.volts > Parameters.fresh_volts:
        return True
    climb = shape.top.volts - shape.first.volts
    high = shape.passing(_TOO_HIGH_VOLTS)
    if high is None or shape.age_s(high) > Parameters.screening_s:
        return False
    if shape.age_s(shape.top) > _TOP_UP_S and shape.has_peaked:
        return False
    return climb > (_SURE_ALKALINE_CLIMB_VOLTS if shape.has_peaked else _ALKALINE_CLIMB_VOLTS)


def _step(samples: Sequence[Sample]) -> _Step:
    """The largest jump from the first voltage, less what the cell moves in the next interval."""
    best = _Step(0.0, 0)
    for at in range(len(samples) - 2):
        rest, first, second = samples[at : at + 3]
        if rest.t_s - samples[0].t_s > _STEP_SEARCH_S:
            break
        if abs(rest.volts - samples[0].volts) <= _AT_REST_VOLTS:
            best = max(best, _Step(first.volts - rest.volts - abs(second.volts - first.volts), at))
    # Noise jumps too, but it comes down again.
    after = [sample.volts for sample in samples[best.at + 1 : best.at + 10]]
    return best if median(after) - samples[0].volts >= 0.7 * best.volts else _Step(0.0, 0)


def _is_on(
    samples: Sequence[Sample], currents: Sequence[float] | None, shape: _Shape
) -> list[bool]:
    """Whether each sample was under the charging current, whichever sign the log gives that."""
    rising = [
        current
        for sample, current in zip(samples, currents or (), strict=False)
        if current and sample.t_s <= shape.top.t_s + BLOCK_S
    ]
    if not currents or not rising or not (usual := median(rising)):
        return [True] * len(samples)
    return [current / usual > _OFF_SHARE for current in currents]


def _drop_at_pauses(samples: Sequence[Sample], is_on: Sequence[bool]) -> float:
    falls = [
        before.volts - after.volts
        for (before, after), was_on in zip(pairwise(samples), pairwise(is_on), strict=True)
        if was_on == (True, False) and after.t_s - before.t_s <= _SUDDEN_S
    ]
    # One fall alone may be the change to a discharge, or the cell being taken out.
    return median(falls) if len(falls) > 2 else 0.0
