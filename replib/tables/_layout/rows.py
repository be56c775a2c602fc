"""Which rows are periods, in what order, and what the other rows are."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from replib.tables._cells.grid import MAX_PERIODS, TOO_LONG, Cell, Row, quote
from replib.tables._layout.header import Layout
from replib.tables._words.figures import figures
from replib.tables._words.numbers import is_nothing, likeliest, readings
from replib.tables._words.periods import CALENDAR, Positions, positions
from replib.tables._words.vocabulary import MONEY, MONTHS, meaning, period_unit, unit_of

_TOTAL = re.compile(
    r"[Σ∑]|((grand|sub)[ -]?)?(totals?|totale?|totaal|sum|summe|gesamt|average|mean)\b", re.I
)
_FOOTER = re.compile(
    r"[#*]+ ?\w+ |(source|notes?|page|printed|exported|generated|prepared|updated)\b", re.I
)


class Rows(NamedTuple):
    """The rows of a table, sorted by what they are."""

    periods: list[Row]
    # The periods as the file numbers them, and what those numbers count, if it says.
    numbers: range
    unit: str
    calendar: bool
    # The file's own words for periods that are dates.
    dates: tuple[str, ...]
    # The length of a period in months, if it is known.
    months: float | None
    purchase: Row | None
    outside: list[Row]
    skipped: list[Row]
    # Where rows are ages from 0, these columns give a period's closing value in the row after it.
    closing: dict[int, list[Row]]

    def of(self, column: int) -> list[Row]:
        """Give the rows that hold a column's amount for each period."""
        return self.closing.get(column, self.periods)


