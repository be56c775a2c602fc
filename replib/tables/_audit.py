"""Account for every number that is not used: it is harmless, or a doubt, or a reason to stop."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from replib.policies.economic_life import EconomicLife
from replib.tables._account import Account, Model
from replib.tables._cells import quote
from replib.tables._columns import Amounts, Column, agreement
from replib.tables._figures import Figure
from replib.tables._numbers import CURRENCY, likeliest, mark_of, mixed_currencies
from replib.tables._periods import CALENDAR
from replib.tables._roles import declined
from replib.tables._vocabulary import COUNTING, is_only, meaning, months_of, says

_DERIVED, _NOT_MONEY, _UNUSED = KINDS = "Derived, so not added", "Not money", "Columns not used"
_MAX_FIGURES = 50


class Doubt(NamedTuple):
    """Something that may have been misread, and the model under each other reading."""

    text: str
    readings: dict[str, EconomicLife]
    remedy: str = ""

    def sentence(self, policy: EconomicLife, decide: Callable[[EconomicLife], str]) -> str:
        """State the doubt, and whether it would move the decision that `decide` puts in words."""
        now = decide(policy)
        moves = [
            f"{how} it would move the answer from {now} to {then}"
            for how, other in self.readings.items()
            if (then := decide(other)) != now
        ]
        stays = f"{' or '.join(self.readings)} it would not move the answer, only its cost"
        effect = "; ".join(moves) or (stays if self.readings else "that may move the answer")
        return " ".join(f"{t[0].upper()}{t[1:]}." for t in (self.text, effect, self.remedy) if t)


def build(model: Model, **changes: Any) -> EconomicLife:
    """Make the model. A rate of 100% or more has been confirmed by its per cent sign."""
    with warnings.catch_warnings(action="ignore"):
        return EconomicLife(**model | changes)


def audit(account: Account, model: Model, *, aged: bool) -> list[Doubt]:
    """List the doubts, and note what became of every column and figure that was not used.

    For an `aged` machine the price may be its worth today, and so below its early resale values.
    """
    roles = account.roles
    kinds = {column: _kind(account, column, model) for column in roles.spare}
    _check_no_lost_resale(account, kinds, math.inf if aged else model["price"] * account.unit)
    doubts = [Doubt(why, {"otherwise": build(model, **other)}) for why, other in account.guesses]
    for why, columns in roles.rivals:
        other = build(model, running_costs=abs(account.total(columns)))
        doubts.append(
            Doubt(why, {"if so,": other}, f"To read it so, say {_options('running', columns)}")
        )
    for column, kind in kinds.items():
        doubts += _spare_column(account, column, model) if kind == _UNUSED else []
    # A scrap value beside the table gives way to a column.
    unused = [f for f in account.figures if not f.setting or (f.role == "resale" and account.worth)]
    for figure in unused[:_MAX_FIGURES]:
        doubts += _spare_figure(account, figure, model)

    names = {kind: [_short(c) for c in kinds if kinds[c] == kind] for kind in KINDS}
    names[_DERIVED] += [f"{_short(column)} ({why})" for column, why in roles.explained.items()]
    names["Figures not used"] = [f"{f.place} {quote(f.cell)}" for f in unused if f.cell != ""]
    account.notes |= {kind: some(listed) for kind, listed in names.items()}
    return doubts + list(_oddities(account, model, aged=aged))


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
        "depreciation": account.worth,
        "value": account.worth and says(column.sense, "opening"),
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
    used, named = account.roles.used, account.named
    if used["resale"] or named["depreciation-column"] or declined(named, "resale"):
        return
    # These were taken for costs or income on the strength of a loose header.
    loose = [c for c in used["running"] if not c.sure or meaning(c.header).role != "running"]
    loose += [c for c in used["revenue"] if not is_only(c.header, "revenue", "revenue-filler")]
    loose = [
        c
        for c in loose
        if not named["running-column" if c in used["running"] else "revenue-column"]
    ]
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
    if valued and not account.worth:
        return column.has_numbers or column.is_broken
    if not column.falls or size > 1.01 * price:
        return False
    costs = says(sense, "cost", "running", "upkeep", "item", "revenue", "net")
    if kind == _NOT_MONEY:  # A bare percentage may be the share of the price that is left.
        bare = column.percent and not costs and not says(sense, "measure", "growth")
        return not says(sense, "quantity") and (bare or size > max(100, price / 20))
    if kind == _DERIVED:  # unless only one word such as "average" or "present" says so
        plain = costs or is_only(sense, "derived", "average", "total") or size <= 1
        return column.role == "derived" and not plain and not account.worth
    left_out = column.role in ("running", "revenue") and column in account.roles.spare
    return column.role not in ("per use", "average") and not (left_out and column.sure)


def _spare_column(account: Account, column: Column, model: Model) -> list[Doubt]:
    role, amounts, used = column.role, abs(column.flow) / account.unit, account.roles.used
    text = f"{column.name} is not used, and may be money"
    worth = role in ("value", "resale", "depreciation")
    if declined(account.named, "resale" if worth else role):
        return []
    if role == "resale" and account.layout.grid.hides_errors and not column.has_numbers:
        return [Doubt(f"{column.name} is empty, or holds only errors", {})]
    if not amounts.any():
        return [Doubt(f"{text}: its formulas have no results", {})] if column.is_broken else []
    if role == "price" and not np.ptp(amounts[amounts > 0]):
        return []  # An option has overridden it.
    if role == "per use":
        return [Doubt(f"{column.name} is a cost per unit of use, and is not counted", {})]
    if worth or role == "price":
        readings = {"as the resale value": build(model, resale_values=amounts)}
        return [Doubt(text, readings, f"If it is that, say --resale-column {column.key}")]
    if role in ("total", "average"):
        text = f"{column.name} is not used, and does not follow from the columns that are"
        remedy = f"If it is that, say --running-column {column.key}"
        return [Doubt(text, {"as the running cost": build(model, running_costs=amounts)}, remedy)]
    readings = _as_flows(model, amounts, role)
    remedies = [
        f"{how}, say {_options(flow, [*used[flow], column])}"
        for flow, how in (("running", "as a running cost"), ("revenue", "as income"))
        if how in readings
    ]
    return [Doubt(text, readings, f"To count it {'; '.join(remedies)}")]


def _as_flows(model: Model, amounts: Amounts | float, role: str) -> dict[str, EconomicLife]:
    readings = {}
    if role != "revenue":
        readings["as a running cost"] = build(model, running_costs=model["running_costs"] + amounts)
    if role not in ("running", "cost"):
        readings["as income"] = build(model, revenues=model["revenues"] + amounts)
    return readings


def _spare_figure(account: Account, figure: Figure, model: Model) -> list[Doubt]:
    number, role, mark = abs(likeliest(figure.cell)), figure.role, mark_of(figure.cell)
    amount, price = number * (figure.unit or account.unit) / account.unit, model["price"]
    text = f"{figure.place} has {quote(figure.cell)}, which is not used"
    no_rate = "by default" in account.notes["Discount rate"]
    percent = "%" in mark or says(figure.label, "share")
    readings: dict[str, EconomicLife] = {}
    if role == "rate":
        lacking = Doubt(
            f"{figure.place} gives no rate that can be read", {}, "Give --discount-rate"
        )
        return [lacking] if no_rate else []
    if not number > 0 or role in (*COUNTING, "derived", "total", "average", "per use"):
        return []
    if role in ("resale", "value"):
        amount = price * number / 100 if percent else amount
        if amount in (*model["resale_values"], price) or (number in CALENDAR and figure.in_prose):
            return []
        readings = {"as the resale value": build(model, resale_values=amount)}
    elif role == "depreciation":
        return [] if account.worth else [Doubt(text, {}, "Add a column of resale values")]
    elif (
        percent and figure.in_prose and not says(figure.label, "rate", "rate-if-percent", "growth")
    ):
        return []
    elif percent:
        return [Doubt(text, {}, "If it is the discount rate, give --discount-rate" * no_rate)]
    elif role in ("running", "revenue"):
        readings = _as_flows(model, amount, role)
    elif role != "measure" and amount != price and not says(figure.label, "identity"):
        sizeable = figure.label and amount >= price / 100 and number not in CALENDAR
        if role == "cost" or sizeable or CURRENCY.search(mark):
            readings = {"added to the price": build(model, price=price + amount)}
    return [Doubt(text, readings)] if readings else []


def _oddities(account: Account, model: Model, *, aged: bool) -> Iterator[Doubt]:
    """Doubt what is used, where it looks unlike what its header says."""
    roles = account.roles
    if mixed := mixed_currencies({c.name: c.header for cs in roles.used.values() for c in cs}):
        yield Doubt(f"{mixed}, and nothing is converted", {})
    if not aged and model["resale_values"][0] > model["price"] > 0:
        yield Doubt("the first resale value is above the price, so one may be wrong", {})
    amounts = {"running costs": model["running_costs"], "resale values": model["resale_values"]}
    for name, values in amounts.items():
        if (
            np.unique(values).size > 2
            and abs(values).max() < model["price"] / 500
            and not account.is_own
        ):
            yield Doubt(f"the {name} are tiny beside the price, and may be in another unit", {})
    for column in roles.used["running"]:
        steps = np.diff(column.flow, prepend=0)
        grows = steps.size > 2 and steps[0] > 0 and (np.diff(steps) >= 0).all()
        proved = any(column.name in why for why in roles.explained.values())
        if grows and column.cumulative is None and says(column.sense, "total") and not proved:
            other = abs(model["running_costs"] + (steps - column.flow) / account.unit)
            yield Doubt(
                f"{column.name} is taken as each period's own cost, but grows like a running total",
                {"as one,": build(model, running_costs=other)},
                f"If it is one, say --cumulative {column.key}; if not, --per-period {column.key}",
            )
    for figure in account.stated("rate") if "from" in account.notes["Discount rate"] else ():
        months, period = months_of(figure.label), account.rows.months
        if months and period and months != period:
            rate = (1 + model["discount_rate"]) ** (period / months) - 1
            yield Doubt(
                f"{figure.place} is applied to each period, but is for another length of time",
                {"converted,": build(model, discount_rate=rate)},
                f"To convert it, say --discount-rate {100 * rate:.6g}%",
            )
