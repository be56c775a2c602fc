"""Account for every number that is not used: it is harmless, or a doubt, or a reason to stop."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from replib.policies.economic_life import EconomicLife
from replib.tables._amounts import Account
from replib.tables._cells import quote
from replib.tables._columns import Column
from replib.tables._figures import Figure
from replib.tables._numbers import CURRENCY, likeliest, mark_of, mixed_currencies
from replib.tables._periods import CALENDAR
from replib.tables._roles import declined
from replib.tables._vocabulary import months_of, says

NOT_MONEY = ("period", "date", "usage", "measure", "rate")
Model = dict[str, Any]


class Doubt(NamedTuple):
    """Something that may have been misread, and the model under each other reading."""

    text: str
    readings: dict[str, EconomicLife]
    remedy: str = ""

    def sentence(self, policy: EconomicLife, decide: Callable[[EconomicLife], str]) -> str:
        """State the doubt, and whether it would move the decision that `decide` puts in words."""
        now = decide(policy)
        others = {how: decide(other) for how, other in self.readings.items()}
        effects = [
            f"{how} it would move the answer from {now} to {then}"
            for how, then in others.items()
            if then != now
        ] or [f"{' or '.join(others)} it would not move the answer"] * bool(others)
        sentences = [self.text, "; ".join(effects), self.remedy]
        return " ".join(f"{text[0].upper()}{text[1:]}." for text in sentences if text)


def build(model: Model, **changes: Any) -> EconomicLife:
    """Make the model. A rate of 100% or more has been confirmed by its per cent sign."""
    with warnings.catch_warnings(action="ignore"):
        return EconomicLife(**model | changes)


def audit(account: Account, model: Model, *, from_new: bool) -> list[Doubt]:
    """List the doubts, and note what became of every column and figure that was not used."""
    _check_no_lost_resale(account, model["price"] if from_new else math.inf)
    doubts = [Doubt(why, {"otherwise": build(model, **other)}) for why, other in account.guesses]
    for why, columns in account.roles.rivals:
        other = build(model, running_costs=abs(account.total(columns)))
        doubts.append(Doubt(why, {"read the other way,": other}, "Choose with --running-column"))
    kinds: dict[str, list[str]] = {
        "Columns not used": [],
        "Not money": [],
        "Derived, so not added": [],
    }
    for column, why in account.roles.explained.items():
        kinds["Derived, so not added"].append(f"{_short(column)} ({why})")
    for column in account.roles.spare:
        kind = _kind(account, column)
        kinds[kind or "Columns not used"].append(_short(column))
        if not kind:
            doubts += _spare_column(account, column, model)
    unused = [f for f in account.figures if not f.setting or _is_outdone(account, f)]
    kinds["Figures not used"] = [f"{f.place} {quote(f.cell)}" for f in unused if f.cell != ""]
    for figure in unused[:50]:
        doubts += _spare_figure(account, figure, model)
    account.notes |= {kind: some(names) for kind, names in kinds.items()}
    return doubts + list(_oddities(account, model, from_new))


def some(names: list[str]) -> str:
    """List the first twenty."""
    return ", ".join(names[:20]) + (" and more" if names[20:] else "")


def _short(column: Column) -> str:
    return quote(column.header) if column.header else column.name


def _kind(account: Account, column: Column) -> str:
    """Say why a column is harmless, if it is."""
    used, values = account.roles.used, column.values
    counts = values.size > 2 and (np.diff(values) == 1).all()
    counts = counts and (values[0] in (0, 1) or values[0] in CALENDAR)
    if column.role in NOT_MONEY or (column.role == "unknown" and counts):
        return "Not money"
    restated = column.role == "depreciation" or (
        column.role == "value" and says(column.sense, "opening")
    )
    if (
        column.role in ("derived", "total")
        or (column.role == "net" and used["revenue"])
        or (restated and (used["resale"] or used["depreciation"]))
        or (column.role == "average" and _is_an_average(account, column))
    ):
        return "Derived, so not added"
    return ""


def _is_an_average(account: Account, column: Column) -> bool:
    """An average of the costs so far is known by its numbers."""
    for flow in [account.total(account.roles.used["running"]) * account.unit] + [
        other.flow for other in account.roles.used["running"]
    ]:
        if np.allclose(column.flow, flow.cumsum() / np.arange(1, flow.size + 1), rtol=0.02):
            return True
    return not column.has_numbers


def _check_no_lost_resale(account: Account, price: float) -> None:
    """Leaving out the resale value changes the answer, so any column that may be it is a question."""
    used = account.roles.used
    if used["resale"] or used["depreciation"] or declined(account.named, "resale"):
        return
    spanned = [
        c for c in used["running"] if c.sense != c.header and not says(c.header, "item", "upkeep")
    ]
    spanned *= not account.named["running-column"]
    for column in account.roles.spare + spanned:
        below = column.falls and abs(column.amounts).max() <= 1.01 * price * account.unit
        costs = says(
            column.sense, "cost", "running", "upkeep", "item", "revenue", "average", "total"
        )
        known = column.role in (*NOT_MONEY, "per use", "revenue") or (
            costs and column not in spanned and column.role not in ("value", "unknown", "cost")
        )
        known |= (
            says(column.sense, "derived") and column.has_numbers and np.nanmax(column.values) <= 1
        )
        valued = column.role in ("value", "depreciation") or says(column.sense, "resale")
        if not (column.has_numbers or column.is_broken) or not (valued or (below and not known)):
            continue
        if (
            column.role == "depreciation"
            or says(column.sense, "opening")
            or (valued and column.role == "derived")
        ):
            raise ValueError(
                f"{column.name} does not give the resale value at each period's end; add a "
                "column that does, or say --resale-column none if the machine sells for nothing"
            )
        raise ValueError(
            f"is {column.name} the resale value? If so, say --resale-column {column.key}; "
            "if the machine sells for nothing, say --resale-column none"
        )


def _spare_column(account: Account, column: Column, model: Model) -> Iterator[Doubt]:
    role, amounts = column.role, abs(column.flow) / account.unit
    if declined(account.named, role if role in ("resale", "revenue", "price") else "running"):
        return
    if role in ("value", "depreciation") and declined(account.named, "resale"):
        return
    if role == "price" and not np.ptp(amounts[amounts > 0] if amounts.any() else amounts):
        return  # An option has overridden it.
    text = f"{column.name} is not used, and may be money"
    if column.is_broken and not amounts.any():
        yield Doubt(f"{text}: its formulas have no results, so it may move the answer", {})
    elif not amounts.any():
        return
    elif role == "per use":
        yield Doubt(
            f"{column.name} is an amount per unit of use, and is not counted",
            {},
            "If the running costs leave it out and it changes with age, it may move the answer",
        )
    elif role in ("value", "resale", "price"):
        readings = {"as the resale value": build(model, resale_values=amounts)}
        yield Doubt(text, readings, f"If it is that, say --resale-column {column.key}")
    else:
        keys = [c.key for c in (*account.roles.used["running"], column)]
        options = " ".join(f"--running-column {key}" for key in keys)
        readings = _as_flows(model, amounts, role)
        remedy = f"If it is a running cost, say {options}"
        if "as income" in readings:
            incomes = (
                f"--revenue-column {c.key}" for c in (*account.roles.used["revenue"], column)
            )
            remedy += f"; if it is income, {' '.join(incomes)}"
        yield Doubt(text, readings, remedy)


def _as_flows(model: Model, amounts: Any, role: str) -> dict[str, EconomicLife]:
    readings = {"as a running cost": build(model, running_costs=model["running_costs"] + amounts)}
    if role not in ("running", "cost", "average"):
        readings["as income"] = build(model, revenues=model["revenues"] + amounts)
    return readings


def _is_outdone(account: Account, figure: Figure) -> bool:
    """A scrap value beside the table gives way to a column of resale values."""
    used = account.roles.used
    return figure.role == "resale" and bool(used["resale"] or used["depreciation"])


def _spare_figure(account: Account, figure: Figure, model: Model) -> Iterator[Doubt]:
    number, role, mark = abs(likeliest(figure.cell)), figure.role, mark_of(figure.cell)
    amount = number * (figure.unit or account.unit) / account.unit
    text = f"{figure.place} has {quote(figure.cell)}, which is not used"
    default_rate = "by default" in account.notes["Discount rate"]
    if role == "rate" and default_rate and not number < 100:
        yield Doubt(
            f"{figure.place} gives no rate that can be read, so it is 0", {}, "Give --discount-rate"
        )
    elif not number > 0 or role in ("derived", "period", "date", "usage", "total", "average"):
        return
    elif "%" in mark or "%" in figure.label or role == "rate":
        if role == "resale" and not np.any(model["resale_values"]):
            yield Doubt(
                text,
                {"as the resale value": build(model, resale_values=model["price"] * number / 100)},
            )
        elif role in ("depreciation", "resale"):
            yield from [
                Doubt(f"{text}, so it may move the answer", {}, "Add a column of resale values")
            ] * (not np.any(model["resale_values"]))
        elif default_rate and not says(figure.label, "item", "cost") and number < 100:
            yield Doubt(text, {"as the discount rate": build(model, discount_rate=number / 100)})
    elif role in ("resale", "value"):
        if amount not in (*model["resale_values"], model["price"]) and number not in CALENDAR:
            yield Doubt(text, {"as the resale value": build(model, resale_values=amount)})
    elif role in ("running", "revenue") and not says(figure.label, "total"):
        yield Doubt(
            text,
            _as_flows(model, amount, role)
            if role == "running"
            else {"as income": build(model, revenues=model["revenues"] + amount)},
        )
    elif role not in ("measure", "per use") and amount != model["price"]:
        sizeable = amount >= model["price"] / 100 and number not in CALENDAR and figure.label
        if (
            CURRENCY.search(mark)
            or (sizeable and not says(figure.label, "identity"))
            or role == "cost"
        ):
            yield Doubt(text, {"added to the price": build(model, price=model["price"] + amount)})


def _oddities(account: Account, model: Model, from_new: bool) -> Iterator[Doubt]:
    """Doubt what is used, where it looks unlike what its header says."""
    used = account.roles.used
    headers = {c.name: c.header for columns in used.values() for c in columns}
    if mixed := mixed_currencies(headers):
        yield Doubt(f"{mixed}, and nothing is converted, which may move the answer", {})
    if from_new and model["resale_values"][0] > model["price"] > 0:
        yield Doubt("the first resale value is above the price", {}, "Check both, and their units")
    for column in used["running"]:
        steps = np.diff(column.flow, prepend=0)
        rising = steps.size > 2 and steps[0] > 0 and (np.diff(steps) >= 0).all()
        if (
            rising
            and column.cumulative is None
            and says(column.sense, "total")
            and not any(column.name in why for why in account.roles.explained.values())
        ):
            other = model["running_costs"] + (steps - column.flow) / account.unit
            yield Doubt(
                f"{column.name} is taken as each period's own cost, but grows like a running total",
                {"as one,": build(model, running_costs=abs(other))},
                f"Say --cumulative {column.key} or --per-period {column.key}",
            )
    for figure in account.stated("rate") if "from" in account.notes["Discount rate"] else ():
        months, period = months_of(figure.label), account.rows.months
        if months and period and months != period:
            rate = (1 + model["discount_rate"]) ** (period / months) - 1
            yield Doubt(
                f"{figure.place} is applied to every period, though it is for another length of time",
                {"converted,": build(model, discount_rate=rate)},
                f"To convert it, say --discount-rate {100 * rate:.6g}%",
            )
