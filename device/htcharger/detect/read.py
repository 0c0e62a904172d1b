"""Reads a log of time and volts as chargers, loggers and spreadsheets save it."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.detect.columns import (
    CURRENT,
    KNOWN_WORDS,
    SLOT,
    TIME,
    VOLTS,
    Column,
    find_column,
    label,
    listing,
    mostly_rises,
    named_columns,
    time_columns,
    volts_columns,
)
from htcharger.detect.curve import Sample, jump_to_constant
from htcharger.detect.pack import CELL_VOLTS, MOST_CELLS, check_pack, usual_volts
from htcharger.detect.table import Row, Table, find_table
from htcharger.detect.times import read_seconds
from htcharger.detect.values import (
    DECIMAL_MARKS,
    Text,
    is_value,
    number_readings,
    rough_numbers,
    split_unit,
)
from htcharger.errors import UserError
from htcharger.protocol.report import EMPTY_BELOW_VOLTS
from htcharger.support.durations import clock_time
from htcharger.support.tables import about
from htcharger.support.textfile import decode_text, is_unicode, read_bytes, sniff_encoding

COUNTS_IN_A_VOLT = {"V": 1, "mV": 1000}
_NO_VALUE = {"", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none", "ol", "overload"}
_MOST_TIMES_USUAL = 15
# A whole charge starts under the first figure, and passes the second only late.
_WHOLE_CHARGE_VOLTS = (1.25, 1.42)
_MOST_LINES = 2_500_000  # No log within MAX_BYTES has more.
_PREVIEW_ROWS, _LONG_LOG_LINES = 2000, 200_000
_MOST_STRAY_LINES = 5000
_TOO_FEW = "has fewer than two readings, so there is nothing to judge."

Note = Callable[[str], None]

MAX_BYTES = 20_000_000
_HEAD_BYTES = 65_536
_PROGRAMS = {".osd": "DataExplorer", ".lov": "LogView"}
_PROGRAM_MARKS = {b"DataExplorer version": ".osd", b"OpenSerialData version": ".osd"}
_CONTAINER_MARKS = (b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"SQLite format", b"%PDF")
_CONTROL = re.compile("[\0-\x08\x0e-\x1a]")
_MOST_CONTROL_SHARE = 0.05
# UTF-8 is among them because a serial line's noise may leave a stray byte in it.
_CODE_PAGES = ("utf-8", "cp1252", "gb18030", "cp950", "cp932", "cp949", "cp1251", "cp1250")


class Layout(NamedTuple):
    """What the user says about a log. None leaves it to the log."""

    series: int = 1
    time_column: str | None = None
    volts_column: str | None = None
    time_unit: str | None = None
    volts_unit: str | None = None
    decimal: str | None = None
    slot: int | None = None


class Log(NamedTuple):
    samples: list[Sample]
    currents: list[float] | None
    """One for each sample, in the log's own unit and sign."""
    guess_warning: str = ""
    """If the voltage's column is a guess, the sentences that are added to an error."""


def read_log(path: Path, layout: Layout, note: Note) -> list[Sample]:
    return read_with_currents(path, layout, note).samples


def read_with_currents(path: Path, layout: Layout, note: Note) -> Log:
    """`note` is told of each assumption, and of rows that were left out."""
    text = _read_text(path)
    with about(str(path)):
        return _read(find_table(text), layout, note)


def _read(table: Table, layout: Layout, note: Note) -> Log:
    if any("\ufffd" in name for name in table.header):
        note("The header is not Unicode text, and some of it is unreadable. Save it as UTF-8.")
    time, voltage, guess_warning = _columns(table, layout, note)
    current = named_columns(table.header, CURRENT)[:1]
    time_texts, volts_texts, current_texts = [], [], []
    first_time, row_count = None, 0
    for row in _readings(table, layout.slot, time.position, note):
        row_count += 1
        when, volts_text = Text(row.line, row.cell(time.position)), row.cell(voltage.position)
        first_time = first_time or when  # Time counts from there, even if that row has no voltage.
        if volts_text.casefold() not in _NO_VALUE:
            time_texts.append(when)
            volts_texts.append(Text(row.line, volts_text))
            current_texts += [row.cell(at) for at in current]
    if first_time is None or len(volts_texts) < 2:
        raise UserError(_TOO_FEW)

    volts, mark = _volts(volts_texts, layout, voltage.unit)
    start_s, *seconds = read_seconds(
        [first_time, *time_texts],
        _marks(layout),
        mark or ("." if table.separator == "," else None),
        layout.time_unit or time.unit,
        note,
        is_whole_charge=volts[0] < _WHOLE_CHARGE_VOLTS[0]
        and usual_volts(volts) < _WHOLE_CHARGE_VOLTS[1] < max(volts),
    )
    samples = [Sample(round(t - start_s, 3), v) for t, v in zip(seconds, volts, strict=True)]
    kept = _with_a_cell(samples, row_count, note)
    samples = [samples[at] for at in kept]
    try:
        check_pack(samples, layout.series, note, is_guess=voltage.is_guess)
    except UserError as error:
        raise UserError(f"{error}{guess_warning}") from None
    return Log(
        samples, _currents([current_texts[at] for at in kept]) if current else None, guess_warning
    )


