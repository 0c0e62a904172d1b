"""A monitor for Holtek's HT82A620R USB charger."""

from typing import TYPE_CHECKING

from htcharger import __version__
from htcharger.lazy import lazy_exports

__all__ = ["ChargerError", "Reading", "__version__", "open_charger"]

if TYPE_CHECKING:
    from chargemon.reading import Reading
    from chargemon.sources.interface import ChargerError
    from chargemon.sources.stream import open_charger
else:
    __getattr__ = lazy_exports(
        __name__, Reading="reading", ChargerError="sources.interface", open_charger="sources.stream"
    )
