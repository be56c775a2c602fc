"""What heads each column of a table, and which column holds the periods."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from replib.tables._cells.grid import Cell, Grid, Row, quote
from replib.tables._words.figures import is_setting
from replib.tables._words.numbers import readings
from replib.tables._words.periods import CALENDAR, is_period, positions
from replib.tables._words.vocabulary import (
    COUNTING,
    MONEY,
    is_only,
    meaning,
    period_unit,
    says,
    unit_of,
    words,
)

#: The headers or letters that the user gave, by option: "running-column", "cumulative" and so on.
Named = Mapping[str, Sequence[str]]

_COSTS = ("running", "cost", "per use")
TITLE_ROWS = 100
_HEADER_ROWS = 3


@dataclass(frozen=True)
class Layout:
    """A table with its periods running down, and what stands around it."""

    grid: Grid
    named: Named
    header_rows: list[Row]
    body: list[Row]
    # Rows, or parts of rows, that lie outside the table. These are never turned.
    outside: list[Row]
    period: int = 0

    def parts(self, column: int) -> list[str]:
        """Give a column's header, row by row."""
        cells = (row.cell(column) for row in self.header_rows)
        return [cell for cell in cells if isinstance(cell, str) and cell]

    def header(self, column: int) -> str:
        return " ".join(self.parts(column))

    def sense(self, column: int) -> str:
        """Give the words by which to judge a column: its header, and any that spans it."""
        parts, group = self.parts(column), self.group(column)
        roles = [meaning(part).role for part in parts]
        if len({role for role in roles if role in MONEY}) > 1:
            return parts[-1]  # The upper one is a title.
        if parts and self._is_title(group or self.header_rows[0].cell(column), parts[-1]):
            return parts[-1]
        own = " ".join(parts)
        if meaning(own).role in ("unknown", "cost") and "price" in roles:
            return parts[roles.index("price")]  # The other is a symbol or a unit.
        joins = meaning(own).role in ("running", "unknown", "cost", "total")
        return f"{group} {own}" if joins and meaning(group).role not in MONEY[1:] and group else own

    def _is_title(self, upper: Cell, lower: str) -> bool:
        """Say whether "Costs", above a whole row of headers, tells nothing about the one below."""
        if self.header_rows[0].cell(self.period) != "" or not says(upper, "cost"):
            return False
        continues = re.match(r"\W|(per|in|at|of|for)\b", lower) or says(upper, "cumulative")
        return not (
            continues or (says(upper, "running", "upkeep") and says(lower, "item-if-money"))
        )

    def group(self, column: int) -> str:
        """Give the header that reaches over this column from the left, as a merged cell does."""
        top, bottom = self.header_rows[0], self.header_rows[-1]
        start = max((c for c in top.filled() if c <= column), default=column)
        spans = start not in (column, self.period) and top is not bottom
        below = all(bottom.cell(c) != "" for c in range(start, column + 1))
        # Where one-line headers stand on the lower row, a word above may only be a wrapped line.
        whole = top.cell(self.period) != "" or says(
            top.cell(start), "cost", "running", "cumulative"
        )
        return str(top.cell(start)) if spans and below and whole else ""

    def columns(self) -> range:
        return range(max(len(row.cells) for row in self.header_rows + self.body[:TITLE_ROWS]))

    def name(self, column: int) -> str:
        header = self.header(column)
        return f"{self.grid.column_name(column)} {quote(header) if header else '(no header)'}"

    def place(self, row: Row, column: int) -> str:
        return f"{self.grid.row_name(row)}, {self.name(column)}"

    def find(self, name: str) -> list[int]:
        """Find a column by its header, with or without the units, or else by its letter."""
        name = " ".join(name.split())
        headers = {
            c: [self.header(c), *self.parts(c)]
            for c in self.columns()
            if not is_number(self.header_rows[-1].cell(c))
        }
        bare = words(name) or name
        return (
            [c for c, texts in headers.items() if name.casefold() in map(str.casefold, texts)]
            or [c for c, texts in headers.items() if bare in (words(t, bare=True) for t in texts)]
            or [c for c in headers if self.grid.key(c) == name.upper()]
        )

    def chosen(self, option: str) -> list[int]:
        """Give the columns that an option names, each of which must be there once."""
        columns = []
        for name in self.named[option]:
            found = self.find(name)
            if not found:
                raise ValueError(self.lacks(f"column {quote(name)}", option))
            if len(found) > 1:
                keys = " and ".join(map(self.grid.key, found))
                kind, key = ("rows", "number") if self.grid.turned else ("columns", "letter")
                raise ValueError(f"{kind} {keys} are both {quote(name)}; give --{option} a {key}")
            columns += found
        return columns

    def lacks(self, what: str, option: str) -> str:
        headers = ", ".join([quote(self.header(c)) for c in self.columns() if self.header(c)][:12])
        where = self.grid.row_name(self.header_rows[-1])
        return f"{where} has no {what} among {headers}; name it with --{option}"

    def is_usage(self, column: int) -> bool:
        """Say whether a column of periods counts miles, hours or the like."""
        unit = period_unit(self.header(column)) or period_unit(self.body[0].cell(column))
        return unit not in ("", "years", "quarters", "months", "weeks")


