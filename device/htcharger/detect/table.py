"""Finds the table in a log: its separator, its header and its rows.

The layout is worked out from the first lines alone, so that junk is refused before it is split.
"""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import dropwhile, islice, pairwise
from typing import NamedTuple

from htcharger.detect.values import is_value
from htcharger.errors import UserError

_SEPARATORS = "\t;|, "
_HEAD_LINES, _HEAD_CHARACTERS = 1000, 300_000
_LONGEST_LINE, _MOST_COLUMNS = 10_000, 200
_ROWS_THAT_START_A_TABLE = 3
_MOST_QUOTED_LINES = 20
_LINE = re.compile(r"[^\n]+")
_ENDS_IN_QUOTES = re.compile(r'(?:^|[\t;|,])"(?:[^"]|"")*$')
_CLOSES_QUOTES = re.compile(r'(?:[^"]|"")*"(?=[\t;|,\n]|$)[^\n]*')
# Serial monitors put their own stamp first: "9:00:00.000 -> " or "[9:00:00] ".
_STAMP = re.compile(r"([\d:.]+) -> |\[(\d[\d:. /-]+)\] *")
_LABELLED = re.compile(r"([^\W\d][^:=]{0,40}?) ?[:=] *(.+)")
_DAYS_AND_HOURS = re.compile(r"(\d{1,3}) days?,? (\d{1,2})(?=:\d\d:)")
# Where spaces separate the cells, these do not: "# t", "time [s]", "volts: 1.2", "9:00:00 PM".
_INNER_SPACE = re.compile(r"(?<=^#) +|(?<=[^\W\d]) +(?=[\[(=:])|(?<=\D[:=]) +|(?<=\d) (?=[AP]M\b)")
_UNIT_ONLY = re.compile(
    r"(?i)[\[(].*[\])]|m?[svaw]h?|sec|min|h|[°\ufffd]?c|%|[hms]+(:[ms]+)+|-*|毫?[秒伏安]|分[钟鐘]?"
)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_data(self) -> bool:
        return len(list(islice(filter(is_value, self.cells), 2))) == 2


class Table(NamedTuple):
    header: list[str]
    """Empty if the log has none."""
    separator: str
    text: str
    first_line: int
    names: list[str] | None
    """The line above the table, which a logger may write again each time it starts."""

    def rows(self, every: int = 1) -> Iterator[Row]:
        lines = dropwhile(lambda line: line[0] < self.first_line, _lines(self.text))
        for row in _rows(islice(lines, 0, None, every), self.separator):
            if row.cells != self.names and not _is_comment(row):
                yield row


def find_table(text: str) -> Table:
    head = list(islice(_lines(text[:_HEAD_CHARACTERS]), _HEAD_LINES))
    splits = {separator: list(_rows(head, separator)) for separator in _SEPARATORS}
    counts = {separator: sum(row.is_data for row in rows) for separator, rows in splits.items()}
    for separator, rows in splits.items():
        is_main = counts[separator] > max(counts.values()) / 2
        if is_main and (start := _first_data_row(rows)) is not None:
            break
    else:
        raise UserError(
            "found no table of numbers. Save the log as CSV, with columns of time and volts."
        )
    first = next(row for row in rows[start:] if row.is_data)
    header = _labels(dict(head)[first.line], separator)
    if not header:
        header = _header(rows[:start], width=sum(map(bool, first.cells)))
        if header and separator == ",":
            _refuse_bare_decimal_commas(header, rows[start:])
    return Table(
        header, separator, text, rows[start].line, rows[start - 1].cells if start else None
    )


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number. One that ends inside a quoted cell goes on to the cell's end."""
    number, start, end = 1, 0, 0
    while match := _LINE.search(text, end):
        number += text.count("\n", start, match.start())
        start, end = match.span()
        line = text[start : min(end, start + _LONGEST_LINE)]
        if line.count('"') % 2 and _ENDS_IN_QUOTES.search(line):
            rest = _CLOSES_QUOTES.match(text, end, end + _LONGEST_LINE)
            if rest and rest[0].count("\n") <= _MOST_QUOTED_LINES:
                line, end = line + rest[0].replace("\n", " "), rest.end()
        yield number, line


