"""The monitor's window, and what connects it to the readings and the other windows."""

from htcharger.support.lazy import lazy_exports

__getattr__ = lazy_exports(__name__, Monitor="chargemon.ui.monitor.startup")
