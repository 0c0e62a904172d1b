"""A monitor for Holtek's HT82A620R USB charger. docs/api.md says what is public."""

from typing import TYPE_CHECKING

from chargemon.reading import Estimate, Reading, Trouble
from htcharger import Size, Slot, State, UserError, __version__
from htcharger.support.lazy import lazy_exports

__all__ = [
    "ChargerError",
    "Estimate",
    "Reading",
    "Size",
    "Slot",
    "State",
    "Trouble",
    "UserError",
    "__version__",
    "open_charger",
]

if TYPE_CHECKING:
    from chargemon.sources.interface import ChargerError
    from chargemon.sources.stream import open_charger
else:
    __getattr__ = lazy_exports(
        __name__,
        ChargerError="chargemon.sources.interface",
        open_charger="chargemon.sources.stream",
    )


def __dir__() -> list[str]:
    return __all__
