"""Stage 4: what each column is, judged by its header and by its numbers."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from replib.tables._columns import Amounts, Column, agreement
from replib.tables._layout import MONEY, Layout, Named
from replib.tables._vocabulary import meaning, says

#: What a column can be used as. The option that names one is ``--ROLE-column``.
ROLES = {
    "running": "running cost",
    "revenue": "revenue",
    "resale": "resale value",
    "depreciation": "depreciation",
    "price": "price",
}
# A column headed as a total is one if it adds up in this share of the periods: books have slips.
_MOSTLY = 0.6
# Every subset of this many columns is tried as the parts of a sum; of more, only neighbours.
_FEW = 8


class Rival(NamedTuple):
    """Another choice of running costs that the table allows."""

    why: str
    columns: list[Column]


@dataclass
class Roles:
    """The columns that are used, those that the numbers explain, and the rest."""

    used: dict[str, list[Column]] = field(default_factory=dict)
    explained: dict[Column, str] = field(default_factory=dict)
    spare: list[Column] = field(default_factory=list)
    rivals: list[Rival] = field(default_factory=list)


def assign_roles(layout: Layout, columns: list[Column], named: Named) -> Roles:
    """Give each role its columns: those that the user named, or else those that fit."""
    roles, by_index = Roles(), {column.index: column for column in columns}
    taken = [layout.period]
    for role in ROLES:
        if declined(named, role):
            roles.used[role] = []
        elif chosen := layout.chosen(f"{role}-column", named):
            for index in chosen:
                if index in taken:
                    raise ValueError(
                        f"{layout.name(index)} is named twice; check the --...-column options"
                    )
                if index not in by_index:
                    raise ValueError(f"{layout.name(index)} is empty; check --{role}-column")
                taken.append(index)
            roles.used[role] = [by_index[index] for index in chosen]
    free = [column for column in columns if column.index not in taken]
    # Depreciation stands in for the resale value, so one of the two is enough.
    if roles.used.get("depreciation"):
        roles.used["resale"] = []
    for role in ("price", "resale", "depreciation"):
        if role not in roles.used:
            needless = role == "depreciation" and (roles.used["resale"] or named["resale-column"])
            roles.used[role] = [] if needless else _one(role, free)
    for column in free:
        if column.role not in MONEY and _restates(column, roles.used["resale"]):
            roles.explained[column] = "follows from the resale value"
    for role in ("revenue", "running"):
        _add_up(role, free, roles)
    if not roles.used["running"]:
        raise ValueError(layout.lacks("column for the running cost", "running-column"))
    used = [column for chosen in roles.used.values() for column in chosen]
    roles.explained = {c: why for c, why in roles.explained.items() if c not in used}
    roles.spare = [c for c in columns if c not in used and c not in roles.explained]
    return roles


def declined(named: Named, role: str) -> bool:
    """Say whether the user has said that there is no such column."""
    return role != "running" and [name.casefold() for name in named[f"{role}-column"]] == ["none"]


def listed(columns: Sequence[Column], word: str = "and") -> str:
    """Name some columns in a message."""
    return f" {word} ".join(column.name for column in columns)


def _one(role: str, free: list[Column]) -> list[Column]:
    """Find the one column of a role. A column with nothing in it has no claim."""
    found = [c for c in free if c.role == role and any(cell != "" for cell in c.cells)]
    if role == "price":  # Its one amount may be in period 0.
        found = found or [column for column in free if column.role == role]
    elif role == "depreciation":
        found = [column for column in found if not column.percent]
        found = [column for column in found if column.cumulative][:1] or found
    found = [column for column in found if column.has_numbers] or found
    found = [column for column in found if not column.percent] or found
    if len(found) > 1:
        raise ValueError(
            f"{listed(found)} could each be the {ROLES[role]}; choose with --{role}-column"
        )
    return found


def _restates(column: Column, resale: list[Column]) -> bool:
    """Say whether a column is the value lost: in each period, since new, or on average."""
    if not resale or column.values.size < 3 or not np.ptp(resale[0].amounts):
        return False
    values, lost = resale[0].amounts, column.amounts
    drops, ages = -np.diff(values), np.arange(1, values.size + 1)
    since_new = lost[0] + values[0] - values
    return 1 in (
        agreement(lost[1:], drops),
        agreement(lost, since_new),
        agreement(lost, since_new / ages),
    )


def _add_up(role: str, free: list[Column], roles: Roles) -> None:
    """Choose the costs, or the incomes, to add: each distinct one, and none twice."""
    chosen = roles.used.get(role)
    claims = [column for column in free if column.role == role]
    if role == "running" and not claims and not chosen:
        claims = [column for column in free if column.role == "cost" and column.has_numbers]
        _check_distinct(role, claims)
    found = [column for column in claims if column.has_numbers or column.is_broken]
    found = [column for column in found if not _is_a_count(column, found)]
    vague = ("total", "cost", "unknown") if role == "running" else ()
    others = [
        c for c in free if c.role in vague and c.has_numbers and c not in found + [*roles.explained]
    ]
    found = _without_sums(role, (chosen or []) + found, others, roles)
    if chosen is not None:
        return
    found = _without_running_totals(found, roles)
    _check_distinct(role, found)
    roles.used[role] = found or (claims[:1] if role == "running" else [])
    for whole in found if role == "running" else ():
        parts = [column for column in found if column is not whole]
        if not parts or not meaning(whole.sense).general or (whole.flow < _sum(parts)).any():
            continue
        if says(whole.sense, "total"):
            roles.used[role] = [whole]
            roles.explained |= dict.fromkeys(parts, f"taken as part of {whole.name}")
            roles.rivals.append(Rival(f"{whole.name} is taken to include {listed(parts)}", found))
        elif not all(says(part.sense, "upkeep", "running") for part in parts):
            roles.rivals.append(Rival(f"{whole.name} may already include {listed(parts)}", [whole]))
        break


def _is_a_count(column: Column, costs: list[Column]) -> bool:
    """'Repairs' of 1, 2 and 4, beside costs a hundred times as large, may count the repairs."""
    sizes = abs(column.amounts)
    small = 0 < sizes.max() <= min(30, max(abs(other.amounts).max() for other in costs) / 100)
    return bool(
        small and not (sizes % 1).any() and meaning(f"{column.sense} count").role == "measure"
    )


def _sum(columns: Sequence[Column]) -> Amounts:
    return np.asarray(np.sum([column.flow for column in columns], axis=0))


def _subsets(columns: list[Column]) -> Iterator[tuple[Column, ...]]:
    """Give the sets of columns that a sum might be made of, the largest first."""
    for size in range(len(columns), 0, -1):
        if len(columns) <= _FEW:
            yield from itertools.combinations(columns, size)
        else:
            yield from (tuple(columns[i : i + size]) for i in range(len(columns) - size + 1))


def _without_sums(
    role: str, found: list[Column], others: list[Column], roles: Roles
) -> list[Column]:
    """Find each column that adds up others, or totals them over time, and count the money once."""
    pool = sorted(found + others, key=lambda column: column.index)
    flows = {column: column.flow[:40] for column in pool}
    for whole in sorted(
        pool, key=lambda c: (round(flows[c].sum(), 6), c.cumulative is True, c in others)
    ):
        rest = [
            c
            for c in pool
            if c is not whole and flows[c].any() and flows[c].sum() <= 1.1 * flows[whole].sum()
        ]
        match = _parts(whole, rest[: 4 * _FEW], flows, found) if whole in pool else None
        if not match:
            continue
        parts, how, share = match
        if whole in found and how == "sum" and not whole.cumulative:
            roles.explained |= dict.fromkeys(parts, f"part of {whole.name}")
            gone, rival = (
                list(parts),
                [c for c in found if c is not whole and c not in parts] + [*parts],
            )
        else:
            roles.explained[whole] = f"the {how} of {listed(parts, '+')}"
            found = found + [column for column in parts if column not in found]
            gone, rival = [whole], []
        if rival and role == "running" and share < 1:
            roles.rivals.append(
                Rival(f"{whole.name} is not always the sum of {listed(parts)}", rival)
            )
        elif rival and role == "running" and not _is_umbrella(whole):
            roles.rivals.append(
                Rival(f"{whole.name} is taken as the sum of {listed(parts)}", rival + [whole])
            )
        pool, found = ([c for c in columns if c not in gone] for columns in (pool, found))
    return sorted(found, key=lambda column: column.index)


def _is_umbrella(column: Column) -> bool:
    return meaning(column.sense).general or says(column.sense, "total", "upkeep", "cumulative")


def _parts(
    whole: Column, rest: list[Column], flows: dict[Column, Amounts], found: list[Column]
) -> tuple[tuple[Column, ...], str, float] | None:
    """Find what a column is made of. The less its header suggests a sum, the more proof it takes."""
    flow, long = flows[whole], flows[whole].size > 2
    headed = says(whole.sense, "total") or bool(whole.cumulative)
    suggests = headed or whole not in found or meaning(whole.sense).general
    best = None
    for parts in _subsets(rest):
        if whole not in found and not any(part in found for part in parts):
            continue
        total = np.sum([flows[part] for part in parts], axis=0)
        twin = any(meaning(part.sense).items == meaning(whole.sense).items for part in parts)
        shares = {}
        if headed or twin or whole not in found:
            shares["running total"] = agreement(abs(whole.amounts[:40]), np.cumsum(total)) * (
                flow.size > 1
            )
        if (
            headed
            or (len(parts) > 1 and (suggests or (long and np.ptp(flow))))
            or (suggests and long and np.ptp(flow))
        ):
            shares["sum"] = agreement(flow, total)
        for how, share in shares.items():
            loose = long and (headed or (meaning(whole.sense).general and len(parts) > 1))
            enough = _MOSTLY if loose and all(part in found for part in parts) else 1
            if share >= enough and (not best or share > best[2]):
                best = parts, how, share
    return best


def _without_running_totals(found: list[Column], roles: Roles) -> list[Column]:
    """Drop a running total of costs that are also given by the period, though it be discounted."""
    plain = [meaning(column.sense) for column in found if not column.cumulative]
    for column in [column for column in found if column.cumulative and plain]:
        own = meaning(column.sense)
        rest = [other for other in found if not other.cumulative]
        if any(own.items == other.items for other in plain):
            roles.explained[column] = "a running total"
        elif own.general or any(other.general for other in plain):
            roles.explained[column] = "a running total"
            if (column.flow > 1.01 * _sum(rest)).any() and column.role == "running":
                roles.rivals.append(
                    Rival(f"{column.name} does not add up {listed(rest)}", [column])
                )
    return [column for column in found if column not in roles.explained]


def _check_distinct(role: str, found: list[Column]) -> None:
    """Two columns for the same thing may be two machines, or a budget and what was spent."""
    for one, other in itertools.combinations(found, 2):
        if meaning(one.sense).items == meaning(other.sense).items:
            raise ValueError(
                f"{listed([one, other])} could each be the {ROLES[role]}; "
                f"choose with --{role}-column, or repeat it for every column to add up"
            )
