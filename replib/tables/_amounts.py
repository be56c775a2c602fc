"""Stage 5: from the columns and figures that are used to the model's amounts, in one unit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from replib.tables._cells import Cell, quote
from replib.tables._columns import Amounts, Column
from replib.tables._figures import Figure
from replib.tables._layout import Layout, Named
from replib.tables._numbers import CURRENCY, Notation, is_nothing, rate, readings
from replib.tables._roles import Roles, declined
from replib.tables._rows import Rows
from replib.tables._vocabulary import UNITS, meaning, says, unit_of, words

_T = TypeVar("_T")

OWN_SHEET = "Economic life"
# A price is typically twice the largest amount in its table, and seldom this many times more or less.
_TYPICAL, _OUT_OF_SCALE = 2, 300
_ROUNDED = 1.01  # Rounded figures may add up to this much of the price.
_UNIT_NAMES = {unit: name for name, unit in UNITS.items()}


@dataclass
class Account:
    """A table on its way to a model: what has been settled, and on what evidence."""

    layout: Layout
    rows: Rows
    roles: Roles
    figures: list[Figure]
    named: Named
    # The unit of money of the price, and so of the results.
    unit: float = 1.0
    notes: dict[str, str] = field(default_factory=dict)
    # Readings that could have gone another way: why, and the model's arguments if they had.
    guesses: list[tuple[str, dict[str, Any]]] = field(default_factory=list)

    @property
    def is_own(self) -> bool:
        """Whether this is a workbook that the command wrote, whose amounts need no questioning."""
        return self.layout.grid.sheet == OWN_SHEET

    def stated(self, role: str) -> list[Figure]:
        return [figure for figure in self.figures if figure.role == role and figure.setting]

    def total(self, columns: list[Column]) -> Amounts:
        """Add up some costs or incomes, period by period."""
        flows = [np.zeros(len(self.rows.periods)), *(column.flow for column in columns)]
        return np.asarray(np.sum(flows, axis=0) / self.unit)


def settle(account: Account, options: dict[str, Any], *, price_needed: bool) -> dict[str, Any]:
    """Give the arguments of `EconomicLife`. An option overrides the file."""
    used, given = account.roles.used, options["price"]
    if given is not None:
        used["price"] = []
    has_resale = used["resale"] or used["depreciation"] or declined(account.named, "resale")
    scraps = [] if has_resale else account.stated("resale")
    notation = _notation(
        account, scraps + account.stated("price") * (given is None), options["decimal"]
    )
    for role in ("running", "revenue", "resale", "depreciation"):
        for column in used[role]:
            _read_column(account, column, role, notation)
    table_unit = _table_unit(account)

    def stated(figure: Figure, option: str) -> tuple[float, float | None]:
        return notation.amount(figure.cell, figure.place, option), figure.unit

    def prices() -> list[tuple[tuple[float, float | None], str]]:
        found = [(stated(f, "--price"), f.place) for f in account.stated("price")]
        found += _prices_in(account, "price", notation)
        return [
            ((abs(n), unit), at)
            for (n, unit), at in found or _prices_in(account, "resale", notation)
        ]

    found, source = _choose(
        "--price", None if given is None else (given, options["price_unit"]), prices
    )
    if not found and not price_needed and used["resale"]:
        found = used["resale"][0].values.max(), used["resale"][0].unit or 1
    _check_purchase(account, found and found[0])
    if not found:
        raise ValueError("the price is missing; give it with --price, or in a period 0 row")
    price = found[0] if options["units"] else _choose_unit(account, *found, table_unit)
    if options["units"]:
        price *= found[1] or 1
    elif price_needed and not account.is_own:
        _check_scale(account, price)
    if table_unit != 1:
        applied = "and so are the price and the results" if account.unit != 1 else "multiplied out"
        account.notes["Units"] = f"{_UNIT_NAMES[table_unit]}, {applied}"

    if used["depreciation"]:
        resale = price - _since_new(account, used["depreciation"][0], price)
    elif used["resale"]:
        resale = _resale(account, used["resale"][0], price)
    else:
        scrap, place = _choose(
            "--resale-column",
            None,
            lambda: [(stated(f, "--resale-column none"), f.place) for f in scraps],
        )
        resale = np.full(len(account.rows.periods), 0.0)
        if scrap:
            resale += scrap[0] * _likeliest_unit(account, scrap, price, table_unit) / account.unit
            account.notes["Resale value"] = f"{resale[0]:.15g} at any age ({place})"
    interest, rate_from = _choose(
        "--discount-rate", options["discount_rate"], lambda: _rates(account)
    )
    timing, timing_from = _choose(
        "--payments",
        options["payments"],
        lambda: [(str(f.cell).casefold(), f.place) for f in account.stated("payments")],
    )
    interest, timing = interest or 0, timing or "end"
    account.notes |= {
        "Numbers": notation.remark,
        "Price": f"{price:.15g} ({source})" if source != "by default" else "",
        "Discount rate": f"{100 * interest:.12g}% a period ({rate_from})",
        "Payments": f"at the {timing} of each period ({timing_from})" if interest else "",
    }
    return {
        "price": price,
        "running_costs": account.total(used["running"]),
        "revenues": account.total(used["revenue"]),
        "resale_values": resale,
        "discount_rate": interest,
        "payments": timing,
    }


def _notation(account: Account, figures: list[Figure], decimal: str | None) -> Notation:
    layout, rows = account.layout, account.rows
    cells = {
        layout.place(row, column.index): row.cell(column.index)
        for row in filter(None, [rows.purchase, *rows.periods])
        for columns in account.roles.used.values()
        for column in columns
    }
    cells |= {figure.place: figure.cell for figure in figures}
    return Notation(cells, decimal=decimal, delimiter=layout.grid.delimiter)


def _read_column(account: Account, column: Column, role: str, notation: Notation) -> None:
    """Put a column's exact amounts in place of the likeliest, or say which cell has none."""
    layout, rows, option = account.layout, account.rows, f"--{role}-column"
    _check_meaning(account, column, role)
    # An overhaul has a cost in few years, and tyres none in the first. Other gaps are missing data.
    blank = [cell == "" for cell in column.cells]
    occasional = sum(blank) >= len(blank) / 2 or blank == sorted(blank, reverse=True)
    optional = role == "running" and len(account.roles.used[role]) > 1 and occasional
    optional &= any("" not in other.cells for other in account.roles.used[role])

    def read(cell: Cell, place: str) -> float:
        if optional and cell == "":
            return 0.0
        if column.percent and isinstance(cell, str) and role == "resale":
            cell = cell.removesuffix("%")
        garbled = layout.grid.remark and not str(cell).isascii()
        return notation.amount(cell, place, "--encoding" if garbled else option)

    places = [layout.place(row, column.index) for row in rows.periods]
    column.values = np.array(list(map(read, column.cells, places)))
    if role == "resale":
        return
    if column.values.min() < 0 < column.values.max():
        signs = np.sign(column.values)
        odd = int(np.argmax(signs == (1 if signs.sum() < 0 else -1)))
        what = "negative" if signs[odd] < 0 else "positive"
        raise ValueError(
            f"{places[odd]}: {quote(column.cells[odd])} is {what}, unlike others in its column; "
            "write them with one sign"
        )
    first = next(c for c in account.roles.used[role] if c is column or c.values.any())
    if first.values.sum() * column.values.sum() < 0:
        raise ValueError(
            f"{first.name} and {column.name} have opposite signs; write them with one sign, "
            "or name any that is income with --revenue-column"
        )
    if column.cumulative and role != "depreciation":
        _check_running_total(account, column)


