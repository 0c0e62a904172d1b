"""Package exports that load on first use, so that the commands start quickly."""

from collections.abc import Callable
from importlib import import_module


def lazy_exports(package: str, **module_of: str) -> Callable[[str], object]:
    """Return a module-level `__getattr__` that finds each name in the given module."""

    def find(name: str) -> object:
        if name not in module_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(module_of[name]), name)

    return find
