"""Which grid holds the table, and what stands beside it. Or why there is none."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence

from replib.tables._cells.grid import Grid, Row, quote
from replib.tables._layout.header import (
    TITLE_ROWS,
    Layout,
    Named,
    find_header,
    has_costs,
    is_number,
    period_columns,
)
from replib.tables._layout.orientation import turn
from replib.tables._words.figures import figures, is_setting
from replib.tables._words.numbers import readings
from replib.tables._words.periods import is_period, positions
from replib.tables._words.vocabulary import (
    COUNTING,
    MONEY,
    meaning,
)


def find_layout(grids: Iterable[Grid], named: Named) -> Layout:
    """Find the table: on the one sheet that has one, or by the first split that works."""
    seen, found = [], []
    for grid in grids:
        seen.append(grid)
        down = find_header(grid, named)
        layout = down if down and _has_periods(down) else turn(grid, named) or down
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
    layout.chosen("period-column")
    rivals = period_columns(layout)
    if len(rivals) > 1:
        names = " and ".join(map(layout.name, rivals))
        raise ValueError(f"{names} could each be the period; choose with --period-column")
    return _without_side_notes(layout)


def _has_periods(layout: Layout) -> bool:
    return any(is_period(row.cell(layout.period)) for row in layout.body[:TITLE_ROWS])


def _is_plain(layout: Layout) -> bool:
    """Tell a cost table from a log of dates and amounts on another sheet."""
    roles = [meaning(layout.header(column)).role for column in layout.columns()]
    return "running" in roles and roles[layout.period] != "date"


def _without_side_notes(layout: Layout) -> Layout:
    """Move out of the table any block of labelled figures that stands beside it."""
    rows = layout.header_rows + layout.body
    among = layout.header_rows + [row for row in layout.body if is_period(row.cell(layout.period))]
    among, side = among[:TITLE_ROWS], set()
    for column in layout.columns():
        cells = [
            (row.cell(column), row.cell(column + 1)) for row in among if column in row.filled()
        ]
        if column == layout.period or any(is_number(label) for label, _ in cells):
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
        Layout(grid, named, [row], grid.rows[index + 1 : index + 13], [])
        for grid in grids
        for index, row in enumerate(grid.rows[:TITLE_ROWS])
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
        known = has_costs(trial) + bool(period_columns(trial))
        several = len(texts) > 1 and (trial.grid.delimiter != " " or known > 0)
        return several and trial.grid.delimiter != " ", known * several, len(texts) * several

    best = max(trials, key=likeness)
    if not likeness(best)[2]:
        return "found no header row; head the columns with names such as Period and Running cost"
    lacking = "running" if period_columns(best) else "period"
    missing = [name for name in named[f"{lacking}-column"] if not best.find(name)]
    what = "column for the " + ("running cost" if lacking == "running" else lacking)
    why = best.lacks(f"column {quote(missing[0])}" if missing else what, f"{lacking}-column")
    if lacking == "period" and not has_costs(best):
        why += " (and the running cost with --running-column)"
    return why + (f" (the text was {best.grid.remark})" if best.grid.remark else "")
