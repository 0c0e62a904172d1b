"""Tells a gap in one charger's readings from their usual step, at any simulated speed."""

SHORTEST_GAP_S = 2.0
_GAP_STEPS = 8
_FORGETTING = 0.8


class Pace:
    def __init__(self) -> None:
        self._t_s: float | None = None
        self._step_s: float | None = None

    def interrupt(self) -> None:
        self._t_s = None

    def is_after_gap(self, t_s: float) -> bool:
        before, self._t_s = self._t_s, t_s
        if before is None or t_s < before:
            return True
        step_s, usual_s = t_s - before, self._step_s
        if step_s:  # a paused simulation says nothing of its speed
            self._step_s = max(step_s, (usual_s or 0) * _FORGETTING)
        return usual_s is not None and step_s > max(SHORTEST_GAP_S, _GAP_STEPS * usual_s)
