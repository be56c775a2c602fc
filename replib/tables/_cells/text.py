"""Text: every way in which a file might split into cells."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import pairwise

from replib.tables._cells.grid import MAX_COLUMNS, MAX_ROWS, SAVE_AS, Grid
from replib.tables._words.numbers import CURRENCY, readings

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_RULED = re.compile(r"^(?=.*[-=_─]{3})[-=_─-╿+:| \t]+$", re.MULTILINE)
_WORD = re.compile(r"\S+")
_CHUNK = re.compile(r"\S+(?: \S+)*")
# Where single spaces part the headers, each starts with a capital that is not one of these.
_NEXT_HEADER = re.compile(r" (?=[A-Z])(?!(?:Costs?|Values?|Price|Expenses?|Rs)\b)")


def text_grids(data: bytes, encoding: str | None) -> Iterator[Grid]:
    """Split the text at each delimiter in turn, then at wide gaps, then at every space."""
    text, remark = _decode(data, encoding)
    if "\0" in text:
        raise ValueError(f"this is not a text file; {SAVE_AS}, or name its --encoding")
    text = re.sub(r"\r\n?", "\n", text)
    yield _split(_one_tab(text), Grid(delimiter="\t", remark=remark))
    yield from (_split(text, Grid(delimiter=mark, remark=remark)) for mark in ";,")
    text = _RULED.sub("", text).replace("**", "").replace("│", "|")  # as in Markdown
    yield _split(text, Grid(delimiter="|", remark=remark))
    lines = text.split("\n")
    yield Grid(delimiter=" ", remark=remark).fill(_aligned(lines))
    yield Grid(delimiter=" ", remark=remark).fill(map(_spaced, lines))


def _decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Give the text, and a remark if its encoding had to be assumed."""
    known = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    even, odd = data[0:400:2], data[1:400:2]
    if not known and max(even.count(0), odd.count(0)) > len(even) / 3:
        known = "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    try:
        return data.decode(known or "utf-8"), ""
    except LookupError:
        raise ValueError(f"--encoding {known!r} is unknown; try one such as cp1250") from None
    except UnicodeError:
        if known:
            raise ValueError(f"the file is not valid {known} text; check --encoding") from None
    # Digits and separators are the same in every Windows code page, so no amount can change.
    return data.decode("cp1252", "replace"), "taken as Windows-1252; --encoding names another"


def _split(text: str, grid: Grid) -> Grid:
    # A quotation mark left open swallows the rest of the file, and so this last line too.
    last = "end of file"
    lines = io.StringIO(f"{text.rstrip()}\n{last}", newline=None)
    try:
        grid.fill(csv.reader(lines, delimiter=grid.delimiter, skipinitialspace=True))
    except csv.Error:
        grid.fault = "a cell is far too long; look for a quotation mark that is never closed"
    if not grid.fault and (row := grid.rows.pop()).cells != [last]:
        grid.fault = f"row {row.number} opens a quotation mark and never closes it"
    return grid


def _one_tab(text: str) -> str:
    """Close up tabs that only line the columns up: every line then has as many cells."""
    lines = [line.rstrip() for line in text.split("\n", MAX_ROWS)[:MAX_ROWS] if "\t" in line]
    cells = {len(re.split("\t+", line)) for line in lines}
    tabs = {line.count("\t") for line in lines}
    return re.sub("\t+", "\t", text) if len(cells) == 1 < len(tabs) else text


def _aligned(lines: list[str]) -> Iterator[list[str]]:
    """Split at gaps of two spaces. A line with cells missing puts each under the nearest column."""

    def chunks(line: str) -> list[re.Match[str]]:
        line = line[: 40 * MAX_COLUMNS].replace("\t", " \t").expandtabs()
        return [cell for chunk in _CHUNK.finditer(line) for cell in _uncrowded(chunk)]

    full = max(map(chunks, lines[:200]), key=len)
    for line in lines:
        found = chunks(line)
        places = [
            max(range(len(full)), key=lambda c: _overlap(chunk, full[c]))
            for chunk in found * (1 < len(found) < len(full))
        ]
        placed = {place: chunk[0] for place, chunk in zip(places, found, strict=False)}
        if len(placed) == len(found):
            yield [placed.get(column, "") for column in range(len(full))]
        else:
            yield [chunk[0] for chunk in found]


def _uncrowded(chunk: re.Match[str]) -> list[re.Match[str]]:
    """Part numbers that fill their columns to within one space, unless it could group digits."""
    words = list(_WORD.finditer(chunk.string, *chunk.span()))
    numbers = len(words) > 1 and all(re.search(r"\d", w[0]) and readings(w[0]) for w in words)
    crowded = numbers and not any(readings(f"{a[0]} {b[0]}") for a, b in pairwise(words))
    return words if crowded else [chunk]


def _overlap(one: re.Match[str], other: re.Match[str]) -> int:
    return min(one.end(), other.end()) - max(one.start(), other.start())


def _spaced(line: str) -> list[str]:
    """Split a line as pasted from a page: each number is a cell, and so is each run of words."""
    cells: list[str] = []
    for word in line.split()[: 2 * MAX_COLUMNS]:
        joins = cells and not readings(cells[-1])
        if joins and (not readings(word) or CURRENCY.fullmatch(cells[-1])):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    if len(cells) == 1:
        return line.split() if line.islower() else _NEXT_HEADER.split(cells[0])
    return cells
