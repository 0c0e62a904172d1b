"""Loads the right hidapi module, and tells it from the other packages of the same name."""

import sys
import threading
from importlib import import_module
from types import ModuleType

from chargemon.sources.interface import ChargerError

HIDAPI_LOCK = threading.Lock()
"""Hold it to enumerate, open or close. Those share one error text, which two threads would both
free. A read touches only its own device."""


def load_hidapi() -> ModuleType:
    # On Linux the `hid` module uses libusb, and would take the charger from the kernel's driver.
    name = "hidraw" if sys.platform == "linux" else "hid"
    reinstall = f"{sys.executable} -m pip install --force-reinstall hidapi"
    try:
        module = import_module(name)
    except ImportError as error:
        raise ChargerError(
            f"Cannot load hidapi's {name} module: {error}.\nRun: {reinstall}"
        ) from error
    if not (hasattr(module, "device") and hasattr(module, "enumerate")):
        raise ChargerError(
            f"Another package's {name} module hides hidapi's: {module.__file__}.\n"
            f"Uninstall that package, then run: {reinstall}"
        )
    return module