def _check_meaning(account: Account, column: Column, role: str) -> None:
    """Apply or refuse a header that says its numbers are not plain amounts, whoever chose it."""
    if role == "running" and meaning(column.sense).role == "per use":
        unit = account.rows.unit.removesuffix("s")
        if not unit or f"per {unit}" not in words(column.sense):
            raise ValueError(
                f"{column.name} is a cost per unit of use; give the cost of each period"
            )
        column.times = account.rows.numbers.step
    if role == "resale" and says(column.sense, "opening"):
        raise ValueError(
            f"{column.name} is the value at each period's start; give the value at its end"
        )
    if role == "depreciation" and says(column.sense, "share"):
        raise ValueError(f"{column.name} is a percentage; give the amounts, or the resale values")


def _check_running_total(account: Account, column: Column) -> None:
    purchase = account.rows.purchase
    if purchase and (start := readings(purchase.cell(column.index))):
        column.start = min(max(map(abs, start.values())), abs(column.values[0]))
    elif account.rows.numbers.step < account.rows.numbers[0] and not account.rows.calendar:
        raise ValueError(
            f"{column.name} is a running total that starts late; give each period's own"
        )
    flow = column.flow
    inherited = not says(column.header, "cumulative") and not account.named["cumulative"]
    if (flow < 0).any():
        raise ValueError(
            f"{column.name} is headed as a running total, but it falls; "
            f"correct it, or say --per-period {column.key}"
        )
    if inherited and flow.size > 1 and flow[1] < flow[0] / 2:
        raise ValueError(
            f"is {column.name} a running total? "
            f"If so, say --cumulative {column.key}; if not, --per-period {column.key}"
        )