def _with_a_cell(samples: Sequence[Sample], row_count: int, note: Note) -> list[int]:
    """The indexes of samples with a cell in. Without one, a logger reads 0 V or the charger."""
    least_volts = min(EMPTY_BELOW_VOLTS, max(each.volts for each in samples) / 2)
    kept = [at for at, each in enumerate(samples) if each.volts >= least_volts]
    if len(kept) > 1 and (jump := jump_to_constant([samples[at] for at in kept])):
        row_count -= len(kept) - len(jump.kept)
        kept = [kept[at] for at in jump.kept]
        note(
            f"The cell seems to be taken out between {clock_time(jump.before.t_s)} and "
            f"{clock_time(jump.after.t_s)}: the voltage jumps from {jump.before.volts:.3f} V to a "
            f"constant {jump.after.volts:.3f} V. The rows at that voltage are left out."
        )
    most_volts = max(Parameters.open_volts, 2 * usual_volts([samples[at].volts for at in kept]))
    kept = [at for at in kept if samples[at].volts <= most_volts]
    if len(kept) < 2:
        raise UserError(_TOO_FEW)
    if left_out := row_count - len(kept):
        note(f"Rows left out for having no voltage: {left_out}.")
    return kept


def _columns(table: Table, layout: Layout, note: Note) -> tuple[Column, Column, str]:
    """Choose the columns from a sample of rows, so that a long file of junk is refused quickly."""
    if (line_count := table.text.count("\n")) > _MOST_LINES:
        raise UserError(f"is over the limit of {_MOST_LINES:,} lines.")
    every = line_count // _PREVIEW_ROWS + 1
    preview = list(table.rows(every))
    rows = [row for row in preview if row.is_data]
    if every > 1 and len(rows) < len(preview) / 10:
        raise UserError("has few lines with numbers after its first ones. Is it a log?")
    if len(rows) < 2:
        raise UserError(_TOO_FEW)
    header = table.header
    time = find_column(header, rows, TIME, layout.time_column, partial(time_columns, rows, every))

    def by_volts(positions: Sequence[int]) -> list[int]:
        return volts_columns(rows, layout.series, [at for at in positions if at != time.position])

    voltage = find_column(header, rows, VOLTS, layout.volts_column, by_volts)
    if time.position == voltage.position:
        raise UserError(f"time and voltage need a column each. Give {TIME.flag} and {VOLTS.flag}.")
    if line_count > _LONG_LOG_LINES:
        if not mostly_rises(rows, time.position):
            raise UserError(
                f"column {label(header, rows, time.position)} does not rise as time does. "
                f"Sort the log by time, or give {TIME.flag}."
            )
        cells = [Text(row.line, row.cell(voltage.position)) for row in rows]
        _volts([cell for cell in cells if is_value(cell.text)] or cells, layout, voltage.unit)
    if time.is_guess or voltage.is_guess:
        note(
            f"Column {label(header, rows, time.position)} is taken as the time, and "
            f"{label(header, rows, voltage.position)} as the voltage."
        )
    if not voltage.is_guess:
        return time, voltage, ""
    guess_warning = (
        f" But column {voltage.position + 1} is only a guess. "
        f"Name the voltage's column with {VOLTS.flag}:{listing(header, rows)}"
    )
    return time, voltage, guess_warning


def _readings(table: Table, slot: int | None, time_position: int, note: Note) -> Iterator[Row]:
    """The table without a logger's messages, and without a summary or a line cut off at its end."""
    doubtful: list[Row] = []
    stray_count = 0
    for row in _rows_of_slot(table, slot):
        if not row.is_data:
            if len(doubtful) > _MOST_STRAY_LINES and not is_value(row.cell(time_position)):
                raise UserError(f"the table ends at line {doubtful[0].line}. Delete what follows.")
            doubtful.append(row)
            continue
        for each in (*doubtful, row):
            when = each.cell(time_position)
            # A time that is only mistyped is not passed over: its reader names the line.
            if is_value(when) or (each is row and when and not when[0].isalpha()):
                yield each
            else:
                stray_count += 1
        doubtful.clear()
    if stray_count:
        note(f"Lines left out for having no time: {stray_count}.")


