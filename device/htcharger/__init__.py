"""Holtek's HT82A620R USB charger in software. docs/api.md says what is public."""

from typing import TYPE_CHECKING

from htcharger.errors import UserError
from htcharger.protocol.report import Size, Slot, State
from htcharger.support.lazy import lazy_exports
from htcharger.support.old_paths import keep_old_paths

__version__ = "1.2.0"
__all__ = ["Size", "Slot", "State", "UserError", "VirtualCharger", "__version__"]

if TYPE_CHECKING:
    from htcharger.virtual import VirtualCharger
else:
    __getattr__ = lazy_exports(__name__, VirtualCharger="htcharger.virtual")


def __dir__() -> list[str]:
    return __all__


keep_old_paths()