def _rows(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    for number, line in lines:
        cells = _split(line, separator)
        if ":" in line or "=" in line:
            cells = [_label_and_value(cell)[1] for cell in cells]
        if any(cells):
            yield Row(number, cells)


def _split(line: str, separator: str) -> list[str]:
    if not line.isascii():
        # NFKC turns full-width digits and the many kinds of space into plain ones.
        line = unicodedata.normalize("NFKC", line).replace("−", "-").replace("’", "'")
    if "day" in line:
        # pandas and Python write "1 day, 2:00:00", which holds two of the separators.
        line = _DAYS_AND_HOURS.sub(lambda time: str(24 * int(time[1]) + int(time[2])), line)
    if (stamp := _STAMP.match(line)) and separator in f"{line[stamp.end() :]} ":
        line = f"{stamp[1] or stamp[2]}{separator}{line[stamp.end() :].lstrip(separator)}"
    if separator == " ":
        line = _INNER_SPACE.sub("", line.replace("\t", " ").strip())
    if '"' in line or separator == " ":
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(separator)
    return [cell.strip(" \t'") for cell in cells[:_MOST_COLUMNS]]


def _label_and_value(cell: str) -> tuple[str, str]:
    """Split "volts: 1.38" or "V=1.38". Any other cell has no label."""
    match = _LABELLED.fullmatch(cell)
    if match and not is_value(cell) and is_value(value := match[2].rstrip(",;")):
        return match[1], value
    return "", cell


def _labels(line: str, separator: str) -> list[str]:
    labels = [_label_and_value(cell)[0] for cell in _split(line, separator)]
    return labels if any(labels) else []


def _first_data_row(rows: list[Row]) -> int | None:
    """Lines above the table may hold numbers too, so look for a run of the commonest width."""
    widths = Counter(len(row.cells) for row in rows if row.is_data)
    width, count = widths.most_common(1)[0]
    fits = [row.is_data and len(row.cells) >= width for row in rows]
    needed = min(_ROWS_THAT_START_A_TABLE, count)
    fitting = [at for at, fit in enumerate(fits) if fit]
    for first in range(len(fitting) - needed + 1):
        run = fitting[first : first + needed]
        # A logger may write a line or two of words after each reading.
        is_close = run[-1] - run[0] < 3 * needed
        is_even = len({after - before for before, after in pairwise(run)}) < 2
        if is_close and is_even and len({_form(rows[at])[0] for at in run}) == 1:
            index = run[0]
            while index and _belongs_above(rows[index - 1], rows[index]):
                index -= 1
            return index
    return None


def _belongs_above(row: Row, below: Row) -> bool:
    """Rows with a value missing belong to the table, not to its header."""
    form, form_below = _form(row), _form(below)
    if len(form) < 2 or not is_value(row.cells[0]) or form[0] != form_below[0]:
        return False
    return len(form) >= len(form_below) or form == form_below[: len(form)]


def _form(row: Row) -> list[tuple[bool, bool]]:
    """For each cell, whether it is a value, and whether a clock time."""
    return [(is_value(cell), ":" in cell) for cell in row.cells]


def _header(rows_above: list[Row], width: int) -> list[str]:
    rows = [row for row in rows_above if sum(map(bool, row.cells)) >= 2 and _has_letters(row)]
    # Other lines may stand between the header and the table, but they are narrower.
    rows = [row for row in rows if len(row.cells) >= width] or rows
    if not rows or 2 * sum(map(is_value, rows[-1].cells)) >= sum(map(bool, rows[-1].cells)) > 2:
        return []
    last = rows[-1]
    if len(rows) > 1 and all(_UNIT_ONLY.fullmatch(cell) for cell in last.cells):
        return [f"{name} {last.cell(index)}".strip() for index, name in enumerate(rows[-2].cells)]
    return [cell.lstrip("# ") for cell in last.cells]


def _is_comment(row: Row) -> bool:
    """A spreadsheet's #DIV/0! or #N/A is not one."""
    return row.cells[0].startswith("#") and not re.fullmatch(r"#[A-Z/0]+[!?]?", row.cells[0])


def _has_letters(row: Row) -> bool:
    return any(char.isalpha() or char == "\ufffd" for cell in row.cells for char in cell)


def _refuse_bare_decimal_commas(header: list[str], rows: list[Row]) -> None:
    """Where a point shows in the table, the commas are no decimal marks."""
    if any(re.search(r"\d\.\d+$", cell) and cell.count(".") == 1 for cell in rows[-1].cells):
        return
    for row in rows:
        if row.is_data and any(row.cells[len(header) :]):
            raise UserError(
                f"line {row.line} has more values than the header has names. If commas mark both "
                "columns and decimals, save the log with semicolons between its columns."
            )
