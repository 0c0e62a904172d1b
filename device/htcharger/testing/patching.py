"""Replaces parts of an extension module, also for code that took hold of them earlier."""

import ctypes
import gc
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from types import CellType, FunctionType, MethodType
from typing import Any, NamedTuple


class Swap(NamedTuple):
    """A tuple, because `replace_references` would change a variable that holds `old`."""

    old: Any
    new: Any


def put_methods(extension_class: type, methods: Mapping[str, object]) -> None:
    """The class stays the same object, so its subclasses and instances change with it."""
    # setattr refuses an extension's class, so this writes to the dictionary behind its proxy.
    (members,) = gc.get_referents(vars(extension_class))
    members.update(methods)
    ctypes.pythonapi.PyType_Modified(ctypes.py_object(extension_class))


def replace_references(swaps: list[Swap]) -> None:
    """Change each variable, attribute, default argument, list or partial that holds an `old`.

    The garbage collector finds them. Asking modules for their names would load the lazy ones.
    """
    by_id = {id(swap.old): swap for swap in swaps}

    def swapped(value: object) -> object:
        return by_id[id(value)].new if id(value) in by_id else value

    gc.unfreeze()  # the collector does not look into what a program has frozen
    holders = gc.get_referrers(*(swap.old for swap in swaps))
    # A class caches its dictionary, and a function's defaults are a tuple: their owners must act.
    owners = gc.get_referrers(*(each for each in holders if type(each) in (dict, tuple)))
    for owner in owners:
        if type(owner) is FunctionType and owner.__defaults__:
            if any(id(value) in by_id for value in owner.__defaults__):
                owner.__defaults__ = tuple(map(swapped, owner.__defaults__))
        elif issubclass(type(owner), type):
            for name, value in list(vars(owner).items()):
                if id(value) in by_id:
                    type.__setattr__(owner, name, swapped(value))
    for holder in holders:
        kind = type(holder)
        if kind is CellType:
            holder.cell_contents = swapped(holder.cell_contents)
        elif kind is staticmethod:
            holder.__init__(swapped(holder.__func__))
        elif kind is partial:
            holder.__setstate__((swapped(holder.func), holder.args, holder.keywords, vars(holder)))
        elif kind is MethodType and id(holder.__func__) in by_id:
            new = by_id[id(holder.__func__)].new
            replace_references([Swap(holder, MethodType(new, holder.__self__))])
        elif kind is list:
            holder[:] = map(swapped, holder)
        else:
            with suppress(AttributeError):  # it has no dictionary
                names = holder if kind is dict else object.__getattribute__(holder, "__dict__")
                for name, value in list(names.items()):
                    if id(value) in by_id:
                        names[name] = swapped(value)
