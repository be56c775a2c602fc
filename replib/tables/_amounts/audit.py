"""Account for every number that is not used: it is harmless, or a doubt, or a reason to stop."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from replib.tables._amounts.account import Account, Doubt, Model
from replib.tables._cells.grid import quote
from replib.tables._roles.choice import declined
from replib.tables._roles.columns import Amounts, Column, agreement
from replib.tables._words.figures import Figure
from replib.tables._words.numbers import CURRENCY, likeliest, mark_of, mixed_currencies
from replib.tables._words.periods import CALENDAR
from replib.tables._words.vocabulary import COUNTING, is_only, meaning, says

_DERIVED, _NOT_MONEY, _UNUSED = KINDS = "Derived, so not added", "Not money", "Columns not used"
_MAX_FIGURES = 50


def audit(account: Account, model: Model) -> None:
    """Note what became of every column and figure that was not used, and add to the doubts."""
    roles, doubts = account.roles, account.doubts
    kinds = {column: _kind(account, column, model) for column in roles.spare}
    _check_no_lost_resale(account, kinds, model["price"] * account.unit)
    for why, columns in roles.rivals:
        other = {"running_costs": abs(account.total(columns))}
        remedy = f"To read it so, say {_options('running', columns)}"
        doubts.append(Doubt(why, {"if so,": other}, remedy))
    # An option overrides a setting. A scrap value gives way to a column, and is worth a word.
    unused = [f for f in account.figures if not f.setting or f.role == "resale"]
    unused = [figure for figure in unused if figure not in account.used_figures]
    doubts += filter(None, (_spare_column(account, c, model) for c in kinds if kinds[c] == _UNUSED))
    doubts += filter(None, (_spare_figure(account, f, model) for f in unused[:_MAX_FIGURES]))
    doubts += _oddities(account, model)

    names = {kind: [_short(c) for c in kinds if kinds[c] == kind] for kind in KINDS}
    names[_DERIVED] += [f"{_short(column)} ({why})" for column, why in roles.explained.items()]
    names["Figures not used"] = [f"{f.place} {quote(f.cell)}" for f in unused if f.cell != ""]
    account.notes |= {kind: some(listed) for kind, listed in names.items()}


def some(names: list[str]) -> str:
    """List the first twenty."""
    return ", ".join(names[:20]) + (" and more" if names[20:] else "")


def _short(column: Column) -> str:
    return quote(column.header) if column.header else column.name


def _options(role: str, columns: list[Column]) -> str:
    return " ".join(f"--{role}-column {column.key}" for column in columns)


def _kind(account: Account, column: Column, model: Model) -> str:
    """Say what a spare column is, by its header or else by its numbers."""
    role, values, used = column.role, column.values, account.roles.used
    long = values.size > 2
    numbers_rows = long and (np.diff(values) == 1).all() and values[0] in (0, 1, *CALENDAR)
    items = {item for cost in used["running"] for item in meaning(cost.sense).items}
    own = meaning(column.sense).items
    tallies = own and (role == "unknown" or own <= items) and column.is_a_count(used["running"])
    labels = role == "unknown" and (numbers_rows or is_only(column.header, "identity"))
    if role in (*COUNTING, "measure", "rate") or tallies or labels:
        return _NOT_MONEY
    # "Cost per mile" is an average, and "Fuel price" went into the cost of fuel.
    derived = {
        "derived": True,
        "net": used["revenue"],
        "depreciation": account.roles.worth,
        "value": account.roles.worth and says(column.sense, "opening"),
        "per use": own <= items,
        # In a discounted worksheet the totals are present values, at a rate that we may not know.
        "total": not column.has_numbers or any(c.role == "derived" for c in account.roles.spare),
        "average": not column.has_numbers,
        "unknown": _is_discount_factor(column),
    }
    worked = (
        agreement(abs(column.amounts), abs(form)) > 0.6 for form in _worksheet(account, model)
    )
    return _DERIVED if derived.get(role) or (values.size > 1 and any(worked)) else _UNUSED


def _is_discount_factor(column: Column) -> bool:
    values = column.values
    shares = values.size > 2 and column.falls and ((values > 0) & (values <= 1)).all()
    return bool(shares and values[0] > 0.7 and np.ptp(values[1:] / values[:-1]) < 0.02)


def _worksheet(account: Account, model: Model) -> Iterator[Amounts]:
    """Give, in ones, the columns that a worksheet might work out from the model's own."""
    price, resale = model["price"] * account.unit, model["resale_values"] * account.unit
    costs = [column.flow for column in account.roles.used["running"]]
    running = np.sum(costs, axis=0)
    yield from (resale, np.append(price, resale[:-1]))
    for factors in filter(_is_discount_factor, account.roles.spare):
        yield from (factors.values * running, np.cumsum(factors.values * running))
    for flow in (*costs, running, running - model["revenues"] * account.unit, 0 * running):
        for capital in (0, price, price - resale):
            total = capital + flow.cumsum()
            yield from (total, np.diff(total, prepend=0), total / np.arange(1, total.size + 1))


