"""Stage 5, for single figures: the price, the scrap value, the rate and the unit of money."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from replib.tables._account import Account
from replib.tables._cells import Cell
from replib.tables._columns import Column
from replib.tables._numbers import CURRENCY, Notation, is_nothing, rate
from replib.tables._vocabulary import UNITS

_T = TypeVar("_T")

# A price is typically twice the largest amount in its table. It is seldom 300 times that, or 50
# times a resale value that falls with age, or under a hundredth of a cost or a tenth of a resale.
_TYPICAL = 2
_OVER_ANY, _OVER_RESALE, _UNDER_ANY, _UNDER_RESALE = 300, 50, 100, 10
_UNIT_NAMES = {unit: name for name, unit in UNITS.items()}


@dataclass(frozen=True)
class Money:
    """An amount as written, with its unit if that is stated."""

    amount: float
    unit: float | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{self.amount:.15g}"


def agreed(found: Sequence[tuple[_T, str]], remedy: str) -> tuple[_T | None, str]:
    """Give the one value that a file states, and where it stands."""
    if not found:
        return None, "by default"
    value, place = found[0]
    for other, elsewhere in found:
        if other != value:
            raise ValueError(f"{place} says {value} but {elsewhere} says {other}; {remedy}")
    return value, f"from {place}"


def file_price(account: Account, notation: Notation) -> tuple[Money | None, str]:
    """Find the price in the file. Failing any, a new machine's market value is its price."""
    layout, rows = account.layout, account.rows

    def in_column(role: str) -> list[tuple[Cell, str, float | None]]:
        return [
            (row.cell(column.index), layout.place(row, column.index), column.unit)
            for row in filter(None, [rows.purchase, *(rows.periods if role == "price" else [])])
            for column in account.roles.used[role]
            if not is_nothing(row.cell(column.index)) and not column.percent
        ]

    beside = [(figure.cell, figure.place, figure.unit) for figure in account.stated("price")]
    prices = [
        (Money(abs(notation.amount(cell, place, "--price")), unit), place)
        for cell, place, unit in beside + in_column("price") or in_column("resale")
    ]
    return agreed(prices, "give --price")


def file_rate(account: Account) -> tuple[float | None, str]:
    """Find the discount rate in the file: beside the table, or in a column of it."""
    layout, rows = account.layout, account.rows
    cells = [(figure.cell, figure.label, figure.place) for figure in account.stated("rate")]
    cells += [
        (row.cell(column.index), column.header, layout.place(row, column.index))
        for column in account.roles.spare
        for row in filter(None, [rows.purchase, *rows.periods])
        if column.role == "rate" and row.cell(column.index) != ""
    ]
    remedy = "give --discount-rate"
    for figure in account.figures:
        if figure.role == "rate" and figure.cell == "" and layout.grid.hides_errors and not cells:
            raise ValueError(f"{figure.place} is empty or an error; correct it, or {remedy}")
    rates = [(rate(cell, at, headed_percent="%" in label), at) for cell, label, at in cells]
    return agreed(rates, remedy)


def scrap_value(account: Account, notation: Notation, price: float) -> float:
    """Give the one scrap value that stands beside a table with no resale column, or else 0."""
    found = [
        (
            Money(notation.amount(figure.cell, figure.place, "a resale column"), figure.unit),
            figure.place,
        )
        for figure in account.stated("resale")
    ]
    scrap, source = agreed(found, "keep one")
    if not scrap:
        return 0.0
    # With no unit of its own it is in the table's, unless that would make it more than the price.
    unit = _table_unit(account)
    unit = scrap.unit or (unit if scrap.amount * unit <= price * account.unit else 1)
    account.notes["Resale value"] = (
        f"{scrap.amount * unit / account.unit:.15g} at any age ({source})"
    )
    return scrap.amount * unit / account.unit


def choose_unit(account: Account, price: Money, *, told: bool) -> float:
    """Work in the table's unit if the price is in it too, and otherwise in ones. Give the price.

    If the user has `told` us the table's unit, the price is in ones.
    """
    table, largest = _table_unit(account), _largest(account)
    unit = price.unit or (1 if told else table)
    if not price.unit and unit != 1 and price.amount and largest:
        misfit = {u: abs(math.log(price.amount * u / largest / _TYPICAL)) for u in (1.0, table)}
        unit = min(misfit, key=misfit.__getitem__)
        if misfit[unit] > math.log(10):
            why = f"the price is taken to be in {_UNIT_NAMES[unit]}, as that suits the table best"
            account.guesses.append((why, {"price": price.amount * table / unit**2}))
    account.unit = table if unit == table and not told else 1
    if table != 1:
        applied = "and so are the price and the results" if account.unit != 1 else "multiplied out"
        account.notes["Units"] = f"{_UNIT_NAMES[table]}, {applied}"
    return price.amount * unit / account.unit


def check_scale(account: Account, price: float) -> None:
    """Stop if the price and the table can hardly be in one unit."""
    used, largest = account.roles.used, _largest(account) / account.unit
    if len(account.rows.periods) < 3 or not price or not largest:
        return
    resale = [column for column in used["resale"] if not column.percent]
    spent = account.total(used["running"]).sum()
    what = f"the price, {price:.15g}, is out of scale with columns that reach {largest:.15g}"
    limit = _OVER_RESALE if any(column.falls for column in resale) else _OVER_ANY
    if price > limit * max(largest, spent / 10):  # A long table's periods may be short.
        unit = min(UNITS, key=lambda name: abs(math.log(price / largest / UNITS[name] / _TYPICAL)))
        raise ValueError(
            f"{what}; if they are in {unit}, say --units {unit}; if both are right, --units ones"
        )
    most = max((column.amounts.max() / account.unit for column in resale), default=0)
    if largest > _UNDER_ANY * price or most > _UNDER_RESALE * price:
        raise ValueError(f"{what}; give --price in full, or say --units ones if both are right")


def _money_columns(account: Account) -> list[Column]:
    used = account.roles.used
    return used["running"] + used["revenue"] + [c for c in account.worth if not c.percent]


def _largest(account: Account) -> float:
    return float(max(column.flow.max() for column in _money_columns(account)))


def _table_unit(account: Account) -> float:
    """Give the table's largest unit. Beside one in thousands, a column must say what it is in."""
    columns = _money_columns(account)
    largest = max(columns, key=lambda column: column.unit or 1)
    unit = largest.unit or 1
    for column in columns:
        if unit != 1 and not column.unit and not CURRENCY.search(column.header):
            raise ValueError(
                f"{largest.name} is in {_UNIT_NAMES[unit]} but {column.name} states no unit; say "
                f"--units {_UNIT_NAMES[unit]} if it is too, or --units ones if not, "
                "with --price in full"
            )
    return unit
