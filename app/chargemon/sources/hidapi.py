"""Loads the right hidapi module, and tells it from the other packages of the same name."""

import sys
import threading
from importlib import import_module
from importlib.machinery import ExtensionFileLoader
from importlib.util import find_spec
from types import ModuleType

from chargemon.sources.interface import ChargerError
from htcharger.support.terminal import reinstall_command

_WHAT_WE_CALL = ("device", "enumerate", "version_str")
HIDAPI_LOCK = threading.Lock()
"""Hold it to enumerate, open or close. Those share one error text, which two threads would both
free. A read touches only its own device."""


def load_hidapi() -> ModuleType:
    # On Linux the `hid` module uses libusb, and would take the charger from the kernel's driver.
    name = "hidraw" if sys.platform == "linux" else "hid"
    reinstall = reinstall_command("hidapi")
    try:
        module = import_module(name)
    except (Exception, SystemExit) as error:  # another package's module may do anything
        spec = find_spec(name)
        if spec is None or isinstance(spec.loader, ExtensionFileLoader):
            raise ChargerError(
                f"Cannot load hidapi's {name} module: {error}.\nRun: {reinstall}"
            ) from error
        place = spec.origin
    else:
        if all(callable(getattr(module, each, None)) for each in _WHAT_WE_CALL):
            return module
        place = getattr(module, "__file__", None) or ", ".join(getattr(module, "__path__", []))
    raise ChargerError(
        f"Another package's {name} module hides hidapi's: {place}.\n"
        f"Uninstall that package, then run: {reinstall}"
    )
