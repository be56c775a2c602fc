"""What stands outside the table: figures with their labels, and a unit of money for it all."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from replib.tables._cells.grid import Cell, Row, is_broken, quote
from replib.tables._words.numbers import CURRENCY, likeliest, mark_of, readings
from replib.tables._words.periods import CALENDAR
from replib.tables._words.vocabulary import (
    is_only,
    is_plainly,
    meaning,
    months_of,
    says,
    unit_of,
    words,
)

MULTIPLE = r" ?(?:k|thousands?|lakhs?|lacs?|millions?|mn|m|crores?)\b"
_NUMBER = re.compile(
    rf"(?P<number>(?<![\w.,/-])-?(?:(?:{CURRENCY.pattern}) ?)?\d+(?:[.,'’/-]\d+| \d{{3}}\b)*"
    rf"(?:[eE][-+]?\d+)?(?: ?%|/-)?)(?P<multiple>{MULTIPLE})?",
    re.IGNORECASE,
)
# The two halves of 12,200 or 7,5 or 0,0625, but not of "year 3,4000".
_PARTED = re.compile(r"\d\n\d{1,3}(?!\d)|\b0\n\d")


class Figure(NamedTuple):
    """A value outside the table. It is a `setting` if its label leaves no doubt of its role."""

    role: str
    setting: bool
    label: str
    cell: Cell
    place: str
    # The unit of money that the label or the value states.
    unit: float | None
    # Whether it stands in a sentence, where a number may be a year or the name of a model.
    in_prose: bool = False

    @property
    def percent(self) -> bool:
        return "%" in mark_of(self.cell) or says(self.label, "share")


def is_setting(label: Cell, value: Cell) -> bool:
    """Say whether two cells side by side are a price, a rate or a scrap value with its label."""
    labelled = isinstance(label, str) and _is_value(value, label)
    return labelled and _figure(Row(0, []), str(label), value).setting


def figures(rows: Sequence[Row], delimiter: str) -> list[Figure]:
    """Pair each value with its label: to its left, in the same cell, or else above it."""
    found = []
    for above, row in zip([Row(0, []), *rows], rows, strict=False):
        label, pieces = "", _pieces(row, delimiter)
        for (column, cell), (_, following) in itertools.pairwise([*pieces, (0, "")]):
            if _is_value(cell, label):
                over = above.cell(column) if above.number + 1 == row.number else ""
                label = label or ("" if _is_value(over, "") else str(over))
                found.append(_figure(row, label, cell))
                label = ""
                continue
            found += _unanswered(row, label)
            label = str(cell)
            if not _is_value(following, label) or re.search(r"[:=].*\d", label):
                within = list(_within(row, label))
                found, label = found + within, "" if within else label
        found += _unanswered(row, label)
    return found


def title_unit(rows: Sequence[Row]) -> float | None:
    """Give the unit of money that a title or a footnote states for the whole table."""
    units = {
        unit: row
        for row in rows
        if not any(readings(cell) and not unit_of(cell) for cell in row.cells)
        for cell in row.cells
        # "6 lakhs" is an amount, and "miles in thousands" is not about money.
        for clause in re.split(r"[;,] ", re.sub(rf"(?i)\d{MULTIPLE}", "", str(cell)))
        if (unit := unit_of(clause))
        if says(clause, "cost", "money") or not says(clause, "usage")
        if not (meaning(clause.partition(":")[0]).role == "price" and ":" in clause)
    }
    if len(units) > 1:
        first, second, *_ = (row.number for row in units.values())
        raise ValueError(
            f"rows {first} and {second} state different units of money; put each in its header"
        )
    return min(units, default=None)


def _pieces(row: Row, delimiter: str) -> list[tuple[int, Cell]]:
    """List a row's cells, mending those that a comma or a column of units has parted."""
    pieces: list[tuple[int, Cell]] = []
    for column in row.filled():
        cell = row.cell(column)
        start, last = pieces[-1] if pieces else (0, "")
        if delimiter == "," and _PARTED.search(f"{last}\n{cell}"):
            labelled = not all(_is_value(piece, "") for _, piece in pieces)
            if labelled and not re.fullmatch(r"[^:=]*[a-z] (19|20)\d\d", str(last)):
                pieces[-1] = start, f"{last},{cell}"  # A title's 12,200 is seldom in quotes.
                continue
        elif pieces and isinstance(cell, str) and (cell == "%" or CURRENCY.fullmatch(cell)):
            pieces[-1] = start, f"{last} {cell}" if isinstance(last, str) or cell == "%" else last
            continue
        pieces.append((column, cell))
    return pieces


