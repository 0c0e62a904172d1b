"""The environment for starting one of the system's own programs."""

import os
import sys


def system_environment() -> dict[str, str]:
    """Ours, less the library and plugin paths that a frozen bundle sets for itself."""
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
            environment.pop(name, None)
        if original := environment.pop("LD_LIBRARY_PATH_ORIG", None):
            environment["LD_LIBRARY_PATH"] = original
    return environment
