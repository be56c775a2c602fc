"""What a header or a label means, by the words that ``vocabulary.toml`` lists."""

from __future__ import annotations

import functools
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import NamedTuple

from replib.tables._cells.grid import Cell
from replib.tables._words.numbers import CURRENCY

_WORDS = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
#: The roles of a column that could be the period, best first, and of those that hold amounts.
COUNTING = ("period", "date", "usage")
MONEY = ("running", "revenue", "resale", "depreciation")
#: The units of money that a header or a title can state.
UNITS = {
    "ones": 1.0,
    "hundreds": 1e2,
    "thousands": 1e3,
    "lakhs": 1e5,
    "millions": 1e6,
    "crores": 1e7,
}
_UNIT_WORDS = {
    "crores": r"\bcrores?\b|\$ ?cr\b",
    "millions": r"million|\b(mio|mn)\b|[(\[ ]m\$|\$ ?mm?\b|(?<![\d,.])000[,']000",
    "lakhs": r"\bla(kh|c)s?\b",
    "hundreds": r"\bhundreds\b|['’]00\b",
    "thousands": r"thousand|\b[kt] ?\$|\$ ?k\b|\(k\)|\bin k\b"
    r"|(?<!\d)([($\['’]|in |[($] )000|(?<![\d,.])000('?s| ?\$)"
    r"|(\bx|×|\bin|[(\[]) ?\$? ?1[,. ]?000s?\b|\b1,?000'?s\b",
}
#: The length in months of each unit of time, and the words for an amount paid that often.
MONTHS = {"week": 12 / 52, "month": 1, "quarter": 3, "year": 12}
_OFTEN = {unit: rf"\b({unit}ly|(per|a) {unit})\b" for unit in MONTHS}
_OFTEN["year"] += r"|\b(annual|per annum|per yr|p a)\b"
_PERIOD_UNITS = {
    "miles": "mile",
    "km": r"\bkms?\b|kilomet",
    "hours": r"hour|\bhrs?\b|smu",
    "cycles": "cycle",
    "days": r"\bday",
    "odometer units": r"\bodo|distance",
    **{f"{unit}s": unit for unit in MONTHS},
}


class Meaning(NamedTuple):
    """What a header or a label says of its numbers."""

    role: str
    # For a cost or an income, the words that tell it from others. "general" names no item.
    items: frozenset[str] = frozenset()
    general: bool = False


