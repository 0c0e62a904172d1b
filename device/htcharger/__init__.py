"""Holtek's HT82A620R USB charger in software."""

from typing import TYPE_CHECKING

from htcharger.lazy import lazy_exports

__version__ = "1.0.0"
__all__ = ["VirtualCharger"]

if TYPE_CHECKING:
    from htcharger.virtual import VirtualCharger
else:
    __getattr__ = lazy_exports(__name__, VirtualCharger="virtual")