def _amount_columns(account: Account) -> list[Column]:
    used = (c for role, columns in account.roles.used.items() for c in columns if role != "price")
    return [column for column in used if not column.percent]


def _table_unit(account: Account) -> float:
    """Give the table's largest unit. Beside one in thousands, a column must say what it is in."""
    columns = _amount_columns(account)
    largest = max(columns, key=lambda column: column.unit or 1, default=None)
    unit = largest.unit or 1 if largest else 1
    for column in columns:
        if largest and unit != 1 and not column.unit and not CURRENCY.search(column.header):
            raise ValueError(
                f"{largest.name} is in {_UNIT_NAMES[unit]} but {column.name} states no unit; "
                f"say --units {_UNIT_NAMES[unit]} if it is too, or --units ones if not"
            )
    return unit


def _largest(account: Account) -> float:
    sizes = (abs(c.flow if c.cumulative else c.amounts).max() for c in _amount_columns(account))
    return float(max(sizes, default=0))


def _choose_unit(account: Account, price: float, unit: float | None, table_unit: float) -> float:
    """Work in the table's unit if the price is in it too, and otherwise in ones."""
    largest = _largest(account)
    if unit is None and table_unit != 1 and price and largest:
        misfits = [abs(math.log(price * u / largest / _TYPICAL)) for u in (1, table_unit)]
        unit = 1 if misfits[0] < misfits[1] else table_unit
        if min(misfits) > math.log(10):
            other = price * (table_unit if unit == 1 else 1 / table_unit)
            why = f"the price is taken to be in {_UNIT_NAMES[unit]}, as that suits the table best"
            account.guesses.append((why, {"price": other}))
    account.unit = table_unit if unit in (table_unit, None) else 1
    return price * (unit or table_unit) / account.unit


def _likeliest_unit(
    account: Account, scrap: tuple[float, float | None], price: float, table_unit: float
) -> float:
    """A scrap value with no unit of its own is in the table's, unless that would pass the price."""
    return scrap[1] or (table_unit if scrap[0] * table_unit <= price * account.unit else 1)


def _check_scale(account: Account, price: float) -> None:
    used, largest = account.roles.used, _largest(account) / account.unit
    if len(account.rows.periods) < 3 or not price or not largest:
        return
    resale = max(
        (c.amounts.max() / account.unit for c in used["resale"] if not c.percent), default=0
    )
    lifetime = account.total(used["running"]).sum()
    what = f"the price, {price:.15g}, is out of scale with columns whose largest amount is {largest:.15g}"
    if price > _OUT_OF_SCALE * largest and price > _OUT_OF_SCALE / 10 * lifetime:
        likely = min(
            UNITS, key=lambda name: abs(math.log(price / largest / UNITS[name] / _TYPICAL))
        )
        raise ValueError(
            f"{what}; if they are in {likely}, say --units {likely}; if both are right, --units ones"
        )
    if largest > _OUT_OF_SCALE / 3 * price or resale > 10 * price:
        raise ValueError(f"{what}; give --price in full, or say --units ones if both are right")


def _resale(account: Account, column: Column, price: float) -> Amounts:
    values = column.amounts / account.unit
    if column.percent:
        whole = 100 if column.values.max() > 1 or "%" in str(column.cells[0]) else 1
        account.notes["Resale value"] = f"{column.name}, as a share of the price"
        return price * column.values / whole
    # A cost of disposal does not start near the price and shrink: that is a sale, as a credit.
    if values.max() <= 0 and column.falls and -values[0] > price / 5 and not account.is_own:
        why = f"{column.name} is negative, and is taken as money received, not a cost of disposal"
        account.guesses.append((why, {"resale_values": values}))
        return abs(values)
    return values