def _is_value(cell: Cell, label: str) -> bool:
    if words(label) == "payments":
        return str(cell).casefold() in ("end", "start")
    return bool(readings(cell) or is_broken(cell) or _NUMBER.match(str(cell)))


def _within(row: Row, text: str) -> Iterator[Figure]:
    """Find the figures in a line of text, such as 'Price: 12,200; scrap value $200'."""
    for clause in re.split(r"[;,] | and |(?<=\d)\. ", text):
        label, _, value = (part.strip() for part in clause.replace("=", ":").rpartition(":"))
        if label and _is_value(value, label):
            yield _figure(row, label, value)
            continue
        start = 0
        for match in _NUMBER.finditer(clause):
            figure = _figure(row, clause[start : match.start()].strip(" (:"), match[0])
            size = likeliest(figure.cell)
            flow = figure.role in ("running", "revenue") and not says(figure.label, "identity")
            marked = "%" in match[0] or CURRENCY.search(match[0]) or match["multiple"]
            if marked or (flow and size >= 100 and size not in CALENDAR):
                start = match.end()
                yield figure._replace(in_prose=True)
            elif figure.role in ("price", "rate", "resale"):
                clear = match.end() == len(clause.rstrip(".")) and size not in CALENDAR
                yield figure._replace(setting=figure.setting and clear, in_prose=True)


def _unanswered(row: Row, label: str) -> list[Figure]:
    """A rate's label with no value is worth reporting, since the default is 0."""
    rate = meaning(label.partition(":")[0]).role == "rate"
    return [_figure(row, label, "")._replace(role="rate", setting=False)] if rate else []


def _figure(row: Row, label: str, cell: Cell) -> Figure:
    unit, role = unit_of(label), meaning(label).role
    # "Delivery" may be followed by a year or a number of weeks, and "Freight" may be yearly.
    priced = says(label, "cost") or CURRENCY.search(label + mark_of(cell))
    once = is_plainly(label, "installation", "cost") and not says(label, "share", "per-use")
    if once and not months_of(label) and readings(cell):
        role = "installation" if priced or likeliest(cell) not in CALENDAR else role
    if isinstance(cell, str) and not readings(cell) and (match := _NUMBER.match(cell)):
        rest = cell[match.end() :]
        if not re.search(r"^\w|\d", rest):
            cell, label = match["number"], f"{label} {rest.strip()}" if "%" in cell else label
            unit = unit_of(f"${match['multiple'] or ''}") or unit
    percent = "%" in mark_of(cell)
    small_interest = words(label, bare=True) == "interest" and likeliest(cell) < 100
    if words(label) == "payments":
        role = "payments" if str(cell).isalpha() else "unknown"
    elif is_only(label, "rate-if-percent") and (percent or is_broken(cell) or small_interest):
        role = "rate"
    # A percentage for each year is a rate of loss, and a bare 0.1 under "%" may be 10%.
    vague = months_of(label) if percent else says(label, "share") and likeliest(cell) < 1
    scrap = is_only(label, "resale", "value", "money") and not vague
    role, setting = "resale" if scrap else role, scrap or role in ("price", "rate", "payments")
    label = label.strip()
    return Figure(role, setting, label, cell, f"row {row.number} {quote(label)}", unit)