def words(cell: Cell, *, bare: bool = False) -> str:
    """Put text in lower case with one space between words. `bare` drops brackets and currencies."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", str(cell)[:200]))
    if bare:
        text = re.sub(r"\(.*?\)|\[.*?\]", " ", text)
        text = re.sub(r"(\bin )?\0", " ", CURRENCY.sub("\0", text))
    text = re.sub(r"[Σ∑]", " cum ", text)
    text = re.sub(
        r"(?i)/ ?(?=\d* ?(km|mi|miles?|h|hr|hour|l|day|week|month|year|yr)\b)", " per ", text
    )
    return " ".join(re.findall(r"[^\W_]+|%", text.casefold()))


def _entries(*kinds: str) -> str:
    entries = "|".join(entry for kind in kinds for entry in _WORDS[kind])
    return re.sub(r"[A-Z]{2,}", lambda name: f"(?:{_entries(name[0].lower())})", entries)


@functools.cache
def _anywhere(*kinds: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\S)({_entries(*kinds)})s?(?!\S)")


def says(cell: Cell, *kinds: str) -> bool:
    """Say whether the text has a word of any of these kinds."""
    return bool(_anywhere(*kinds).search(words(cell)))


def _is(text: str, kind: str, *filler: str) -> bool:
    """Say whether the words hold one of this kind, and nothing else but filler."""
    rest = _without(text, kind)
    return rest != text and not _without(rest, *filler)


def _without(text: str, *kinds: str) -> str:
    return " ".join(_anywhere(*kinds).sub(" ", text).split())


def unit_of(cell: Cell) -> float | None:
    """Give the unit of money that the text states, such as 1000, if it states one."""
    text = re.sub(r"(?i)\b([kmt])(eur|usd|gbp)", r"\1$", str(cell))
    text = CURRENCY.sub("$", text).casefold()
    return next((UNITS[name] for name, said in _UNIT_WORDS.items() if re.search(said, text)), None)


def period_unit(cell: Cell) -> str:
    """Give what a column of periods counts, in the plural, if the text says."""
    return next((unit for unit, said in _PERIOD_UNITS.items() if re.search(said, words(cell))), "")


def months_of(cell: Cell) -> float | None:
    """Give the months that an amount or a rate is for, if the text says."""
    return next((MONTHS[u] for u, said in _OFTEN.items() if re.search(said, words(cell))), None)


def is_only(cell: Cell, kind: str, *filler: str) -> bool:
    """Say whether a label is a name of this kind with nothing to qualify it, units apart."""
    text = re.sub(
        r"\b(in )?(hundreds|thousands?|lakhs?|millions?|crores?|000s?)\b",
        "",
        words(cell, bare=True),
    )
    return _is(" ".join(text.split()), kind, "setting-filler", *filler)


def is_plainly(cell: Cell, kind: str, *filler: str) -> bool:
    """Say the same, heeding brackets: "Value (book)" and "Delivery (days)" are not plain."""
    return is_only(re.sub(r"[][()]", " ", str(cell)), kind, *filler)


@functools.lru_cache(maxsize=4096)
def meaning(cell: Cell) -> Meaning:
    """Say what a header or a label names. The first rule that fits decides."""
    # A figure in a header ("with 20% tax", "at 15,000 km") does not say what the column holds.
    whole = words(re.sub(r"(?<![\d/])(?<!per )\d[\d,.]* ?(%|km\b|miles\b|hours\b)", " ", str(cell)))
    named = _without(whole, "remark") or whole
    text, cumulative = _without(named, "cumulative"), bool(_anywhere("cumulative").search(whole))
    priced = bool(CURRENCY.search(re.sub(r"\b[Rr]\b", "", str(cell))))

    def has(*kinds: str) -> bool:
        return bool(_anywhere(*kinds).search(text))

    def counts(kind: str) -> bool:
        forms = [words(cell, bare=True), whole]  # "Operating ($/year)" is no operating year.
        return any(_is(form, kind, "period-filler", "time") for form in forms[: 2 - priced])

    money = priced or has("cost", "money", "value", "resale", "depreciation", "revenue")
    items = {match[1] for match in _anywhere("upkeep", "item", "item-if-money").finditer(text)}
    running = _anywhere("running").search(text)
    cost = has("upkeep", "item") or bool(running) or (bool(items) and money)
    rest = _without(text, "item")  # "Lost production" is no quantity, "Oil change" no change.
    rules = {
        "date": counts("date"),
        "period": counts("time"),
        "usage": counts("usage"),
        "rate": is_only(cell, "rate") or (is_only(cell, "rate-if-percent") and "%" in str(cell)),
        "price": is_only(cell, "price") and not has("per-use", "per-period"),
        "per use": has("per-use") and (money or cost),
        "measure": (says(rest, "quantity", "measure", "ratio", "per-use") and not money)
        or (has("ratio") and not has("resale", "value", "depreciation")),
        "derived": says(rest, "derived") or (has("average") and not cost and not has("resale")),
        "depreciation": has("depreciation") and not cost,
        "value": has("resale") and (has("cost", "average", "opening") or cumulative),
        "resale": has("resale"),
        "net": has("net"),
        "average": has("average"),
        "unknown": has("credit", "depreciation"),
        "revenue": has("revenue") and not has("cost", "item"),
        "running": cost and not has("value"),
        "total": (has("total") or cumulative) and not has("value"),
        "cost": has("cost") or (has("capital") and not has("value", "money")),
    }
    role = next((role for role in rules if rules[role]), "value" if has("value") else "unknown")
    general = not items and role in ("running", "revenue")
    if role == "running" and running and general:
        items = {running[1]}
    return Meaning(role, frozenset(item[:5] for item in items), general)


def is_surely_money(cell: Cell) -> bool:
    """Say whether a header that names an item of cost is about that: "Wages of the driver"."""
    text = _without(words(cell, bare=True), "remark", "cumulative", "item-filler")
    heads = (phrase.rpartition(" ")[2] for phrase in (text, text.partition(" of ")[0]))
    names = (
        any(not _without(head, "upkeep", "item", "running") for head in heads) or " and " in text
    )
    marked = says(cell, "cost", "money") or CURRENCY.search(str(cell)) or "&" in str(cell)
    return bool(names or marked or unit_of(cell) or not _without(text, "upkeep", "item", "running"))


def own_name(cell: Cell) -> str:
    """Give the words that make a cost a particular one: "hydraulic" in "Annual hydraulic costs"."""
    plain = ("cost", "setting-filler", "per-period", "total", "time", "revenue-filler", "case")
    named = says(cell, "cost") and not says(cell, "capital")
    return _without(re.sub(r"\d+|\b\w\b", "", words(cell, bare=True)), *plain) if named else ""


def case_of(cell: Cell) -> str:
    """Give the words that say which machine, or which estimate, a column is about."""
    return " ".join(match[1] for match in _anywhere("case").finditer(words(cell)))
