"""Amounts and rates as people write them."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from decimal import Decimal

from replib.tables._cells.grid import Cell, Shown, is_unsaved, quote

_SIGNS = "$¢£¤¥֏؋৳฿\u20a0-\u20c0﷼＄￡￥￦"
_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP GHS HKD HUF IDR ILS INR JPY KES "
    "KRW LYD MXN MYR NGN NOK NZD PHP PKR PLN RMB RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
CURRENCY = re.compile(
    rf"(?:US|AU|CA|NZ|HK|[ACRS])?(?P<sign>[{_SIGNS}])"
    rf"|(?<![^\W\d])(?:(?P<code>{_CODES.replace(' ', '|')})"
    r"|euros?|dollars?|kr|zł|kč|ft|lei|s?fr|rs|rp|rm|r|tl|руб|грн|лв|円|元|원)(?![^\W\d])\.?",
    re.IGNORECASE,
)
_SIGN_OF = {"EUR": "€", "GBP": "£", "USD": "$", "INR": "₹"}
_PLAIN = str.maketrans("‐‑‒–—―−－’．，", "--------'.,")
_POINTED = re.compile(r"^[-(]?([$£₹]|Rs|INR)|/-$")
_UNSAVED = "is a formula with no saved result; recalculate the file in a spreadsheet and save it"
_NEGATIVE = re.compile(r"- ?(.+)|\( ?(.+?) ?\)|(.*\d)-")


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of three, or the Indian 12,34,567. A dash after the mark stands for no cents.
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '])(?:(?:\d{{3}}(?P=group))*|(?:\d\d,)+)\d{{3}}"
    return re.compile(
        rf"\+?(?=[{decimal}]?\d)(?P<whole>\d*|{grouped})"
        rf"(?:[{decimal}](?:(?P<part>\d*)|--?))?(?P<power>[eE][-+]?\d+)?"
    )


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}


def readings(cell: Cell) -> dict[str, float]:
    """Give the value of a cell with a decimal point, and with a decimal comma, where it has one."""
    if isinstance(cell, float):
        return dict.fromkeys(_GRAMMARS, cell) if math.isfinite(cell) else {}
    if len(cell) > 60:
        return {}
    if cell.isdecimal():  # the usual case
        return dict.fromkeys(_GRAMMARS, float(cell))
    text = re.sub(r"(?<=\d) ?/[-=]$", "", cell.translate(_PLAIN).removeprefix("'"))  # 18,000/-
    text = CURRENCY.sub(_drop_currency, text).strip()
    if re.fullmatch(r"-{1,3}|- -|(?i:nil)", text):
        return dict.fromkeys(_GRAMMARS, 0.0)
    sign = 1
    if negative := _NEGATIVE.fullmatch(text):
        sign, text = -1, "".join(negative.groups("")).strip()
    values = {}
    for mark, grammar in _GRAMMARS.items():
        if match := grammar.fullmatch(text):
            whole = re.sub(r"\D", "", match["whole"])
            values[mark] = (
                sign * float(f"0{whole}.{match['part'] or 0}{match['power'] or ''}") + 0.0
            )
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def is_nothing(cell: Cell) -> bool:
    """Say whether a cell is empty, a dash or zero."""
    return cell == "" or 0 in readings(cell).values()


def likeliest(cell: Cell, decimal: str | None = None) -> float:
    """Read a cell, or a percentage, well enough to judge it by. NaN is no number."""
    found = readings(cell.removesuffix("%") if isinstance(cell, str) else cell)
    return found.get(decimal or "", max(found.values(), key=abs, default=math.nan))


def mark_of(cell: Cell) -> str:
    """Give the text in which a number's currency or per cent sign would stand."""
    return cell.mark if isinstance(cell, Shown) else cell if isinstance(cell, str) else ""


def _drop_currency(match: re.Match[str]) -> str:
    before, after = match.string[: match.start()], match.string[match.end() :]
    return match[0] if re.search(r"\d", before) and re.search(r"\d", after) else ""


