"""Rows of cells, as every source gives them. Nothing here knows what the cells mean."""

from __future__ import annotations

import datetime
import itertools
import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

MAX_PERIODS = 10_000
MAX_BYTES = 20_000_000
TOO_LONG = f"the table is longer than the limit of {MAX_PERIODS:,} periods"
# Reading stops here, which leaves room for titles, subtotals and notes.
MAX_ROWS = MAX_PERIODS + 1_000
MAX_COLUMNS = 256
_MAX_LINES = 1_100_000  # Empty ones included: a little over the height of an Excel sheet.
SAVE_AS = "save it as CSV or as .xlsx, with no password"

_INVISIBLE = re.compile("[\x1a\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")

Cell = str | float


class Shown(float):
    """A number whose format shows a currency or a per cent sign beside it."""

    mark = ""


class Row(NamedTuple):
    """A row that is not empty, numbered as a spreadsheet would show it."""

    number: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]


@dataclass
class Grid:
    """One sheet of a workbook, or one way of splitting a text file."""

    sheet: str = ""
    delimiter: str = ""
    remark: str = ""
    hidden: bool = False
    # Whether a cell with an error in it arrives empty.
    hides_errors: bool = False
    # Whether the periods are only our own count of the rows.
    counted: bool = False
    rows: list[Row] = field(default_factory=list)
    # Why the rows stop early. It is an error only if this grid turns out to hold the table.
    fault: str = ""
    # In a grid that has been turned, the row of the file that each column came from.
    turned: list[int] = field(default_factory=list)

    def fill(self, rows: Iterable[Iterable[Any]]) -> Grid:
        for number, values in enumerate(rows, start=1):
            cells = [_tidy(value) for value in itertools.islice(values, MAX_COLUMNS)]
            if any(cell != "" for cell in cells):
                self.rows.append(Row(number, cells))
            if len(self.rows) > MAX_ROWS or number > _MAX_LINES:
                self.fault = TOO_LONG
                break
        return self

    def key(self, column: int) -> str:
        """Give what an option calls a column: its letter, or its row's number if turned."""
        return str(self.turned[column]) if self.turned else letter(column)

    def column_name(self, column: int) -> str:
        return f"{'row' if self.turned else 'column'} {self.key(column)}"

    def row_name(self, row: Row) -> str:
        return f"column {letter(row.number - 1)}" if self.turned else f"row {row.number}"


def letter(column: int) -> str:
    """Name a column, counted from 0, as a spreadsheet does."""
    return (letter(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


def quote(cell: Cell) -> str:
    """Show text from a file on one line, with nothing in it that a terminal would obey."""
    text = f"{cell:.15g}" if isinstance(cell, float) else cell
    return repr(text if len(text) <= 60 else text[:57] + "...")


def is_unsaved(cell: Cell) -> bool:
    """Say whether a cell is a formula with no result."""
    return str(cell).startswith("=")


def is_broken(cell: Cell) -> bool:
    """Say whether a cell is a formula with no result, or with an error for one."""
    return is_unsaved(cell) or bool(re.fullmatch(r"#[A-Z/0!?]{3,}|Err:\d+", str(cell)))


def check_size(size: int, what: str) -> None:
    """Refuse more bytes than the limit."""
    if size > MAX_BYTES:
        raise ValueError(f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB")


def _tidy(value: Any) -> Cell:
    if value is None or isinstance(value, Shown):
        return "" if value is None else value
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return " ".join(_INVISIBLE.sub("", str(value)).split())
