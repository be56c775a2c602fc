"""Stages 2 and 3: which grid holds the table, which way it runs, and what heads each column."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from replib.tables._cells import MAX_COLUMNS, Cell, Grid, Row, is_broken, quote
from replib.tables._figures import figures, is_setting
from replib.tables._numbers import readings
from replib.tables._periods import CALENDAR, is_period, positions
from replib.tables._vocabulary import (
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
_TITLE_ROWS = 100
_HEADER_ROWS = 3


@dataclass(frozen=True)
class Layout:
    """A table with its periods running down, and what stands around it."""

    grid: Grid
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
        return range(max(len(row.cells) for row in self.header_rows + self.body[:_TITLE_ROWS]))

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
            if not _is_number(self.header_rows[-1].cell(c))
        }
        bare = words(name) or name
        return (
            [c for c, texts in headers.items() if name.casefold() in map(str.casefold, texts)]
            or [c for c, texts in headers.items() if bare in (words(t, bare=True) for t in texts)]
            or [c for c in headers if self.grid.key(c) == name.upper()]
        )

    def chosen(self, option: str, named: Named) -> list[int]:
        """Give the columns that an option names, each of which must be there once."""
        columns = []
        for name in named[option]:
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


def find_layout(grids: Iterable[Grid], named: Named) -> Layout:
    """Find the table: on the one sheet that has one, or by the first split that works."""
    seen, found = [], []
    for grid in grids:
        seen.append(grid)
        down = _find_header(grid, named)
        layout = down if down and _has_periods(down) else _turn(grid, named) or down
        found += [layout] if layout else []
        if layout and not grid.sheet and _has_periods(layout):
            found = [layout]
            break
    if not found:
        raise ValueError(_why_no_header(seen, named))
    shown = [layout for layout in found if not layout.grid.hidden]
    if not shown:
        sheet = quote(found[0].grid.sheet)
        raise ValueError(f"the cost table is on a hidden sheet; to read it, say --sheet {sheet}")
    shown = [layout for layout in shown if _is_plain(layout)] or shown
    if len(shown) > 1 and shown[0].grid.sheet:
        sheets = " and ".join(quote(layout.grid.sheet) for layout in shown)
        raise ValueError(f"sheets {sheets} each hold a cost table; choose one with --sheet")
    layout = shown[0]
    if layout.grid.fault:
        raise ValueError(layout.grid.fault)
    layout.chosen("period-column", named)
    rivals = _period_columns(layout, named)
    if len(rivals) > 1:
        names = " and ".join(map(layout.name, rivals))
        raise ValueError(f"{names} could each be the period; choose with --period-column")
    return _without_side_notes(layout)


def _is_plain(layout: Layout) -> bool:
    """Tell a cost table from a log of dates and amounts on another sheet."""
    roles = [meaning(layout.header(column)).role for column in layout.columns()]
    return "running" in roles and roles[layout.period] != "date"


def _is_number(cell: Cell) -> bool:
    """Say whether a cell is an amount. '(2)' numbers a column, and "$000" is a unit."""
    return bool(readings(cell)) and not (re.fullmatch(r"\(\d\d?\)", str(cell)) or unit_of(cell))


def _has_periods(layout: Layout) -> bool:
    return any(is_period(row.cell(layout.period)) for row in layout.body[:_TITLE_ROWS])


def _find_header(grid: Grid, named: Named) -> Layout | None:
    """Take the last rows that look like a header before the periods begin. A title can, too."""
    layout = None
    for index, row in enumerate(grid.rows[:_TITLE_ROWS]):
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
        trial = Layout(grid, rows[first : last + 1], rows[last + 1 :], rows[:first])
        if _has_costs(trial, named) and (periods := _period_columns(trial, named)):
            layout = dataclasses.replace(trial, period=periods[0])
    return layout


def _continues(upper: Row, lower: Row, layout: Layout | None) -> bool:
    if upper.number + 1 < lower.number or any(map(_is_number, upper.cells + lower.cells)):
        return False
    if positions(upper.cells).dated:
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


def _has_costs(layout: Layout, named: Named) -> bool:
    if names := named["running-column"]:
        return any(map(layout.find, names))
    columns = {column for row in layout.header_rows for column in row.filled()}
    return any(meaning(layout.header(column)).role in _COSTS for column in columns)


def _period_columns(layout: Layout, named: Named) -> list[int]:
    """List the best claims to be the period: ages, then years, dates, use, and a bare count."""
    if names := named["period-column"]:
        return layout.find(names[0])
    ranks = {}
    for column in layout.columns():
        header, cells = layout.header(column), [row.cell(column) for row in layout.body[:12]]
        roles = [meaning(text).role for text in (header, *layout.parts(column)[:1])]
        role = next((role for role in roles if role in COUNTING), None)
        if role or _counts_itself(header, cells):
            found = positions(cells, usage=role == "usage")
            calendar = bool(found.dated) or all(n in CALENDAR for n in found.known())
            order = COUNTING.index(role) if role else len(COUNTING)
            offset = role == "usage" and any(n % (found.step() or 1) for n in found.known())
            ranks[column] = (not found.known(), order, not found.step(), offset, calendar)
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]


def _counts_itself(header: Cell, cells: Sequence[Cell]) -> bool:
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


def _turn(grid: Grid, named: Named) -> Layout | None:
    """Find a row of periods across the page, and turn it and its rows of amounts into columns."""
    for row in grid.rows[:_TITLE_ROWS]:
        periods = [column for column in row.filled() if is_period(row.cell(column))]
        periods = [column for column in periods if not unit_of(row.cell(column))]
        if len(periods) < 2 or not periods[0]:
            continue
        label = " ".join(map(str, row.cells[: periods[0]])).strip()
        names = [name.casefold() for name in named["period-column"]]
        if not (
            meaning(label).role in COUNTING
            or _counts_itself(label, row.cells[periods[0] :])
            or {label.casefold(), words(label, bare=True), str(row.number)} & {*names}
        ):
            continue
        parted = [_part(other, periods, other is row) for other in _under_headings(grid.rows, row)]
        inside = [part for part, _ in parted if part.filled()]
        turned = dataclasses.replace(grid, turned=[part.number for part in inside])
        width = max(len(part.cells) for part in inside)
        columns = [Row(c + 1, [part.cell(c) for part in inside]) for c in range(width)]
        turned.rows = [column for column in columns if column.filled()]
        if periods[-1] == MAX_COLUMNS - 1 or len(inside) > MAX_COLUMNS:
            turned.fault = f"the table passes the limit of {MAX_COLUMNS} columns; list periods down"
        labels = [column for column in turned.rows if column.number <= periods[0]]
        outside = [part for _, part in parted if part.filled()]
        layout = Layout(turned, labels, turned.rows[len(labels) :], outside)
        if labels and len(inside) > 1:
            rivals = _period_columns(layout, named) or [turned.turned.index(row.number)]
            return dataclasses.replace(layout, period=rivals[0])
    return None


def _under_headings(rows: list[Row], periods: Row) -> Iterator[Row]:
    """Put a heading such as "Machine B" or "Cumulative" before each label in the rows under it."""
    heading = ""
    for row in rows:
        first, *others = row.filled()
        label = row.cell(first)
        if not others and row.number > periods.number:
            heading = str(label) if says(label, "case", "cumulative") else ""
        elif heading and isinstance(label, str):
            row = Row(
                row.number, [*row.cells[:first], f"{heading} {label}", *row.cells[first + 1 :]]
            )
        yield row


def _part(row: Row, periods: list[int], counts: bool) -> tuple[Row, Row]:
    """Part a row of a table that runs across into its cells in the table, and those outside it."""

    def is_label(column: int) -> bool:
        cell, value = row.cell(column), row.cell(column + 1)
        labels = isinstance(cell, str) and not readings(cell) and not is_broken(cell)
        return labels and (is_setting(cell, value) or (column > periods[-1] and ":" in str(cell)))

    later = [row.cell(column) for column in periods[1:]]
    amounts = any(
        re.search(r"\d", str(cell)) or is_broken(cell) or readings(cell) for cell in later
    )
    cut = min((c for c in row.filled() if c >= periods[0] and is_label(c)), default=len(row.cells))
    # A lone figure is outside wherever it stands, but a scrap value in the last period is of that.
    filled = [row.cell(column) for column in row.filled()]
    final = row.filled()[-1] == periods[-1] and says(filled[0], "resale")
    lone = len(filled) == 2 and is_setting(*filled) and not final
    if not counts and (lone or not amounts or cut <= periods[-1]):
        cut = 0
    blanks: list[Cell] = [""] * cut
    return Row(row.number, row.cells[:cut]), Row(row.number, blanks + row.cells[cut:])


def _without_side_notes(layout: Layout) -> Layout:
    """Move out of the table any block of labelled figures that stands beside it."""
    rows = layout.header_rows + layout.body
    among = layout.header_rows + [row for row in layout.body if is_period(row.cell(layout.period))]
    among, side = among[:_TITLE_ROWS], set()
    for column in layout.columns():
        cells = [
            (row.cell(column), row.cell(column + 1)) for row in among if column in row.filled()
        ]
        if column == layout.period or any(_is_number(label) for label, _ in cells):
            continue
        spare = meaning(layout.header(column + 1)).role not in (*MONEY, *COUNTING, "price")
        if spare and column + 1 != layout.period and any(is_setting(*pair) for pair in cells):
            side |= {column, column + 1}
        elif not layout.header(column) and any(figures([Row(0, [c])], "") for c, _ in cells):
            side.add(column)  # "Price: 12200" in one cell, or a rate's label beside nothing
    if not side or layout.grid.turned:
        return layout

    def only(rows: list[Row], *, beside: bool) -> list[Row]:
        parts = (
            Row(row.number, [v if (c in side) == beside else "" for c, v in enumerate(row.cells)])
            for row in rows
        )
        return [row for row in parts if row.filled()]

    return dataclasses.replace(
        layout,
        header_rows=only(layout.header_rows, beside=False),
        body=only(layout.body, beside=False),
        outside=layout.outside + only(rows, beside=True),
    )


def _why_no_header(grids: Sequence[Grid], named: Named) -> str:
    trials = [
        Layout(grid, [row], grid.rows[index + 1 : index + 13], [])
        for grid in grids
        for index, row in enumerate(grid.rows[:_TITLE_ROWS])
        if not grid.hidden
    ]
    if not trials:
        return next((grid.fault for grid in grids if grid.fault), "the file is empty")

    for row in (trial.header_rows[0] for trial in trials if trial.grid.delimiter != " "):
        counts = positions(row.cells[1:])
        if not readings(row.cell(0)) and len(counts.known()) > 2 and counts.step() == 1:
            return (
                f"row {row.number} seems to hold periods across the page; head it with a name "
                f"such as Year and check its cells, or say --period-column {row.number}"
            )

    def likeness(trial: Layout) -> tuple[bool, int, int]:
        texts = [cell for cell in trial.header_rows[0].cells if cell != "" and not readings(cell)]
        known = _has_costs(trial, named) + bool(_period_columns(trial, named))
        several = len(texts) > 1 and (trial.grid.delimiter != " " or known > 0)
        return several and trial.grid.delimiter != " ", known * several, len(texts) * several

    best = max(trials, key=likeness)
    if not likeness(best)[2]:
        return "found no header row; head the columns with names such as Period and Running cost"
    lacking = "running" if _period_columns(best, named) else "period"
    missing = [name for name in named[f"{lacking}-column"] if not best.find(name)]
    what = "column for the " + ("running cost" if lacking == "running" else lacking)
    why = best.lacks(f"column {quote(missing[0])}" if missing else what, f"{lacking}-column")
    if lacking == "period" and not _has_costs(best, named):
        why += " (and the running cost with --running-column)"
    return why + (f" (the text was {best.grid.remark})" if best.grid.remark else "")
