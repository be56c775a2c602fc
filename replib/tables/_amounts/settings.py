"""The single figures: the price, the scrap value, the rate, the timing and the unit of money."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from replib.tables._amounts.account import Account, Doubt
from replib.tables._roles.columns import Column
from replib.tables._words.figures import Figure
from replib.tables._words.numbers import CURRENCY, Notation, is_nothing, rate
from replib.tables._words.vocabulary import UNITS, months_of, says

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


def _setting(
    account: Account, option: str, figures: list[Figure], read: Callable[[Figure], Any]
) -> tuple[Any, str]:
    """Give an option's value, or else the one value that some figures state, and its source."""
    if (given := account.options.get(option)) is not None:
        return given, "as given"
    if not figures:
        return None, "by default"
    value, place = read(figures[0]), figures[0].place
    for figure in figures:
        if (other := read(figure)) != value:
            remedy = f"give --{option.replace('_', '-')}" if option else "keep one"
            raise ValueError(f"{place} says {value} but {figure.place} says {other}; {remedy}")
    account.used_figures += figures
    return value, f"from {place}"


def find_price(account: Account, notation: Notation) -> tuple[Money | None, str]:
    """Find the price, installed. Failing any, a new machine's market value is its price."""
    used, beside = account.roles.used, account.stated("price")
    resale = [column for column in used["resale"] if not column.percent]
    listed, when_new = (
        [figure for figure in figures if not is_nothing(figure.cell)]
        for figures in (account.cells(used["price"]), account.cells(resale, later=False))
    )

    def read(figure: Figure) -> Money:
        return Money(abs(notation.amount(figure.cell, figure.place, "--price")), figure.unit)

    price, source = _setting(account, "price", beside + listed or when_new, read)
    if not price and account.aged and resale:
        return Money(max(resale[0].amounts.max(), 0), 1), ""
    if beside and not account.options["price"] and not says(beside[0].label, "including"):
        for figure in account.figures:
            if figure.role == "installation" and figure.unit == price.unit:
                price = Money(price.amount + read(figure).amount, price.unit)
                source += f" + {figure.place}"
                account.used_figures.append(figure)
    return price, source


def find_scrap(account: Account, notation: Notation, price: float) -> float:
    """Give the one scrap value that stands beside a table with no resale column, or else 0."""

    def read(figure: Figure) -> float:
        cell = figure.cell.removesuffix("%") if isinstance(figure.cell, str) else figure.cell
        amount = notation.amount(cell, figure.place, "a resale column")
        if figure.percent:
            return price * amount / 100
        # With no unit of its own it is in the table's, unless that would put it above the price.
        table = _table_unit(account)
        unit = figure.unit or (table if amount * table <= price * account.unit else 1)
        return amount * unit / account.unit

    scrap, source = _setting(account, "", account.stated("resale"), read)
    if scrap is not None:
        account.notes["Resale value"] = f"{scrap:.15g} at any age ({source})"
    return float(scrap or 0)


def find_discounting(account: Account) -> dict[str, Any]:
    """Find the rate, beside the table or in a column of it, and when payments fall due."""
    columns = [column for column in account.roles.spare if column.role == "rate"]
    rates = account.stated("rate") + [f for f in account.cells(columns) if f.cell != ""]
    if account.layout.grid.hides_errors and not rates and account.options["discount_rate"] is None:
        for place in (f.place for f in account.figures if f.role == "rate" and f.cell == ""):
            raise ValueError(f"{place} is empty or an error; correct it, or give --discount-rate")
    value, source = _setting(
        account, "discount_rate", rates, lambda f: rate(f.cell, f.place, percent="%" in f.label)
    )
    timing, timing_source = _setting(
        account, "payments", account.stated("payments"), lambda f: str(f.cell).casefold()
    )
    value, timing = value or 0, timing or "end"
    account.notes |= {
        "Discount rate": f"{100 * value:.12g}% a period ({source})",
        "Payments": f"at the {timing} of each period ({timing_source})" if value else "",
    }
    if account.options["discount_rate"] is None:
        _doubt_rate(account, rates, value)
    return {"discount_rate": value, "payments": timing}


def _doubt_rate(account: Account, rates: list[Figure], value: float) -> None:
    """Doubt a rate's label that has no rate, and a yearly rate in a table of months."""
    if not rates:
        account.doubts += [
            Doubt(f"{figure.place} gives no rate that can be read", {}, "Give --discount-rate")
            for figure in account.figures
            if figure.role == "rate"
        ]
        return
    months, period = months_of(rates[0].label), account.rows.months
    if months and period and months != period:
        converted = (1 + value) ** (period / months) - 1
        account.doubts.append(
            Doubt(
                f"{rates[0].place} is applied to each period, but is for another length of time",
                {"converted,": {"discount_rate": converted}},
                f"To convert it, say --discount-rate {100 * converted:.6g}%",
            )
        )


def choose_unit(account: Account, price: Money) -> float:
    """Work in the table's unit if the price is in it too, and otherwise in ones. Give the price.

    If an option gives the table's unit, the price is in ones.
    """
    table, largest, told = _table_unit(account), _largest(account), account.options["units"]
    unit = price.unit or (1 if told else table)
    if not price.unit and unit != 1 and price.amount and largest:
        misfit = {u: abs(math.log(price.amount * u / largest / _TYPICAL)) for u in (1.0, table)}
        unit = min(misfit, key=misfit.__getitem__)
        if misfit[unit] > math.log(10):
            why = f"the price is taken to be in {_UNIT_NAMES[unit]}, as that suits the table best"
            other = {"price": price.amount * table / unit**2}
            account.doubts.append(Doubt(why, {"otherwise": other}))
    account.unit = table if unit == table and not told else 1
    if table != 1:
        applied = "and so are the price and the results" if account.unit != 1 else "multiplied out"
        account.notes["Units"] = f"{_UNIT_NAMES[table]}, {applied}"
    if not (told or account.aged or account.is_own):
        _check_scale(account, price.amount * unit / account.unit)
    return price.amount * unit / account.unit


def _check_scale(account: Account, price: float) -> None:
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
    return used["running"] + used["revenue"] + [c for c in account.roles.worth if not c.percent]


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