def _check_no_lost_resale(account: Account, kinds: dict[Column, str], price: float) -> None:
    """Leaving out the resale value changes the answer, so a column that may be it is a question."""
    used, named = account.roles.used, account.layout.named
    if used["resale"] or named["depreciation-column"] or declined(named, "resale"):
        return
    # These were taken for costs or income on the strength of a loose header.
    costs, incomes = ([] if named[f"{r}-column"] else used[r] for r in ("running", "revenue"))
    loose = [c for c in costs if not c.sure or meaning(c.header).role != "running"]
    loose += [c for c in incomes if not is_only(c.header, "revenue", "revenue-filler")]
    price = math.inf if account.aged else price
    for column in sorted([*kinds, *loose], key=lambda column: says(column.sense, "opening")):
        if not _may_be_resale(account, column, kinds.get(column, _UNUSED), price):
            continue
        otherwise = "--resale-column none"
        for lost in used["depreciation"]:
            basis = "cumulative" if lost.cumulative else "per-period"
            otherwise = f"--depreciation-column {lost.key} --{basis} {lost.key}"
        if column.role == "depreciation" or (
            says(column.sense, "opening", "derived") and says(column.sense, "resale", "opening")
        ):
            raise ValueError(
                f"{column.name} does not give the resale value at each period's end; add a "
                f"column that does, or say {otherwise} if the machine sells for nothing"
            )
        raise ValueError(
            f"is {column.name} the resale value? "
            f"If so, say --resale-column {column.key}; if not, {otherwise}"
        )


def _may_be_resale(account: Account, column: Column, kind: str, price: float) -> bool:
    """It may if it is called a value. Or if it falls from below the price, and is nothing else."""
    sense, size = column.sense, abs(column.amounts).max()
    valued = column.role in ("value", "depreciation") or says(sense, "resale")
    if valued and not account.roles.worth:
        return column.has_numbers or column.is_broken
    if not column.falls or size > 1.01 * price or (account.roles.worth and says(sense, "finance")):
        return False
    costs = says(sense, "cost", "running", "upkeep", "item", "revenue", "net")
    if kind == _NOT_MONEY:  # A bare percentage may be the share of the price that is left.
        bare = column.percent and not costs and not says(sense, "measure", "growth")
        return not says(sense, "quantity") and (bare or size > max(100, price / 20))
    if kind == _DERIVED:  # unless only one word such as "average" or "present" says so
        plain = costs or is_only(sense, "derived", "average", "total") or size <= 1
        return column.role == "derived" and not plain and not account.roles.worth
    left_out = column.role in ("running", "revenue") and column in account.roles.spare
    return column.role not in ("per use", "average") and not (left_out and column.sure)


def _spare_column(account: Account, column: Column, model: Model) -> Doubt | None:
    """Say what an unused column would do, in each role that it might have."""
    role, amounts, used = column.role, abs(column.flow) / account.unit, account.roles.used
    text = f"{column.name} is not used, and may be money"
    worth = role in ("value", "resale", "depreciation")
    if declined(account.layout.named, "resale" if worth else role):
        return None
    if role == "resale" and account.layout.grid.hides_errors and not column.has_numbers:
        return Doubt(f"{column.name} is empty, or holds only errors")
    if not amounts.any():
        return Doubt(f"{text}: its formulas have no results") if column.is_broken else None
    if role == "price" and not np.ptp(amounts[amounts > 0]):
        return None  # An option has overridden it.
    if role == "per use":
        return Doubt(f"{column.name} is a cost per unit of use, and is not counted")
    if worth or role == "price":
        remedy = f"If it is that, say --resale-column {column.key}"
        return Doubt(text, {"as the resale value": {"resale_values": amounts}}, remedy)
    if role in ("total", "average"):
        text = f"{column.name} is not used, and does not follow from the columns that are"
        remedy = f"If it is that, say --running-column {column.key}"
        return Doubt(text, {"as the running cost": {"running_costs": amounts}}, remedy)
    readings = _as_flows(model, amounts, role)
    remedies = [
        f"{how}, say {_options(flow, [*used[flow], column])}"
        for flow, how in (("running", "as a running cost"), ("revenue", "as income"))
        if how in readings
    ]
    return Doubt(text, readings, f"To count it {'; '.join(remedies)}")