class Notation:
    """How one table writes its amounts. The cells that are clear settle the ones that are not."""

    def __init__(self, cells: Mapping[str, Cell], *, decimal: str | None, delimiter: str) -> None:
        """Take the amounts, each by the place that a message should name."""
        texts = {place: cell for place, cell in cells.items() if isinstance(cell, str)}
        numbers = {place: found for place, text in texts.items() if (found := readings(text))}
        if mixed := mixed_currencies(
            {p: mark_of(cell) for p, cell in cells.items() if readings(cell)}
        ):
            raise ValueError(f"{mixed}; give every amount in one currency")
        clear = {min(found): place for place, found in numbers.items() if len(found) == 1}
        unclear = [texts[place] for place, found in numbers.items() if len({*found.values()}) > 1]
        if len(clear) > 1 and not decimal:
            point, comma = (f"{clear[mark]} ({quote(texts[clear[mark]])})" for mark in _GRAMMARS)
            raise ValueError(
                f"{point} has a decimal point but {comma} has a decimal comma; "
                "write them alike (--decimal says which is meant)"
            )
        self.decimal = decimal or min(clear, default=None)
        # Where commas part the columns, or in dollars, pounds or rupees, a comma marks thousands.
        if (
            not self.decimal
            and unclear
            and all("," in text and (delimiter == "," or _POINTED.search(text)) for text in unclear)
        ):
            self.decimal = "point"
        self.remark = ""
        if unclear and self.decimal:
            value = readings(unclear[0])[self.decimal]
            self.remark = f"decimal {self.decimal}, so {quote(unclear[0])} is {value:.15g}"

    def amount(self, cell: Cell, place: str, option: str) -> float:
        """Read one amount. `option` is the one to suggest if it is not a number."""
        found = readings(cell)
        if self.decimal in found:
            return found[self.decimal]
        if found and not self.decimal:
            return _only_reading(found, f"{place}: {quote(cell)}")
        if found:
            raise ValueError(f"{place}: {quote(cell)} does not fit --decimal {self.decimal}")
        if cell == "":
            raise ValueError(f"{place} is empty; write 0 or a dash for nothing, or use {option}")
        if is_unsaved(cell):
            raise ValueError(f"{place}: {quote(cell)} {_UNSAVED}, or use {option}")
        raise ValueError(f"{place}: {quote(cell)} is not a number; correct it, or use {option}")


def _only_reading(found: dict[str, float], what: str) -> float:
    if len({*found.values()}) > 1:
        raise ValueError(
            f"{what} is {found['point']:.15g} with --decimal point "
            f"but {found['comma']:.15g} with --decimal comma; say which, or rewrite it"
        )
    return min(found.values())


def mixed_currencies(texts: Mapping[str, str]) -> str:
    """Name two places whose currencies differ, if any do."""
    matches = {place: match for place, text in texts.items() if (match := CURRENCY.search(text))}
    codes = {place: (match["code"] or "").upper() for place, match in matches.items()}
    signs = {place: match["sign"] or _SIGN_OF.get(codes[place]) for place, match in matches.items()}
    for names in (signs, codes):
        used = {name: place for place, name in names.items() if name}
        if len(used) > 1:
            first, second, *_ = (f"{place} is in {name}" for name, place in used.items())
            return f"{first} but {second}"
    return ""


def typed_price(text: str, decimal: str | None) -> float:
    """Read a price given as an option. The file's notation says nothing about how it was typed."""
    found = readings(" ".join(text.split()))
    if not found or min(found.values()) < 0 or not re.search(r"\d", text):
        raise ValueError(f"--price must be an amount such as 12200, not {quote(text)}")
    return found[decimal] if decimal in found else _only_reading(found, f"--price {quote(text)}")


def rate(cell: Cell, place: str, *, percent: bool = False) -> float:
    """Read 10% or 0.1. Question a bare 10, or a bare 0.5 if its label says `percent`."""
    text = str(cell).strip().replace(",", ".") + "%" * (mark_of(cell) == "%" != cell)
    match = re.fullmatch(r"\+?((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(%?)", text)
    if not match:
        remedy = "" if place.startswith("--") else "; correct it, or give --discount-rate"
        if is_unsaved(cell):
            remedy = f", which {_UNSAVED}, or give --discount-rate"
        raise ValueError(f"{place} must be a rate such as 10% or 0.1, not {quote(cell)}{remedy}")
    value = Decimal(match[1])
    if not match[2] and (0 < value < 1 if percent else value >= 1):
        typed = float(value)
        raise ValueError(
            f"{place} is {typed:g}: does that mean {typed:g}% or {100 * typed:g}%? "
            f"Say which, as in --discount-rate {typed:g}%"
        )
    return float(value / 100 if match[2] or percent else value)