def _since_new(account: Account, column: Column, price: float) -> Amounts:
    """Give the value lost since new. Depreciation by the period cannot add up to over the price."""
    lost, key = abs(column.amounts) / account.unit, column.key
    fits, rises = lost.sum() <= _ROUNDED * price, bool((np.diff(lost) >= 0).all())
    named, since_new = bool(account.named["depreciation-column"]), column.cumulative
    if (
        since_new is None
        and fits
        and (column.falls or (lost.size > 2 and not np.ptp(lost) and not named))
    ):
        since_new = False
    elif since_new is None and not column.falls and (named or (rises and not fits)):
        since_new = True
        if fits and lost.size > 1:
            why = f"{column.name} is taken as the value lost since new (--per-period {key} if not)"
            account.guesses.append((why, {"resale_values": price - lost.cumsum()}))
    if since_new is None:
        raise ValueError(
            f"is {column.name} all the value lost since new? If so, say "
            + (f"--cumulative {key}" if column.falls else f"--depreciation-column {key}")
            + f"; if it is each period's loss, say --per-period {key}"
        )
    how = "" if since_new else "the running total of "
    account.notes["Resale value"] = f"price less {how}{column.name}"
    return lost if since_new else np.cumsum(lost * column.times)


def _choose(
    option: str, given: _T | None, in_file: Callable[[], list[tuple[_T, str]]]
) -> tuple[_T | None, str]:
    """Give a setting and its source: the option if there is one, or else the file's one value."""
    if given is not None:
        return given, "as given"
    found = in_file()
    if not found:
        return None, "by default"

    def plain(value: Any) -> Any:
        return value[0] if isinstance(value, tuple) else value

    value, place = found[0]
    for other, elsewhere in found:
        if plain(other) != plain(value):
            raise ValueError(
                f"{place} says {plain(value)} but {elsewhere} says {plain(other)}; "
                + ("keep one" if "column" in option else f"give {option}")
            )
    return value, f"from {place}"


def _rates(account: Account) -> list[tuple[float, str]]:
    """List the rates in the file: beside the table, or in a column of it."""
    layout, rows = account.layout, account.rows
    cells = [(figure.cell, figure.label, figure.place) for figure in account.stated("rate")]
    cells += [
        (row.cell(column.index), column.header, layout.place(row, column.index))
        for column in account.roles.spare
        for row in filter(None, [rows.purchase, *rows.periods])
        if column.role == "rate" and row.cell(column.index) != ""
    ]
    for figure in account.figures:
        if figure.role == "rate" and figure.cell == "" and layout.grid.hides_errors and not cells:
            raise ValueError(
                f"{figure.place} is empty or an error; correct it, or give --discount-rate"
            )
    return [(rate(cell, place, headed_percent="%" in label), place) for cell, label, place in cells]


def _prices_in(
    account: Account, role: str, notation: Notation
) -> list[tuple[tuple[float, float | None], str]]:
    """List the prices in the price column, or else a new machine's market value, or its cash flow."""
    layout, rows = account.layout, account.rows
    among = [rows.purchase, *(rows.periods if role == "price" else [])]
    return [
        ((notation.amount(row.cell(c.index), place, "--price"), unit_of(c.sense) or c.unit), place)
        for row in filter(None, among)
        for c in account.roles.used[role]
        if not is_nothing(row.cell(c.index)) and not c.percent
        for place in [layout.place(row, c.index)]
    ]


def _check_purchase(account: Account, price: float | None) -> None:
    """A running cost in period 0 is the price, or a sign that the periods count from 0."""
    purchase = account.rows.purchase
    for column in account.roles.used["running"] if purchase else ():
        cell = purchase.cell(column.index) if purchase else ""
        sizes = [abs(n) * unit for n in readings(cell).values() for unit in (1, column.unit or 1)]
        if purchase and not is_nothing(cell) and price not in sizes:
            raise ValueError(
                f"{account.layout.place(purchase, column.index)}: period 0 has a running cost, "
                f"{quote(cell)}; if that is the price, give it with --price; "
                "if not, number the periods from 1"
            )
