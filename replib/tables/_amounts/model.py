"""From the columns and figures that are used to the model's amounts, in one unit."""

from __future__ import annotations

import numpy as np

from replib.tables._amounts.account import Account, Doubt, Model
from replib.tables._amounts.settings import choose_unit, find_discounting, find_price, find_scrap
from replib.tables._cells.grid import Cell, quote
from replib.tables._roles.columns import Amounts, Column
from replib.tables._words.figures import Figure
from replib.tables._words.numbers import Notation, is_nothing, readings
from replib.tables._words.vocabulary import MONEY, meaning, says, words

_ROUNDED = 1.01  # Rounded figures may add up to this much of the price.


def settle(account: Account) -> Model:
    """Give the arguments of `EconomicLife`. An option overrides the file."""
    roles, used, options = account.roles, account.roles.used, account.options
    if options["price"]:
        roles.spare, used["price"] = roles.spare + used["price"], []
    figures = account.cells(column for columns in used.values() for column in columns)
    figures += [] if roles.worth else account.stated("resale")
    if not options["price"] and (beside := account.stated("price")):
        figures += beside + [figure for figure in account.figures if figure.role == "installation"]
    notation = Notation(
        {figure.place: figure.cell for figure in figures},
        decimal=options["decimal"],
        delimiter=account.layout.grid.delimiter,
    )
    account.notes["Numbers"] = notation.remark
    money, source = find_price(account, notation)
    _check_period_zero(account, money.amount if money else None)
    for role in MONEY:
        for column in used[role]:
            _read_column(account, column, role, notation)
    if not money:
        raise ValueError("the price is missing; give it with --price, or in a period 0 row")
    price = choose_unit(account, money)
    account.notes["Price"] = source and f"{price:.15g} ({source})"
    if used["depreciation"]:
        resale = price - _since_new(account, used["depreciation"][0], price)
    elif used["resale"]:
        resale = _resale(account, used["resale"][0], price)
    else:
        resale = np.full(len(account.rows.periods), find_scrap(account, notation, price))
    return {
        "price": price,
        "running_costs": account.total(used["running"]),
        "revenues": account.total(used["revenue"]),
        "resale_values": resale,
        **find_discounting(account),
    }


def _read_column(account: Account, column: Column, role: str, notation: Notation) -> None:
    """Put a column's exact amounts in place of the likeliest, or say which cell has none."""
    layout, option = account.layout, f"--{role}-column"
    _check_meaning(account, column, role)
    # Beside a complete cost, an overhaul may be written only in its years. Other gaps are missing.
    filled = np.array([cell != "" for cell in column.cells])
    occasional = filled.mean() <= 0.5 and not (filled[1:] & filled[:-1]).any()
    complete = any("" not in other.cells for other in account.roles.used[role])
    optional = role == "running" and occasional and complete

    def read(cell: Cell, place: str) -> float:
        if optional and cell == "":
            return 0.0
        if column.percent and isinstance(cell, str) and role == "resale":
            cell = cell.removesuffix("%")
        garbled = layout.grid.remark and not str(cell).isascii()
        return notation.amount(cell, place, "--encoding" if garbled else option)

    places = [layout.place(row, column.index) for row in column.rows]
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
    inherited = not says(column.header, "cumulative") and not account.options["cumulative"]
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


def _resale(account: Account, column: Column, price: float) -> Amounts:
    values = column.amounts / account.unit
    if column.percent:
        whole = 100 if column.values.max() > 1 or "%" in str(column.cells[0]) else 1
        account.notes["Resale value"] = f"{column.name}, as a share of the price"
        return price * column.values / whole
    # A cost of disposal does not start near the price and shrink: that is a sale, as a credit.
    if values.max() <= 0 and column.falls and -values[0] > price / 5 and not account.is_own:
        why = f"{column.name} is negative, and is taken as money received, not a cost of disposal"
        account.doubts.append(Doubt(why, {"otherwise": {"resale_values": values}}))
        return abs(values)
    return values


def _since_new(account: Account, column: Column, price: float) -> Amounts:
    """Give the value lost since new. Depreciation by the period cannot add up to over the price."""
    lost, key = abs(column.amounts) / account.unit, column.key
    fits, rises = lost.sum() <= _ROUNDED * price, bool((np.diff(lost) >= 0).all())
    named, level = account.options["depreciation_column"], lost.size > 2 and not np.ptp(lost)
    if column.cumulative is not None:
        pass
    elif fits and (column.falls or (level and not named)):
        column.cumulative = False
    elif not column.falls and (named or (rises and not fits)):
        column.cumulative = True
        if fits and lost.size > 1:
            why = f"{column.name} is taken as the value lost since new (--per-period {key} if not)"
            other = {"resale_values": price - lost.cumsum()}
            account.doubts.append(Doubt(why, {"otherwise": other}))
    else:
        raise ValueError(
            f"is {column.name} all the value lost since new? If so, say "
            f"--{'cumulative' if column.falls else 'depreciation-column'} {key}; "
            f"if it is each period's loss, say --per-period {key}"
        )
    how = "" if column.cumulative else "the running total of "
    account.notes["Resale value"] = f"price less {how}{column.name}"
    return lost if column.cumulative else np.cumsum(lost * column.times)


def _check_period_zero(account: Account, price: float | None) -> None:
    """A cost or an income in period 0 is the price, or a sign that the rows count from 0."""

    def is_no_more(figure: Figure, price: float | None) -> bool:
        sizes = [abs(n) * u for n in readings(figure.cell).values() for u in (1, figure.unit or 1)]
        return is_nothing(figure.cell) or price in sizes

    used, given = account.roles.used, account.options["price"]
    flows = account.cells(used["running"] + used["revenue"], later=False)
    if not (odd := next((figure for figure in flows if not is_no_more(figure, price)), None)):
        return
    # Among ages, row 0 can have no value but the price. Offer only the readings that fit.
    new = [is_no_more(f, given and price) for f in account.cells(account.roles.worth, later=False)]
    ways = {
        "if each row has the value at that age and the costs of the period after it, "
        "say --from-zero ages": all(new) or not given,
        "if period 0 is simply the first, say --from-zero periods": not any(new),
        "if that amount is the price, give it with --price": True,
    }
    what = "a running cost" if odd in flows[: len(used["running"])] else "an income"
    raise ValueError(
        f"{odd.place}: period 0 has {what}, {quote(odd.cell)}; " + "; ".join(filter(ways.get, ways))
    )
