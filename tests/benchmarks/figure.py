"""A benchmark is a bench_*.py here. Its docstring is its method, and `measure()` yields figures."""

from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    beside: str = ""
    """The baseline measured in the same run, or the cost at a tenth of the size."""

    @property
    def met(self):
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )
