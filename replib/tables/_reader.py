"""From a file to an `EconomicLife`, with an account of how it was read.

The stages are cells (`_text`, `_sheets`), orientation and header (`_layout`), periods (`_rows`),
roles (`_roles`) and amounts (`_amounts`, `_settings`). Then `_audit` accounts for whatever is left.
"""

from __future__ import annotations

import os
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

from replib.policies.economic_life import EconomicLife
from replib.tables._account import Account
from replib.tables._amounts import settle
from replib.tables._audit import KINDS, Doubt, audit, build, some
from replib.tables._cells import MAX_BYTES, Grid, check_size, frame_grids, letter, quote
from replib.tables._columns import Column, read_columns
from replib.tables._figures import MULTIPLE, figures, title_unit
from replib.tables._layout import Named, find_layout
from replib.tables._numbers import rate, typed_price
from replib.tables._roles import ROLES, assign_roles
from replib.tables._rows import sort_rows
from replib.tables._settings import Money
from replib.tables._sheets import is_workbook, sheet_grids
from replib.tables._text import text_grids
from replib.tables._vocabulary import UNITS, unit_of

_REPEATABLE = ("running_column", "revenue_column", "cumulative", "per_period")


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
        return tuple(
            doubt.sentence(self.policy, lambda policy: f"period {policy.optimum().at}")
            for doubt in self._doubts
        )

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
    layout = find_layout(_grids(path, options["sheet"], options["encoding"]), named)
    rows = sort_rows(layout, named, options["price"] and options["price"].amount, from_new=from_new)
    corner = None if layout.is_usage(layout.period) else unit_of(layout.header(layout.period))
    unit = UNITS.get(options["units"]) or title_unit(rows.outside) or corner
    roles = assign_roles(layout, read_columns(layout, rows, named, options["decimal"], unit), named)
    beside = figures(sorted(rows.outside, key=lambda row: row.number), layout.grid.delimiter)
    account = Account(layout, rows, roles, beside, named)
    model = settle(account, options, aged=aged)
    policy = build(model)
    doubts = audit(account, model, aged=aged)
    notes = {
        "File": "a DataFrame" if _is_frame(path) else quote(Path(path).name),
        **_notes(account),
    }
    return CostTable(
        policy,
        rows.numbers,
        tuple(f"{name}: {note}" for name, note in notes.items() if note),
        _doubts=tuple(doubts),
        _counts=rows.unit,
        _dates=rows.dates,
        _money=account.unit,
    )


def _checked(given: Mapping[str, Any]) -> tuple[dict[str, Any], Named]:
    """Read the options that are typed as text, and gather those that name columns."""
    options = dict(given)
    for name, allowed in (("decimal", ["point", "comma"]), ("units", list(UNITS))):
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


def _is_frame(source: Any) -> bool:
    return hasattr(source, "columns") and hasattr(source, "iloc")


def _grids(source: Any, sheet: str | None, encoding: str | None) -> Iterable[Grid]:
    """Give every grid that might hold the table."""
    if _is_frame(source):
        return frame_grids(source)
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"path must be a file's name or a pandas DataFrame, not {source!r:.60}")
    with Path(source).open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    check_size(len(data), "the file")
    if is_workbook(data):
        return sheet_grids(data, sheet)
    if sheet is not None:
        raise ValueError("this is a text file, which has no sheets; leave out --sheet")
    return text_grids(data, encoding)


def _notes(account: Account) -> dict[str, str]:
    layout, rows, grid = account.layout, account.rows, account.layout.grid
    span = rows.dates or rows.numbers
    purchase = f"; {grid.row_name(rows.purchase)} is the purchase" if rows.purchase else ""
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