def is_number(cell: Cell) -> bool:
    """Say whether a cell is an amount. '(2)' numbers a column, and "$000" is a unit."""
    return bool(readings(cell)) and not (re.fullmatch(r"\(\d\d?\)", str(cell)) or unit_of(cell))


def find_header(grid: Grid, named: Named) -> Layout | None:
    """Take the last rows that look like a header before the periods begin. A title can, too."""
    layout = None
    for index, row in enumerate(grid.rows[:TITLE_ROWS]):
        if layout and is_period(row.cell(layout.period)):
            break
        if any(row.filled()):  # A lone cell at the left is a title.
            layout = _stack(grid, index, named) or layout
    return layout


def _stack(grid: Grid, last: int, named: Named) -> Layout | None:
    """Build a header upwards from one row, for as long as the rows above belong to it."""
    rows, layout = grid.rows, None
    for first in range(last, max(last - _HEADER_ROWS, -1), -1):
        if first < last and not _continues(rows[first], rows[first + 1], layout):
            break
        trial = Layout(grid, named, rows[first : last + 1], rows[last + 1 :], rows[:first])
        if has_costs(trial) and (periods := period_columns(trial)):
            layout = dataclasses.replace(trial, period=periods[0])
    return layout


def _continues(upper: Row, lower: Row, layout: Layout | None) -> bool:
    if upper.number + 1 < lower.number or any(map(is_number, upper.cells + lower.cells)):
        return False
    if positions(upper.cells).dated or any(map(is_setting, upper.cells, upper.cells[1:])):
        return False
    first, *others = upper.filled()
    text = upper.cell(first)
    if not others and (first <= lower.filled()[0] or len(words(text).split()) > 5):
        return False  # a title
    if not others and unit_of(text) and meaning(text).role == "unknown":
        return False  # the unit of the whole table
    if not layout or upper.cell(layout.period) == "":
        return True
    joined = f"{upper.cell(layout.period)} {layout.header(layout.period)}"
    return meaning(joined).role in COUNTING and not is_only(upper.cell(layout.period), "asset")


def has_costs(layout: Layout) -> bool:
    if names := layout.named["running-column"]:
        return any(map(layout.find, names))
    columns = {column for row in layout.header_rows for column in row.filled()}
    return any(meaning(layout.header(column)).role in _COSTS for column in columns)


def period_columns(layout: Layout) -> list[int]:
    """List the best claims to be the period: ages, then years, dates, use, and a bare count."""
    if names := layout.named["period-column"]:
        return layout.find(names[0])
    ranks = {}
    for column in layout.columns():
        header, cells = layout.header(column), [row.cell(column) for row in layout.body[:12]]
        roles = [meaning(text).role for text in (header, *layout.parts(column)[:1])]
        role = next((role for role in roles if role in COUNTING), None)
        if role or counts_itself(header, cells):
            found = positions(cells, usage=role == "usage")
            calendar = bool(found.dated) or all(n in CALENDAR for n in found.known())
            order = COUNTING.index(role) if role else len(COUNTING)
            offset = role == "usage" and any(n % (found.step() or 1) for n in found.known())
            ranks[column] = (not found.known(), order, not found.step(), offset, calendar)
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]


def counts_itself(header: Cell, cells: Sequence[Cell]) -> bool:
    """Say whether cells are periods by themselves: 'Year 1', or 1, 2, 3 under no header."""
    cells = [cell for cell in cells if cell != ""]
    only_unit = unit_of(header) and meaning(header).role == "unknown"
    plain = not words(header, bare=True) or is_only(header, "corner") or only_unit
    if not plain and not (cells and says(cells[0], "time") and is_period(cells[0])):
        return False
    found = positions(cells)
    counts = found.known()
    starts = len(counts) > 1 and (counts[0] < 2 or counts[0] in CALENDAR)
    return bool(found.dated and found.step()) or (starts and counts[1] == counts[0] + 1)