def sort_rows(
    layout: Layout, price: float | None, from_zero: str | None, *, from_new: bool
) -> Rows:
    """Put the periods in order, and check that none is missing, repeated or left unnumbered."""
    if not layout.body:
        raise ValueError(_no_periods(layout))
    roles = {role: _columns(layout, role) for role in (*MONEY, "price")}
    cells, usage = [row.cell(layout.period) for row in layout.body], layout.is_usage(layout.period)
    found = positions(cells, usage=usage)
    periods, outside, skipped = _part_rows(layout, found, roles)
    unit = found.dated or period_unit(layout.header(layout.period)) or period_unit(cells[0])
    calendar = bool(found.dated) or (not usage and min(periods, default=0) in CALENDAR)

    closing: dict[int, list[Row]] = {}
    if from_zero:
        purchase, periods, closing = _count_from_one(periods, roles, from_zero, found.step() or 1)
    elif 0 in periods:
        purchase = periods.pop(0)
    else:
        unanchored = calendar or layout.grid.counted or not from_new
        purchase = _pop_purchase(layout, periods, roles, price) if unanchored and periods else None
    if layout.grid.counted:
        periods = dict(enumerate(periods.values(), start=1))

    numbers = _check_even(layout, periods, found, unit, from_one=from_new and not calendar)
    months = MONTHS.get("year" if calendar and not found.dated else unit.removesuffix("s"))
    months = months and months * numbers.step
    dates: tuple[str, ...] = ()
    if found.dated and months == 12:
        numbers = range(numbers[0] // 12, numbers[-1] // 12 + 1)
    elif found.dated:
        dates = tuple(str(row.cell(layout.period)) for row in periods.values())
        numbers = range(1, len(dates) + 1)
    elif usage and (times := int(unit_of(layout.header(layout.period)) or 0)):
        numbers = range(times * numbers[0], times * numbers[-1] + 1, times * numbers.step)
    unit = "" if calendar or numbers.step == 1 else unit
    rows = list(periods.values())
    return Rows(rows, numbers, unit, calendar, dates, months, purchase, outside, skipped, closing)


def _part_rows(
    layout: Layout, found: Positions, roles: dict[str, list[int]]
) -> tuple[dict[int, Row], list[Row], list[Row]]:
    """Give the periods in order, the rows that may hold figures, and those that are passed over."""
    periods: dict[int, Row] = {}
    outside, skipped = list(layout.outside), []
    end = max((r.number for r, n in zip(layout.body, found.values, strict=True) if n), default=0)
    for row, period in zip(layout.body, found.values, strict=True):
        if period in periods:
            raise ValueError(
                f"{layout.grid.row_name(row)} repeats period {_shown(found, period, row, layout)} "
                f"from {layout.grid.row_name(periods[period])}; "
                "keep one row for each period, or use --period-column"
            )
        if period is not None:
            periods[period] = row
            continue
        kind = _other_row(layout, row, roles, list(periods.values()), end)
        outside += [row] * (kind != "total" and not layout.grid.turned)
        skipped += [row] * (kind != "figures")
    _check_cells_line_up(layout, list(periods.values()), roles)
    return dict(sorted(periods.items())), outside, skipped


def _count_from_one(
    periods: dict[int, Row], roles: dict[str, list[int]], from_zero: str, step: int
) -> tuple[Row | None, dict[int, Row], dict[int, list[Row]]]:
    """Make row 0 the first period. Give the purchase, the periods and `Rows.closing`.

    Among ages, as dynamic programming lists them, a row has the value at that age and the costs of
    the period after it. So the last row serves only for its value.
    """
    if 0 not in periods:
        raise ValueError("the table has no period 0; leave out --from-zero")
    first, *later = periods.values()
    periods = {number + step: row for number, row in periods.items()}
    worth = roles["resale"] + [c for c in roles["depreciation"] if is_nothing(first.cell(c))]
    if from_zero == "periods" or not worth:
        return None, periods, {}
    periods.popitem()
    when_new = [cell if c in worth else "" for c, cell in enumerate(first.cells)]
    return Row(first.number, when_new), periods, dict.fromkeys(worth, later)


def _columns(layout: Layout, role: str) -> list[int]:
    """Give the columns that may have a role, as far as the options and the headers tell."""
    if names := layout.named[f"{role}-column"]:
        return [column for name in names for column in layout.find(name)]

    def headed(*roles: str) -> list[int]:
        return [c for c in layout.columns() if meaning(layout.sense(c)).role in roles]

    if role == "resale":
        return headed(role) or headed("value")
    return headed(role, "cost") if role == "running" else headed(role)


def _shown(found: Positions, period: int | None, row: Row, layout: Layout) -> str:
    return quote(row.cell(layout.period)) if found.dated else str(period)


def _no_periods(layout: Layout) -> str:
    return (
        f"there are no periods below the header in {layout.grid.row_name(layout.header_rows[-1])}"
    )


def _other_row(
    layout: Layout, row: Row, roles: dict[str, list[int]], above: list[Row], end: int
) -> str:
    """Name a row with no period: figures, a note or a total. It may not hide a period's cost."""
    label = str(row.cell(row.filled()[0]))
    found = [] if layout.grid.turned else figures([row], layout.grid.delimiter)
    if any(figure.setting for figure in found):
        return "figures"
    if _TOTAL.match(label):
        return "total"
    amounts = [row.cell(column) for columns in roles.values() for column in columns]
    if _FOOTER.match(label) or all(is_nothing(cell) or not readings(cell) for cell in amounts):
        return "note"
    # A total in any language, or with no label, is known by its sum.
    for column in roles["running"] * (len(above) > 1):
        costs = [readings(other.cell(column)) for other in above]
        for mark, total in readings(row.cell(column)).items():
            if total and math.isclose(total, sum(cost.get(mark, 0) for cost in costs)):
                return "total"
    if row.number > end and len(found) == 1 and found[0].label and not re.search(r"\d", label):
        apart = all(other.number != end + 1 for other in layout.body)
        if apart or found[0].role not in ("unknown", "period"):
            return "figures"
    cell = row.cell(layout.period)
    what = f"{quote(cell)} is not a" if cell != "" else "there is no"
    raise ValueError(
        f"{layout.place(row, layout.period)}: {what} period; "
        "write 1, 2, 3 or calendar years, or use --period-column"
    )


def _check_cells_line_up(layout: Layout, rows: list[Row], roles: dict[str, list[int]]) -> None:
    """Catch 1,200 without quotation marks where commas part the cells, or 1 200 where spaces do."""
    grid, width = layout.grid, max(len(row.cells) for row in layout.header_rows)
    if grid.delimiter == " ":
        lines = grid.rows[len(layout.header_rows) :] if grid.turned else rows
        headed = {c for c in layout.columns() if layout.header(c)} | {layout.period}
        headed |= {0}  # where pandas and R print their row numbers
        for row in lines:
            if {*row.filled()} - headed or (len(row.cells) < width and not grid.turned):
                raise ValueError(
                    f"{grid.row_name(row)} does not line up with the header; "
                    "part the columns with two spaces or more, or save the file as CSV"
                )
    if grid.delimiter != "," or grid.turned:
        return
    last = max(layout.period, *(column for columns in roles.values() for column in columns), 0)
    # When every row is alike, only a number beyond the header is suspect.
    start = last + 1 if len({len(row.cells) for row in rows}) > 1 else width
    for row in rows:
        if len(row.cells) > width and any(map(readings, row.cells[start:])):
            raise ValueError(
                f"row {row.number} has more cells than the header; put quotation marks round "
                "any number with a comma in it, or give every column a header"
            )


def _pop_purchase(
    layout: Layout, periods: dict[int, Row], roles: dict[str, list[int]], given: float | None
) -> Row | None:
    """Take out a first row that has the machine's worth and nothing else: it is period 0."""
    first = min(periods)
    row = periods[first]

    def amounts(role: str) -> list[Cell]:
        return [cell for column in roles[role] if not is_nothing(cell := row.cell(column))]

    prices, resale = ([likeliest(cell) for cell in amounts(role)] for role in ("price", "resale"))
    blank = all(row.cell(column) == "" for column in roles["running"])
    if prices:
        bought = resale in ([], prices[:1])
    else:  # A calendar year with a gap in it, and another price, is more likely missing data.
        bought = resale == [given] or (bool(resale) and blank and not (given and first in CALENDAR))
    if amounts("running") or not bought:
        return None
    if not roles["resale"] and not blank:
        raise ValueError(
            f"{layout.grid.row_name(row)}: is {row.cell(layout.period)} the purchase, or a first "
            "year that cost nothing? Number the periods from 0 or from 1 to say which"
        )
    return periods.pop(first)


def _check_even(
    layout: Layout, periods: dict[int, Row], found: Positions, unit: str, *, from_one: bool
) -> range:
    """Give the periods' numbers. Years go up by one; miles, hours, months and dates by any step."""
    if not periods:
        raise ValueError(_no_periods(layout))
    if len(periods) > MAX_PERIODS:
        raise ValueError(TOO_LONG)
    first, *later = periods
    stepped = unit not in ("", "years", "quarters") or layout.is_usage(layout.period)
    step = 1 if not stepped else first if from_one or not later else later[0] - first
    if stepped and from_one and later and later[0] - first < first:
        step = later[0] - first
    start = step if from_one else first
    numbers = range(start, start + step * len(periods), step)
    for expected, (period, row) in zip(numbers, periods.items(), strict=True):
        if period == expected:
            continue
        goes = f"{layout.grid.row_name(row)} goes on to {_shown(found, period, row, layout)}"
        if found.dated or (step > 1 and period != first):
            raise ValueError(f"the periods are not evenly spaced: {goes}; give them equal lengths")
        old = " (a machine in service may start late, with --challenger)" * (period == first)
        raise ValueError(
            f"period {expected} is missing: {goes}; "
            f"add a row for every period{old}, or use --period-column"
        )
    return numbers
