"""From a file to an `EconomicLife`: the public reader, which runs the stages in turn."""

from __future__ import annotations

import os
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

from replib.policies.economic_life import EconomicLife
from replib.tables._amounts.account import Account, Doubt, build
from replib.tables._amounts.audit import KINDS, audit, some
from replib.tables._amounts.model import settle
from replib.tables._amounts.settings import Money
from replib.tables._cells.grid import letter, quote
from replib.tables._cells.source import grids, is_frame
from replib.tables._layout.header import Named
from replib.tables._layout.rows import sort_rows
from replib.tables._layout.search import find_layout
from replib.tables._roles.choice import ROLES, assign_roles
from replib.tables._roles.columns import Column, read_columns
from replib.tables._words.figures import MULTIPLE, figures
from replib.tables._words.numbers import rate, typed_price
from replib.tables._words.vocabulary import UNITS, unit_of

_REPEATABLE = ("running_column", "revenue_column", "cumulative", "per_period")
_CHOICES = {"decimal": ["point", "comma"], "units": list(UNITS), "from_zero": ["ages", "periods"]}


@dataclass(frozen=True)
class CostTable:
    """What `read_cost_table` found in a file. Printed, it says what was read as what.

    Attributes
    ----------
    policy : EconomicLife
        The model, ready to solve. Its periods always count from 1.
    periods : range
        The periods as the file numbers them, which may be calendar years, miles or hours.
    notes : tuple of str
        One line for each column, setting and assumption.
    warnings : tuple of str
        What may have been misread or left out, and whether that would move the best period.

    Examples
    --------
    >>> from replib.tables import read_cost_table, sample_path
    >>> van = read_cost_table(sample_path("van.csv"))
    >>> van.periods, van.policy.price, van.warnings
    (range(1, 9), 10000.0, ())
    """

    policy: EconomicLife
    periods: range
    notes: tuple[str, ...]
    _doubts: tuple[Doubt, ...] = field(default=(), repr=False, compare=False, kw_only=True)
    # What `periods` counts, if they go up by more than 1; the dates, if they are dates but not
    # years; and the unit of money of the model.
    _counts: str = field(default="", repr=False, kw_only=True)
    _dates: tuple[str, ...] = field(default=(), repr=False, kw_only=True)
    _money: float = field(default=1.0, repr=False, kw_only=True)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may have been misread or left out, and whether that would move the best period."""
        return self._sentences(lambda policy: f"period {policy.optimum().at}")

    def _sentences(self, decide: Callable[[EconomicLife], str]) -> tuple[str, ...]:
        return tuple(doubt.sentence(self.policy, decide) for doubt in self._doubts)

    def __str__(self) -> str:
        return "\n".join([*self.notes, *(f"Warning: {text}" for text in self.warnings)])


def read_cost_table(
    path: str | os.PathLike[str] | Any,
    *,
    price: float | str | None = None,
    discount_rate: float | str | None = None,
    payments: Literal["end", "start"] | None = None,
    sheet: str | None = None,
    period_column: str | None = None,
    running_column: str | Sequence[str] | None = None,
    revenue_column: str | Sequence[str] | None = None,
    resale_column: str | None = None,
    depreciation_column: str | None = None,
    price_column: str | None = None,
    cumulative: str | Sequence[str] | None = None,
    per_period: str | Sequence[str] | None = None,
    from_zero: Literal["ages", "periods"] | None = None,
    units: Literal["ones", "hundreds", "thousands", "lakhs", "millions", "crores"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
) -> CostTable:
    """Read a machine's costs from a file or a DataFrame, as ``replib economic-life`` does.

    The table needs periods, down or across, and a running cost. Distinct costs are added and
    income is subtracted. Every other number is recognised as derived or as not money, or reported.

    Parameters
    ----------
    path : str, path-like or pandas.DataFrame
        A text file or a workbook (xlsx, xls, ods): at most 10,000 periods and 20 MB.
    price : float or str, optional
        The price of a new machine, in place of any in the file.
    discount_rate : float or str, optional
        Interest per period, as ``0.1`` or ``"10%"``. By default the file's, or else 0.
    payments : {"end", "start"}, optional
        When in a period its running cost is paid. By default the file's, or else the end.
    sheet : str, optional
        The sheet to read, where several hold a table.
    period_column, running_column, revenue_column, resale_column, price_column : str, optional
        A column's header or letter, where the usual names do not settle it. A list of running
        or revenue columns is added up. ``"none"`` says that there is no such column.
    depreciation_column : str, optional
        In place of resale values, a column of the value lost, as in Elmehrgui's Table 1.
    cumulative, per_period : str or list of str, optional
        Columns that are running totals, and columns that are not, where their headers do not say.
    from_zero : {"ages", "periods"}, optional
        Where row 0 has a running cost. Among ages, a row has the value at that age and the costs
        of the period after it. Among periods, period 0 is simply the first.
    units : {"ones", "hundreds", "thousands", "lakhs", "millions", "crores"}, optional
        The unit of the columns whose headers state none. The price is then in ones.
    decimal : {"point", "comma"}, optional
        The decimal mark, where the file does not show it.
    encoding : str, optional
        The code page of a text file that is neither Unicode nor Windows-1252.

    Returns
    -------
    CostTable

    Raises
    ------
    ValueError
        If anything is missing or can be read two ways. The message names the place, and the
        option that settles it as the command spells it: ``--running-column`` is `running_column`.

    Warns
    -----
    UserWarning
        For each of the table's ``warnings``.

    Examples
    --------
    >>> from replib.tables import read_cost_table, sample_path
    >>> press = read_cost_table(sample_path("press.csv"), price=13000, discount_rate="10%")
    >>> print(press.policy.optimum())
    Replace at the end of period 3, at a cost of 6132.33 per period.
    >>> press.policy.running_costs
    array([2500., 2700., 3000., 3500., 4500.])
    """
    table = read_table(locals())
    for text in table.warnings:
        warnings.warn(text, stacklevel=2)
    return table


@np.errstate(all="ignore")  # The model itself refuses amounts that overflow.
def read_table(given: Mapping[str, Any], *, from_new: bool = True, aged: bool = False) -> CostTable:
    """Read a table, given the arguments of `read_cost_table`.

    Unless it is `from_new`, it may start at any age. If the machine's age is known (`aged`), a
    resale value tells its worth today, and the price may be missing.
    """
    options, named = _checked(given)
    path = options["path"]
    layout = find_layout(grids(path, options["sheet"], options["encoding"]), named)
    price = options["price"] and options["price"].amount
    rows = sort_rows(layout, price, options["from_zero"], from_new=from_new)
    roles = assign_roles(layout, read_columns(layout, rows, options["decimal"], options["units"]))
    beside = figures(sorted(rows.outside, key=lambda row: row.number), layout.grid.delimiter)
    account = Account(options, aged, layout, rows, roles, beside)
    model = settle(account)
    policy = build(model)
    audit(account, model)
    notes = {
        "File": "a DataFrame" if is_frame(path) else quote(Path(path).name),
        **_notes(account),
    }
    return CostTable(
        policy,
        rows.numbers,
        tuple(f"{name}: {note}" for name, note in notes.items() if note),
        _doubts=tuple(account.doubts),
        _counts=rows.unit,
        _dates=rows.dates,
        _money=account.unit,
    )


def _checked(given: Mapping[str, Any]) -> tuple[dict[str, Any], Named]:
    """Read the options that are typed as text, and gather those that name columns."""
    options = dict(given)
    for name, allowed in _CHOICES.items():
        if options[name] not in (None, *allowed):
            raise ValueError(
                f"{name} must be {' or '.join(map(repr, allowed))}; got {options[name]!r}"
            )
    if isinstance(text := options["price"], str):
        multiple = re.search(rf"(?i)(?<=\d){MULTIPLE}$|$", text) or [""]
        amount = typed_price(text.removesuffix(multiple[0]), options["decimal"])
        options["price"] = Money(amount, unit_of(f"${multiple[0]}"))
    elif text is not None:
        options["price"] = Money(EconomicLife(price=text, running_costs=[0]).price)
    if options["discount_rate"] is not None:
        options["discount_rate"] = rate(str(options["discount_rate"]), "--discount-rate")
    if options["resale_column"] and options["depreciation_column"]:
        raise ValueError("give --resale-column or --depreciation-column, not both")
    named: dict[str, list[str]] = defaultdict(list)
    for name, value in given.items():
        if value is not None and (name.endswith("_column") or name in _REPEATABLE):
            several = name in _REPEATABLE and isinstance(value, list | tuple)
            names = named[name.replace("_", "-")] = list(value) if several else [value]
            if not all(isinstance(text, str) for text in names):
                raise TypeError(f"{name} must be a column's header or letter; got {value!r}")
    return options, named


def _notes(account: Account) -> dict[str, str]:
    layout, rows, grid = account.layout, account.rows, account.layout.grid
    span = rows.dates or rows.numbers
    purchase = f"; {grid.row_name(rows.purchase)} is the purchase" if rows.purchase else ""
    if rows.closing:
        purchase = ", each with the costs in the row of its start, and the value in the next row"
    elif account.options["from_zero"]:
        purchase = ", counting the table's 0 as the first"
    used = {role: " + ".join(map(_term, account.roles.used[role])) for role in ROLES}
    skipped = [letter(row.number - 1) if grid.turned else str(row.number) for row in rows.skipped]
    notes = {
        "Sheet": grid.sheet and quote(grid.sheet),
        "Encoding": grid.remark,
        "Period": f"{layout.name(layout.period)}, {span[0]} to {span[-1]}{purchase}",
        "Running cost": used["running"],
        "Revenue, subtracted": used["revenue"],
        "Resale value": used["resale"] or "no column, so 0 (--resale-column names one)",
        **dict.fromkeys(KINDS, ""),
        "Also not used" if grid.turned else "Rows not used": "columns "
        * bool(grid.turned and skipped)
        + some(skipped),
        "Figures not used": "",
    }
    return notes | account.notes


def _term(column: Column) -> str:
    """Name a column, and whatever was done to its numbers."""
    flows = column.role != "resale" and not column.percent
    done = {
        "a running total, so its steps": column.cumulative,
        "signs reversed": column.values.max() <= 0 and column.values.any(),
        f"times {column.times:.6g}": column.times != 1 and not column.cumulative,
        "0 where empty": "" in column.cells and column.role != "price",
    }
    remarks = "; ".join(remark for remark, applies in done.items() if applies and flows)
    return f"{column.name} ({remarks})" if remarks else column.name
