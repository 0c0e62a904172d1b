"""Finds the table in a log: its separator, its header and its rows."""

import csv
import re
import unicodedata
from typing import NamedTuple

from htcharger.errors import UserError

_SEPARATORS = "\t;|, "
_SAMPLE_LINES = 300
_ROWS_THAT_START_A_TABLE = 3
_VALUE = re.compile(r"[-+]?[.,]?\d[\d.,:'/ T+eE-]*[A-Za-z]{0,3}")
_DAYS_AND_HOURS = re.compile(r"(\d{1,3}) days?,? (\d{1,2})(?=:\d\d:)")
_UNIT_ONLY = re.compile(r"(?i)[\[(].*[\])]|m?[svaw]h?|sec|min|h|°?c|%|[hms]+(:[ms]+)+|-*")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_data(self) -> bool:
        return sum(1 for cell in self.cells if _VALUE.fullmatch(cell)) >= 2


class Table(NamedTuple):
    header: list[str]
    """Empty if the log has none."""
    rows: list[Row]
    separator: str


def find_table(text: str) -> Table:
    # NFKC turns full-width digits and the many kinds of space into plain ones.
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    # pandas and Python write "1 day, 2:00:00", which holds two of the separators.
    text = _DAYS_AND_HOURS.sub(lambda time: str(24 * int(time[1]) + int(time[2])), text)
    lines = [line for line in enumerate(text.split("\n"), start=1) if line[1].strip()]
    for separator in _SEPARATORS:
        sample = _split(lines[:_SAMPLE_LINES], separator)
        if (start := _first_data_row(sample)) is not None:
            break
    else:
        raise UserError(
            "found no table of numbers. Save the log as CSV, with columns of time and volts."
        )
    header = _header(sample[:start])
    rows = _split(lines, separator)[start:]
    while not rows[-1].is_data:
        rows.pop()  # a summary, or a last line that was cut off
    names = sample[start - 1].cells if start else None
    rows = [row for row in rows if row.cells != names and not _is_comment(row)]
    if header and separator == ",":
        _refuse_bare_decimal_commas(header, rows)
    return Table(header, rows, separator)


def _split(lines: list[tuple[int, str]], separator: str) -> list[Row]:
    rows = []
    for number, line in lines:
        if separator == " ":
            line = re.sub(r"(?<=^#) +| +(?=[\[(])", "", line.strip())
        cells = line.split(separator)
        if '"' in line or separator == " ":
            try:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise UserError(f"line {number} is not CSV: {error}.") from None
        cells = [cell.strip(" \t'") for cell in cells]
        if any(cells):
            rows.append(Row(number, cells))
    return rows


def _first_data_row(rows: list[Row]) -> int | None:
    """One line of a title may hold numbers too, so look for several in a row."""
    is_data = [row.is_data for row in rows]
    needed = min(_ROWS_THAT_START_A_TABLE, sum(is_data))
    for index in range(len(rows) - needed + 1):
        if needed and all(is_data[index : index + needed]):
            # Rows with a value missing belong to the table, not to its header.
            while index and _VALUE.fullmatch(rows[index - 1].cells[0]):
                index -= 1
            return index
    return None


def _header(rows_above: list[Row]) -> list[str]:
    rows = [row for row in rows_above if sum(map(bool, row.cells)) >= 2 and _has_letters(row)]
    if not rows:
        return []
    last = rows[-1]
    if len(rows) > 1 and all(_UNIT_ONLY.fullmatch(cell) for cell in last.cells):
        return [f"{name} {last.cell(index)}".strip() for index, name in enumerate(rows[-2].cells)]
    return [cell.lstrip("# ") for cell in last.cells]


def _is_comment(row: Row) -> bool:
    """A spreadsheet's #DIV/0! or #N/A is not one."""
    return re.match(r"#(?![A-Z/0]+[!?]?$)", row.cells[0]) is not None


def _has_letters(row: Row) -> bool:
    return any(char.isalpha() for cell in row.cells for char in cell)


def _refuse_bare_decimal_commas(header: list[str], rows: list[Row]) -> None:
    for row in rows:
        if any(row.cells[len(header) :]):
            raise UserError(
                f"line {row.line} has more values than the header has names. If commas mark both "
                "columns and decimals, save the log with semicolons between its columns."
            )
