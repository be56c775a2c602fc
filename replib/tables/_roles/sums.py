"""Columns that add up others, across or over time, so that no money is counted twice."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from replib.tables._roles.columns import Amounts, Column, added, agreement
from replib.tables._words.vocabulary import meaning, says

# A column headed as a total is one if it adds up in this share of the periods: books have slips.
_MOSTLY = 0.6
# Every subset of this many columns is tried as the parts of a sum; of more, only neighbours.
_FEW = 8
# A sum is judged by this many periods, and has at most this many parts.
_ENOUGH = 40


class Sum(NamedTuple):
    """What a column is made of."""

    parts: tuple[Column, ...]
    over_time: bool
    # The share of the periods in which it adds up.
    share: float
    error: float


def find_sum(whole: Column, pool: list[Column], known: list[Column]) -> Sum | None:
    """Find a column's parts in the pool. The less its header suggests a sum, the more proof.

    `known` are the columns whose headers name a cost. A sum must involve one of them.
    """
    flows = {column: column.flow[:_ENOUGH] for column in pool}
    flow, own = flows.pop(whole), meaning(whole.sense)
    smaller = [column for column in flows if 0 < flows[column].sum() <= 1.1 * flow.sum()]
    smaller = [column for column in smaller if whole.cumulative or not column.cumulative]
    # A column too small to show in the sum cannot be proved a part of it.
    smaller = [c for c in smaller if c in known or flows[c].max() > flow.max() / 100]
    headed, vague = says(whole.sense, "total") or bool(whole.cumulative), whole not in known
    suggested, long = vague or own.general, flow.size > 2
    varies = long and bool(np.ptp(flow))

    def compared(parts: tuple[Column, ...], one: Amounts, other: Amounts, over_time: bool) -> Sum:
        return Sum(parts, over_time, agreement(one, other), abs(one - other).sum())

    sums = []
    for parts in _subsets(smaller[:_ENOUGH]):
        named = [part in known for part in parts]
        if vague and not any(named):
            continue
        total: Amounts = np.sum([flows[part] for part in parts], axis=0)
        several, twin = len(parts) > 1, own.items in (meaning(p.sense).items for p in parts)
        needed = _MOSTLY if long and all(named) and (headed or (own.general and several)) else 1
        found = []
        if headed or several + suggested + varies >= 2:
            found.append(compared(parts, flow, total, over_time=False))
        if (headed or twin or vague) and flow.size > 1:
            written = abs(whole.amounts[:_ENOUGH])
            found.append(compared(parts, written, total.cumsum(), over_time=True))
        sums += [candidate for candidate in found if candidate.share >= needed]
    return max(sums, key=lambda candidate: (candidate.share, -candidate.error), default=None)


def has_lost_value(whole: Column, worth: list[Column], costs: list[Column]) -> bool:
    """Say whether a column is the value lost plus some `costs`, if any are given.

    It may be by the period, so far, or on average. The first period's loss needs the price, so the
    test is on the rest.
    """
    written = abs(whole.amounts[:_ENOUGH])
    if written.size < 3:
        return False
    losses = [abs(np.diff(c.amounts[:_ENOUGH])) for c in worth] or [0 * written[1:]]
    losses += [abs(c.amounts[1:_ENOUGH]) for c in worth if c.role == "depreciation"]
    forms = written[1:], np.diff(written), np.diff(written * np.arange(1, written.size + 1))
    for parts in _subsets(costs[:_ENOUGH]) if costs else [()]:
        spent = added(parts, whole.values.size)[:_ENOUGH]
        matches = (agreement(form, spent[1:] + loss) == 1 for form in forms for loss in losses)
        if written[0] > 1.01 * spent[0] and any(matches):
            return True
    return False


def _subsets(columns: list[Column]) -> Iterator[tuple[Column, ...]]:
    """Give the sets of columns that a sum might be made of, the largest first."""
    for size in range(len(columns), 0, -1):
        if len(columns) <= _FEW:
            yield from itertools.combinations(columns, size)
        else:
            yield from (tuple(columns[i : i + size]) for i in range(len(columns) - size + 1))