def _rows_of_slot(table: Table, slot: int | None) -> Iterator[Row]:
    """A log of several slots has a row for each, as `vcharger simulate --csv` writes it."""
    named = [at for at in named_columns(table.header, SLOT) if table.header[at].isalpha()]
    if not named:
        if slot is not None:
            raise UserError(f'has no column "slot". Leave out --slot, or use {VOLTS.flag}.')
        return table.rows()
    slots = sorted({row.cell(named[0]) for row in table.rows() if row.is_data})
    if slot is None and len(slots) == 1:
        return table.rows()
    if str(slot) not in slots:
        listed = ", ".join(repr(each[:10]) for each in slots[:8])
        if slot is not None:
            raise UserError(f"has no rows for slot {slot}, only for {listed}. Correct --slot.")
        raise UserError(f"has rows for the slots {listed}. Choose one of them with --slot.")
    return (row for row in table.rows() if row.cell(named[0]) == str(slot))


def _marks(layout: Layout) -> str:
    return DECIMAL_MARKS[layout.decimal] if layout.decimal else ".,"


def _volts(
    column: Sequence[Text], layout: Layout, unit: str | None
) -> tuple[list[float], str | None]:
    """Volts a cell, and the decimal mark if this column shows it."""
    column, suffix = split_unit(column)
    if suffix and suffix not in VOLTS.units:
        raise UserError(f"the voltage column is in {suffix!r}. Choose another with {VOLTS.flag}.")
    unit, series = layout.volts_unit or unit or VOLTS.units.get(suffix or ""), layout.series
    readings = number_readings(column, _marks(layout), "a voltage")
    choices = [
        (usual_volts([number / per_volt for number in numbers]), per_volt, mark)
        for per_volt in ([COUNTS_IN_A_VOLT[unit]] if unit else COUNTS_IN_A_VOLT.values())
        for mark, numbers in readings.items()
    ]
    least, most = CELL_VOLTS
    fitting = [choice for choice in choices if least <= choice[0] / series <= most]
    # Failing that, take what suits some other pack, and let `check_pack` say which.
    fitting += [choice for choice in choices if least <= choice[0] <= most * MOST_CELLS]
    if not fitting:
        raise UserError(
            f"values such as {column[len(column) // 2].text[:40]!r} are not a cell's voltage in "
            f"{unit or 'V or mV'}. Check --volts-unit, --volts-column and --series."
        )
    usual, per_volt, mark = fitting[0]
    for text, number in zip(column, readings[mark], strict=True):
        if abs(number) / per_volt > _MOST_TIMES_USUAL * usual:
            raise text.refusal("a voltage like the others")
    shows_mark = any("." in text or "," in text for _, text in column)
    return [number / per_volt / series for number in readings[mark]], mark if shows_mark else None


def _currents(cells: Sequence[str]) -> list[float] | None:
    """The current only helps, so a column with gaps is not used, and is no reason to refuse."""
    numbers = rough_numbers(cells)
    return numbers if len(numbers) == len(cells) else None


def _read_text(path: Path) -> str:
    """Letters that cannot be decoded for certain become U+FFFD."""
    if (suffix := path.suffix.lower()) in _PROGRAMS and path.is_file():
        raise _export_from(path, _PROGRAMS[suffix])
    data = read_bytes(path, MAX_BYTES)
    _refuse_binary(path, data[:_HEAD_BYTES])
    fallback = None if is_unicode(data) else _code_page(data[:_HEAD_BYTES])
    # A logger that loses its power leaves NULs on its card.
    return decode_text(data, str(path), fallback=fallback).replace("\0", "")


def _refuse_binary(path: Path, head: bytes) -> None:
    for mark, suffix in _PROGRAM_MARKS.items():
        if mark in head[:40] and head.startswith(b"\0"):
            raise _export_from(path, _PROGRAMS[suffix])
    text = head.decode(sniff_encoding(head), errors="replace").rstrip("\0")
    has_controls = len(_CONTROL.findall(text)) > _MOST_CONTROL_SHARE * len(text)
    if has_controls or head.startswith(_CONTAINER_MARKS):
        raise UserError(f"{path} is not a text file. Export the log as CSV from its program.")


def _export_from(path: Path, program: str) -> UserError:
    return UserError(f"{path} is in {program}'s own format. Open it there, and export it as CSV.")


def _code_page(head: bytes) -> str:
    """The code page in which the log names a column. A header is too short for statistics."""
    words = [word for word in KNOWN_WORDS if len(word) > 1 and not word.isascii()]
    for code_page in _CODE_PAGES:
        text = head.decode(code_page, errors="replace").casefold()
        if any(word in text for word in words):
            return code_page
    return "ascii"
