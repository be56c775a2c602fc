"""Periods as people write them: counts, calendar years, dates, miles and hours."""

from __future__ import annotations

import calendar
import contextlib
import datetime
import itertools
import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from replib.tables._cells.grid import Cell
from replib.tables._words.numbers import readings

CALENDAR = range(1900, 2201)

_UNIT = "period|year|yr|age|month|quarter|week"
_COUNT = re.compile(
    rf"(?:end of )?(?:(?:{_UNIT}|fy|eoy|[ypm])[.-]? ?)?(.+?)(?:st|nd|rd|th|(?<=\d{{4}})[/-]\d\d)?"
    rf"(?: ?(?:{_UNIT})s?)?",
    re.IGNORECASE,
)
_USE = re.compile(
    r"(?:.*\d ?k? ?(?:-|–|to) ?|up to )?(.+?) ?(k?) ?(?:miles?|mi|km|h|hrs?|hours?)?", re.I
)
_SPELT = {
    word: number
    for words in (
        "I II III IV V VI VII VIII IX X XI XII XIII XIV XV",
        "First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth Eleventh Twelfth",
    )
    for number, word in enumerate(words.split(), start=1)
}
_MONTHS = [name.casefold() for name in calendar.month_name[1:]]
# Dates, with a space for every separator.
_DATES = ["%Y %m %d", "%Y %m", "%m %Y", "%Y %b"] + [
    f"{start} {year}"
    for start in ("%d %m", "%m %d", "%d %b", "%d %B", "%b %d", "%B %d", "%b", "%B")
    for year in ("%Y", "%y")
]


class Positions(NamedTuple):
    """Where each cell of a column falls on one scale. A cell that is no period has None."""

    values: list[int | None]
    # For dates, what the scale counts: "months" or "days".
    dated: str = ""

    def known(self) -> list[int]:
        return [value for value in self.values if value is not None]

    def step(self) -> int:
        """Give the gap between the periods if it is always the same, or else 0."""
        gaps = {after - before for before, after in itertools.pairwise(sorted(self.known()))}
        return gaps.pop() if len(gaps) == 1 else 0


def positions(cells: Sequence[Cell], *, usage: bool = False) -> Positions:
    """Read a column in the way that makes sense of most cells, and then spaces them evenly."""
    taken: set[int | None] = set()
    counts = []
    for cell in cells:
        counts.append(_use(cell) if usage else _count(cell, taken))
        taken.add(counts[-1])
    ways = [Positions(counts), *_as_dates(cells)]
    return max(ways, key=lambda way: (len(way.known()), bool(way.step())))


def is_period(cell: Cell) -> bool:
    """Say whether a cell could be a period of any kind."""
    return bool(positions([cell]).known()) or _use(cell) is not None


def _count(cell: Cell, taken: Container[int | None]) -> int | None:
    """Read 3, '3.0', 'Year 3', 'III', '2-3', '2024' or '2024/25' as a whole number."""
    if isinstance(cell, str) and len(cell) < 30 and (match := _COUNT.fullmatch(cell)):
        if spelt := _SPELT.get(match[1]) or _SPELT.get(re.sub(r" [Yy]ear$", "", cell)):
            return spelt
        if re.fullmatch(r"(?i)fy ?'?\d\d(/\d\d)?", cell):
            return 2000 + int(re.findall(r"\d\d", cell)[0])
        span = re.fullmatch(r"(\d+) ?(?:[-–/]|to) ?(\d+)", match[1])
        if span and int(span[2]) == int(span[1]) + 1:
            return int(span[1 if int(span[1]) in CALENDAR else 2])
        cell = match[1]
    # '1.000' is period 1 to three places, unless there has been a period 1 already.
    return min(_whole(cell), key=lambda period: (period in taken, period), default=None)


def _use(cell: Cell) -> int | None:
    """Read 20000, '20,000 km', '20k' or '10,001-20,000' as the reading at a period's end."""
    if isinstance(cell, str) and len(cell) < 40 and (match := _USE.fullmatch(cell)):
        return max((n * (1000 if match[2] else 1) for n in _whole(match[1])), default=None)
    return max(_whole(cell), default=None)


def _whole(cell: Cell) -> list[int]:
    found = readings(cell).values() if re.search(r"\d", str(cell)) else ()
    return [int(value) for value in found if value >= 0 and value.is_integer()]


def _as_dates(cells: Sequence[Cell]) -> Iterator[Positions]:
    sample = [cell for cell in cells[:8] if isinstance(cell, str) and not readings(cell)]
    if any(map(_month, sample)):  # With no years, the months must be in order.
        months, last = [], 0
        for month in map(_month, cells):
            last += (month - last - 1) % 12 + 1 if month else 0
            months.append(month and last)
        yield Positions(months, "months")
    for form in _DATES:
        if any(_date(cell, form) for cell in sample):
            dates = [_date(cell, form) for cell in cells]
            yield Positions([12 * d.year + d.month - 1 if d else None for d in dates], "months")
            yield Positions([d.toordinal() if d else None for d in dates], "days")


def _month(cell: Cell) -> int | None:
    name = str(cell).casefold().removesuffix(".")
    return next((n for n, month in enumerate(_MONTHS, 1) if name in (month, month[:3])), None)


def _date(cell: Cell, form: str) -> datetime.date | None:
    if isinstance(cell, str) and len(cell) < 30 and re.search(r"\d\d", cell):
        text = re.sub(r"[ T]\d\d?:\d\d.*", "", cell)
        text = re.sub(r"Q([1-4])", lambda quarter: f" {3 * int(quarter[1])} ", text)
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(" ".join(re.findall(r"\w+", text)), form)
    return None
