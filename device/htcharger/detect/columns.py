"""Tells from a log's header which column is which, and in what unit."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from htcharger.detect.table import Table
from htcharger.errors import UserError, suggest


class Quantity(NamedTuple):
    what: str
    flag: str
    names: Collection[str]
    units: Mapping[str, str]
    """From each spelling to the name that the command line uses."""


def _spellings(**by_unit: str) -> dict[str, str]:
    return {word: unit for unit, words in by_unit.items() for word in words.split()}


TIME = Quantity(
    "time",
    "--time-column",
    {"t", "time", "elapsed", "timestamp", "duration", "runtime", "datetime", "zeit", "laufzeit"}
    | {"dauer", "temps", "tiempo", "tempo", "tijd", "czas", "时间", "時間"},
    _spellings(
        s="s sec secs second seconds sek sekunden 秒",
        ms="ms msec millis milliseconds",
        min="min mins minute minutes minuten",
        h="h hr hrs hour hours std stunden",
        d="d day days",
    )
    | {"h:mm": "h:mm", "hh:mm": "h:mm", "m:ss": "m:ss", "mm:ss": "m:ss", "min:s": "m:ss"},
)
VOLTS = Quantity(
    "voltage",
    "--volts-column",
    {"u", "voltage", "vbat", "vbatt", "ubat", "vcell", "spannung", "akkuspannung", "tension"}
    | {"tensión", "tensione", "voltaje", "spanning", "napięcie", "电压", "電壓", "電圧"},
    _spellings(V="v volt volts", mV="mv millivolt millivolts"),
)
SLOT = Quantity("slot", "--slot", {"slot"}, {})


class Column(NamedTuple):
    position: int
    unit: str | None


def find_column(table: Table, quantity: Quantity, chosen: str | None, usual: int) -> Column:
    """`usual` is its position in a log of two columns that does not name it."""
    width = max(len(table.header), _width(table))
    if chosen is not None:
        found = [_chosen_position(table.header, width, chosen, quantity)]
    else:
        found = named_columns(table.header, quantity) or ([usual] if width == 2 else [])
    if len(found) != 1:
        choices = ", ".join(_label(table, position) for position in (found or range(width))[:12])
        raise UserError(
            f"cannot tell which column is the {quantity.what}: {choices}. "
            f"Give its name or number with {quantity.flag}."
        )
    words = _words(table.header[found[0]]) if found[0] < len(table.header) else []
    units = [quantity.units[word] for word in words if word in quantity.units]
    return Column(found[0], units[-1] if units else None)


def named_columns(header: list[str], quantity: Quantity) -> list[int]:
    """The positions that match best. "Voltage [V]" beats "Input voltage [V]"."""
    scores = []
    for words in map(_words, header):
        known = [word for word in words if word in quantity.names or word in quantity.units]
        is_named = any(word in quantity.names for word in words)
        has_unit = any(word in quantity.units for word in words)
        scores.append((bool(known) and known == words, is_named, has_unit))
    best = max(scores, default=())
    return [position for position, score in enumerate(scores) if any(score) and score == best]


def _width(table: Table) -> int:
    return max(index + 1 for row in table.rows[:10] for index, cell in enumerate(row.cells) if cell)


def _words(name: str) -> list[str]:
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)  # CellVoltage
    return re.findall(r"[^\W\d_]+(?::[a-z]+)*|\d+", name.casefold())


def _chosen_position(header: list[str], width: int, chosen: str, quantity: Quantity) -> int:
    if re.fullmatch(r"[0-9]{1,4}", chosen):
        if not 1 <= int(chosen) <= width:
            raise UserError(f"has {width} columns, so {quantity.flag} cannot be {chosen}.")
        return int(chosen) - 1
    wanted = _words(chosen)
    exact = [position for position, name in enumerate(header) if _words(name) == wanted]
    begun = [index for index, name in enumerate(header) if _words(name)[: len(wanted)] == wanted]
    if len(found := exact or begun) == 1:
        return found[0]
    advice = suggest(chosen, header) if header and not found else "Give its number."
    raise UserError(f'{quantity.flag} "{chosen}" does not name one column. {advice}')


def _label(table: Table, position: int) -> str:
    name = table.header[position] if position < len(table.header) else table.rows[0].cell(position)
    return f"{position + 1} {name[:30]!r}"
