"""Mentions, once, that the charges keep ending at a voltage which suggests another scale."""

import logging
from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject

from chargemon.folders import state_dir
from chargemon.reading import Reading
from chargemon.tracking.earlier import EarlierCharge, scale_that_fits


class ScaleHint(QObject):
    """An empty file in the state folder records that it was shown. `doctor` always reports it."""

    def __init__(self, mention: Callable[[str], None]) -> None:
        super().__init__()
        self._mention = mention
        self._mentioned: set[str] = set()

    def consider(
        self, reading: Reading, earlier: Sequence[EarlierCharge], mv_per_count: float
    ) -> None:
        is_virtual = reading.charger_t_s is not None
        name = "virtual-scale-mentioned" if is_virtual else "scale-mentioned"
        if name in self._mentioned or reading.simulated:
            return
        if not (better := scale_that_fits(earlier, mv_per_count, is_virtual=is_virtual)):
            return
        self._mentioned.add(name)
        try:
            state_dir().mkdir(parents=True, exist_ok=True)
            (state_dir() / name).touch(exist_ok=False)
        except FileExistsError:
            return
        except OSError as error:
            logging.getLogger(__name__).info("The scale will be mentioned again: %s", error)
        text = self.tr(
            "Charges keep ending at {volts} V, but this charger stops at 1.5 V. "
            "The volts are probably shown on the wrong scale. "
            "To correct them, set Volts per count to {scale} mV in Option, under Advanced."
        )
        self._mention(text.format(volts=f"{better.end_volts:.2f}", scale=better.mv_per_count))