def _as_flows(model: Model, amounts: Amounts | float, role: str) -> dict[str, Model]:
    readings: dict[str, Model] = {}
    if role != "revenue":
        readings["as a running cost"] = {"running_costs": model["running_costs"] + amounts}
    if role not in ("running", "cost"):
        readings["as income"] = {"revenues": model["revenues"] + amounts}
    return readings


def _spare_figure(account: Account, figure: Figure, model: Model) -> Doubt | None:
    """Say what an unused figure would do, unless it is plainly derived or not money."""
    number, role, price = abs(likeliest(figure.cell)), figure.role, model["price"]
    amount = number * (figure.unit or account.unit) / account.unit
    text = f"{figure.place} has {quote(figure.cell)}, which is not used"
    if not number > 0 or role in (*COUNTING, "rate", "derived", "total", "average", "per use"):
        return None
    if role in ("resale", "value"):
        amount = price * number / 100 if figure.percent else amount
        if amount in (*model["resale_values"], price) or (number in CALENDAR and figure.in_prose):
            return None
        return Doubt(text, {"as the resale value": {"resale_values": amount}})
    if role == "depreciation":
        return None if account.roles.worth else Doubt(text, {}, "Add a column of resale values")
    if figure.percent:
        if figure.in_prose and not says(figure.label, "rate", "rate-if-percent", "growth"):
            return None
        remedy = "If it is the discount rate, give --discount-rate"
        return Doubt(text, {}, "" if model["discount_rate"] else remedy)
    if role in ("running", "revenue"):
        return Doubt(text, _as_flows(model, amount, role), "To count it, give it a column")
    counted = [0, *(abs(likeliest(stated.cell)) for stated in account.stated("price"))]
    if role == "measure" or says(figure.label, "identity") or price - amount in counted:
        return None
    sizeable = figure.label and amount >= price / 100 and number not in CALENDAR
    if not (role in ("cost", "installation") or sizeable or CURRENCY.search(mark_of(figure.cell))):
        return None
    remedy = f"If it belongs there, say --price {(price + amount) * account.unit:.15g}"
    return Doubt(text, {"added to the price": {"price": price + amount}}, remedy)


def _oddities(account: Account, model: Model) -> Iterator[Doubt]:
    """Doubt what is used, where it looks unlike what its header says."""
    roles = account.roles
    if mixed := mixed_currencies({c.name: c.header for cs in roles.used.values() for c in cs}):
        yield Doubt(f"{mixed}, and nothing is converted")
    if not account.aged and model["resale_values"][0] > model["price"] > 0:
        yield Doubt("the first resale value is above the price, so one may be wrong")
    for name in () if account.is_own else ("running costs", "resale values"):
        values = model[name.replace(" ", "_")]
        if np.unique(values).size > 2 and abs(values).max() < model["price"] / 500:
            yield Doubt(f"the {name} are tiny beside the price, and may be in another unit")
    for column in roles.used["running"]:
        steps = np.diff(column.flow, prepend=0)
        grows = steps.size > 2 and steps[0] > 0 and (np.diff(steps) >= 0).all()
        proved = any(column.name in why for why in roles.explained.values())
        if grows and column.cumulative is None and says(column.sense, "total") and not proved:
            other = abs(model["running_costs"] + (steps - column.flow) / account.unit)
            yield Doubt(
                f"{column.name} is taken as each period's own cost, but grows like a running total",
                {"as one,": {"running_costs": other}},
                f"If it is one, say --cumulative {column.key}; if not, --per-period {column.key}",
            )
