"""A table whose periods run across the page, turned so that they run down."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator

from replib.tables._cells.grid import MAX_COLUMNS, Cell, Grid, Row, is_broken
from replib.tables._layout.header import (
    TITLE_ROWS,
    Layout,
    Named,
    counts_itself,
    period_columns,
)
from replib.tables._words.figures import is_setting
from replib.tables._words.numbers import readings
from replib.tables._words.periods import is_period
from replib.tables._words.vocabulary import (
    COUNTING,
    meaning,
    says,
    unit_of,
    words,
)


def turn(grid: Grid, named: Named) -> Layout | None:
    """Find a row of periods across the page, and turn it and its rows of amounts into columns."""
    for row in grid.rows[:TITLE_ROWS]:
        periods = [column for column in row.filled() if is_period(row.cell(column))]
        periods = [column for column in periods if not unit_of(row.cell(column))]
        if len(periods) < 2 or not periods[0]:
            continue
        label = " ".join(map(str, row.cells[: periods[0]])).strip()
        names = [name.casefold() for name in named["period-column"]]
        if not (
            meaning(label).role in COUNTING
            or counts_itself(label, row.cells[periods[0] :])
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
        layout = Layout(turned, named, labels, turned.rows[len(labels) :], outside)
        if labels and len(inside) > 1:
            rivals = period_columns(layout) or [turned.turned.index(row.number)]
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
