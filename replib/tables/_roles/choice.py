"""What each column is, judged by its header and by its numbers."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from replib.tables._cells.grid import Cell
from replib.tables._layout.header import Layout, Named
from replib.tables._roles.columns import Column, added
from replib.tables._roles.sums import find_sum, has_lost_value
from replib.tables._words.vocabulary import MONEY, case_of, is_plainly, meaning, own_name, says

#: What a column can be used as. The option that names one is ``--ROLE-column``.
ROLES = {
    "running": "running cost",
    "revenue": "revenue",
    "resale": "resale value",
    "depreciation": "depreciation",
    "price": "price",
}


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

    @property
    def worth(self) -> list[Column]:
        """The column that says what the machine is worth, if there is one."""
        return self.used["resale"] + self.used["depreciation"]


def assign_roles(layout: Layout, columns: list[Column]) -> Roles:
    """Give each role its columns: those that the user named, or else those that fit."""
    roles, by_index = Roles(), {column.index: column for column in columns}
    named, taken = layout.named, [layout.period]
    for role in ROLES:
        if declined(named, role):
            roles.used[role] = []
        elif chosen := layout.chosen(f"{role}-column"):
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
    for column in [c for c in free if c.role not in MONEY and roles.used["resale"]]:
        if has_lost_value(column, roles.worth, []):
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


def _is_empty(cell: Cell) -> bool:
    return str(cell).casefold() in ("", "n/a", "na", "none")


def _one(role: str, free: list[Column]) -> list[Column]:
    """Find the one column of a role. A column with nothing in it has no claim."""
    found = [c for c in free if c.role == role and not all(map(_is_empty, c.cells))]
    if role == "price":  # Its one amount may be in period 0.
        found = found or [column for column in free if column.role == role]
    elif role == "resale" and not found:  # "Worth" is, but "Book value" is a question.
        found = [c for c in free if is_plainly(c.sense, "worth", "worth-filler") and c.falls]
    elif role == "depreciation":
        found = [column for column in found if not column.percent]
        found = [column for column in found if column.cumulative][:1] or found
    found = [column for column in found if column.has_numbers] or found
    found = [column for column in found if not column.percent] or found
    if len(found) > 1:
        raise _rivalry(role, found)
    return found


def _add_up(role: str, free: list[Column], roles: Roles) -> None:
    """Choose the costs, or the incomes, to add: each distinct one, and none twice."""
    chosen, rivals = roles.used.get(role), roles.rivals if role == "running" else []
    free = [column for column in free if column not in roles.explained]
    vague = ("total", "cost", "unknown", "running") if role == "running" else ()
    others = [column for column in free if column.role in vague and column.has_numbers]
    claims = [] if chosen else _claims(role, free)
    found = [c for c in claims if (c.has_numbers or c.is_broken) and not c.is_a_count(claims)]
    for column in [c for c in found if not says(c.sense, "item", "upkeep") and role == "running"]:
        if (rest := [c for c in found if c is not column]) and has_lost_value(
            column, roles.worth, rest
        ):
            roles.explained[column] = "costs and the value lost"
    found, others = ([c for c in cs if c not in roles.explained] for cs in (found, others))
    pool = sorted({*(chosen or []), *found, *others}, key=lambda column: column.index)
    found = _without_sums(pool, [*(chosen or []), *found], roles, rivals)
    if chosen is not None:
        rivals.clear()
        return
    found = _without_running_totals(found, roles, rivals)
    _check_distinct(role, found)
    found = _without_breakdown(found, roles, rivals)
    for column in found:
        if (column.role == "cost" or (column.role == "running" and not column.sure)) and (
            rest := [other for other in found if other is not column]
        ):
            rivals.append(Rival(f"{column.name} is added, but may not be a running cost", rest))
    # A column of words or gaps is kept only so that a message can name its first cell.
    roles.used[role] = found or (claims[:1] if role == "running" else [])


def _claims(role: str, free: list[Column]) -> list[Column]:
    """List the columns whose headers claim a role. A weak claim counts only if none is stronger."""
    named = [column for column in free if column.role == role]
    if role != "running":
        return named
    costs = [c for c in free if c.role == "cost" and says(c.sense, "cost") and c.has_numbers]
    costs = [column for column in costs if not says(column.sense, "capital")]
    sure = [column for column in named if column.sure and any(cell != "" for cell in column.cells)]
    # Beside "Fuel cost", plain "Fuel" may be litres.
    priced = [c for c in sure if says(c.sense, "cost") and not says(c.sense, "total", "cumulative")]
    twins = {meaning(column.sense).items for column in priced}
    sure = [c for c in sure if says(c.sense, "cost") or meaning(c.sense).items not in twins]
    # "Repair work done" is the running cost beside "Fuel", and "Tyre pressure" never is.
    main = [c for c in named if says(c.sense, "running", "upkeep") and c.has_numbers]
    weak = [] if any(column in sure for column in main) else main
    if len(weak) > 1:
        raise _rivalry(role, weak)
    if named:
        return (sure + weak or named[:1]) + [column for column in costs if own_name(column.sense)]
    return costs or [column for column in free if column.role == "per use"][:1]


def _without_sums(
    pool: list[Column], found: list[Column], roles: Roles, rivals: list[Rival]
) -> list[Column]:
    """Keep either a sum or its parts. Smaller sums come first, as they may be parts in turn."""
    for whole in sorted(
        pool, key=lambda c: (c.flow.sum().round(6), bool(c.cumulative), c not in found)
    ):
        if whole not in pool or not (match := find_sum(whole, pool, found)):
            continue
        parts = list(match.parts)
        both = found + [part for part in parts if part not in found]
        if whole in found and not match.over_time and not whole.cumulative:
            gone = dict.fromkeys(parts, f"part of {whole.name}")
            if match.share < 1:
                why = f"{whole.name} is not always the sum of {listed(parts)}, and may be wrong"
                rivals.append(Rival(why, [column for column in both if column is not whole]))
            elif not _is_plainly_a_sum(whole, parts):
                why = f"{whole.name} equals {listed(parts, '+')}, but may be a further cost"
                rivals.append(Rival(why, both))
        else:
            how = "running total" if match.over_time or whole.cumulative else "sum"
            gone = {whole: f"the {how} of {listed(parts, '+')}"}
        roles.explained |= gone
        pool, found = ([c for c in columns if c not in gone] for columns in (pool, both))
    return [column for column in pool if column in found]


def _is_plainly_a_sum(whole: Column, parts: list[Column]) -> bool:
    upkeep = all(says(column.sense, "upkeep", "upkeep-part") for column in (whole, *parts))
    return says(whole.sense, "total") or (
        len(parts) > 1 and (upkeep or meaning(whole.sense).general)
    )


def _without_running_totals(found: list[Column], roles: Roles, rivals: list[Rival]) -> list[Column]:
    """Drop a running total of costs that are also given by the period, though it be discounted."""
    rest = [column for column in found if not column.cumulative]
    plain = [meaning(column.sense) for column in rest]
    for column in found:
        own = meaning(column.sense)
        twin = any(own.items == other.items for other in plain)
        if column.cumulative and (twin or any(own.general or other.general for other in plain)):
            roles.explained[column] = "a running total"
            if not twin and (column.flow > 1.01 * added(rest)).any():
                why = f"{column.name} grows by more than {listed(rest)}, and may be the whole cost"
                rivals.append(Rival(why, [column]))
    return [column for column in found if column not in roles.explained]


def _without_breakdown(found: list[Column], roles: Roles, rivals: list[Rival]) -> list[Column]:
    """A general cost that is larger than the others may include them. If it says total, it does."""
    for whole in found:
        parts = [column for column in found if column is not whole]
        if not parts or not meaning(whole.sense).general or (whole.flow < added(parts)).any():
            continue
        if says(whole.sense, "excluding"):
            continue
        if says(whole.sense, "total", "including"):
            roles.explained |= dict.fromkeys(parts, f"taken as part of {whole.name}")
            rivals.append(Rival(f"{whole.name} may not include {listed(parts)}", found))
            return [whole]
        if not all(says(part.sense, "upkeep", "running") for part in parts):
            rivals.append(Rival(f"{whole.name} may already include {listed(parts)}", [whole]))
    return found


def _check_distinct(role: str, found: list[Column]) -> None:
    """Two columns may be for two machines, or for a budget and what was spent."""
    for pair in itertools.combinations(found, 2):
        # With no cost that we know, unknown ones may be machines: "Ford cost" and "Volvo cost".
        known = any(column.role != "cost" for column in found)
        names = {meaning(c.sense).items or (known and own_name(c.sense)) for c in pair}
        if len(names) == 1 or len({case_of(column.sense) for column in pair} - {""}) == 2:
            raise _rivalry(role, pair)


def _rivalry(role: str, columns: Sequence[Column]) -> ValueError:
    add = ", or repeat it for every column to add up" if role in ("running", "revenue") else ""
    return ValueError(
        f"{listed(columns)} could each be the {ROLES[role]}; choose with --{role}-column{add}"
    )
