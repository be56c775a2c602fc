"""The words that cost tables use, as data, and what a header or a label means by them."""

from __future__ import annotations

import functools
import re
import unicodedata
from typing import NamedTuple

from replib.tables._cells import Cell
from replib.tables._numbers import CURRENCY

_ASSET = "machine|asset|vehicle|equipment|truck|van|car|bus|lorry|plant|unit|tractor"

# Each entry lists patterns, parted by commas, for words in lower case. Any may take a plural s.
_WORDS = {
    # Periods
    "time": "period, year, yr, age, month, quarter, week, time, eoy, fy, [nt]",
    "date": "date, (period|year|month|quarter|week) end(ing|ed)",
    "usage": """mile, mileage, km, kilomet(er|re), odometer, odo, distance, hour, hr, smu, cycle,
        day, life""",
    "period filler": f"""at, end, of, in, the, no, nr, number, calendar, fiscal, financial, service,
        use, life, operating, operation, {_ASSET}, [ntkij], old, kept, held, owned, ownership,
        holding, retention, replace(ment|d)?, after, since, purchase, from, now, useful, engine,
        meter, reading, run, driven, travell?ed, total, cum\\w*, thousand, 000""",
    "corner": "(cost )?(item|category|element|head|type), description, particular, line, detail",
    # Settings
    "price": f"""(purchase|purchasing|replacement|initial|capital|acquisition|first|new|cost
        |original|installed|buying|{_ASSET}) (price|cost), price, purchase, investment,
        (initial|capital) (outlay|investment), capex, (cost|price) (of )?(a |the )?(new )?({_ASSET}),
        cost (when )?new, (bought|purchased) for""",
    "rate": """(discount|interest|hurdle) rate, rate of (interest|discount|return), marr, wacc,
        cost of (capital|money), required return, (time )?value of money, money is worth""",
    "rate if per cent": "interest, discount(ed|ing)?, rate, i, r",
    "setting filler": f"""a, an, the, its, is, of, at, and, with, note, assume[d]?, new, when, {_ASSET},
        estimated, expected, annual, yearly, per \\w+, p a, real, nominal, initial, [cpis], %, only""",
    # Money
    "resale": """re ?sale, re ?sell(ing)?, salvage, scrap, residual, trade ?in, part exchange, mv, fmv,
        sv, rv, nrv, proceeds, buy ?back, (income|revenue|receipts?) (from|on) (sale|disposal),
        (market|sales?|selling|disposal|auction|second ?hand|used|realis?z?able|liquidation|terminal
        |abandonment|exchange) (value|price)""",
    "value": "value, worth, valuation, bv, nbv",
    "depreciation": """depreciation, depr?, depn, (loss|drop|fall|decline|decrease|reduction)
        (in|of) (\\w+ )?(value|mv|price), value lost, lost value, capital loss""",
    "revenue": "revenue, income, earning, receipt, taking, turnover, (cash )?inflow",
    "running": "running, operat(ing|ion|ional), opex, o (and )?m, om, aoc, m (and )?o",
    "upkeep": "maint(enance)?, mtce, repair, upkeep, servicing, r (and )?m, m (and )?r",
    "item": """fuel, diesel, petrol, gas(oline)?, adblue, energy, power, electricity, oil, lube,
        lubrica(nt|tion), t[yi]re, insurance, spare, part, labou?r, wage, salar(y|ies), overtime,
        registration, licen[cs](e|ing), permit, tax(es)?, toll, parking, cleaning, washing, storage,
        inspection, mot, overhaul, rebuild, consumable, material, supplies, utilities, overhead,
        batter(y|ies), brake, filter, tooling, towing, admin(istration)?, misc(ellaneous)?, sundries,
        lost (production|output|revenue|income|sales), (production|revenue) loss(es)?""",
    # These tell one cost from another, but are costs only beside a word for money.
    "item if money": """down ?time, breakdown, failure, service, driver, operator, crew, other, fixed,
        variable, standing, accident, preventa?t?ive, corrective, (un)?scheduled, (un)?planned,
        routine, major, minor, engine, body, electrical, mechanical, workshop, obsolescence""",
    "cost": "cost, expense, expenditure, spend(ing)?, charge, fee, bill, outlay, outgoing, outflow",
    "money": "price, amount, payment, premium",
    # What is said about an amount
    "cumulative": """cum\\w*, accum\\w*, acc, running (total|sum), (?<!year )to date, ltd, ttd, lifetime,
        since (new|purchase), so far, progressive, sigma""",
    "per period": "annual, yearly, monthly, quarterly, (per|each|in|for|during)( the| that)? year",
    "total": "total, sum, subtotal, overall, combined, all",
    "average": "average, avg, ave, mean",
    "share": "(?<!\\d )%, percent(age)?, per cent, (share|fraction|proportion) of",
    "opening": "opening, beginning, start, boy",
    "derived": """pv, pw, npv, present, discounted, equivalent, eac, euac, euaw, aw, atc, marginal,
        factor, pwf, capital recovery, owning, ownership, tco, life ?cycle, change, increase,
        difference, variance, of which, economic life, to keep, lowest, minimum, optim(al|um)""",
    "net": "profit, margin, net (cash|income|revenue|return|earning), operating income, cash ?flow",
    "not a cost": "saving, credit, refund, rebate, allowance, shield, (income|after|before) tax",
    # Not money
    "identity": f"{_ASSET}, fleet, job, depot, site, order, invoice, table, example, exercise, problem",
    "per use": """per (\\d+ )*(mile|mi|km|kilomet(er|re)|h|hr|hour|day|unit|lit(er|re)|l|gal|gallon|kwh
        |ton|tonne|trip|cycle|repair|failure|visit), hourly, cpm, cpk, unit (cost|price),
        (fuel|diesel|petrol|gas|energy|electricity|oil) price""",
    "measure": """h, hr, hour, day, time, km, kilomet(er|re), mile, mileage, odometer, odo, distance,
        count, number, no, nr, qty, quantity, date, rate, index, ratio, %, percent(age)?, lit(er|re),
        l, gal, gallon, kwh, mpg, kmpl, ton, tonne, kg, unit, cycle, trip, consumption, usage, used,
        economy, efficiency, availability, uptime, utili[sz]ation, reliability, probability, score,
        rating, condition, mtbf, mttr, id, code, ref, serial, vin, model, page, version, age, life,
        year built, phone, tel, emission, co2""",
}
#: The units of money that a header or a title can state.
UNITS = {"ones": 1.0, "thousands": 1e3, "lakhs": 1e5, "millions": 1e6, "crores": 1e7}
_UNIT_WORDS = {
    "crores": r"\bcrores?\b|\$ ?cr\b",
    "millions": r"million|\b(mio|mn)\b|[(\[ ]m\$|\$ ?mm?\b|(?<![\d,.])000[,']000",
    "lakhs": r"\bla(kh|c)s?\b",
    "thousands": r"thousand|\b[kt] ?\$|\$ ?k\b|\(k\)|\bin k\b|(?<!\d)(?<!\d[,. '’])000'?s?\b"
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


def _either(*kinds: str) -> str:
    lists = (re.sub(r"\s+(?=\|)", "", _WORDS[kind]) for kind in kinds)
    return "|".join(" ".join(entry.split()) for entry in ",".join(lists).split(","))


@functools.cache
def _anywhere(*kinds: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\S)({_either(*kinds)})s?(?!\S)")


def says(cell: Cell, *kinds: str) -> bool:
    """Say whether the text has a word of any of these kinds."""
    return bool(_anywhere(*kinds).search(words(cell)))


def _is(text: str, kind: str, *filler: str) -> bool:
    """Say whether the words hold one of this kind, and nothing else but filler."""
    rest, found = _anywhere(kind).subn(" ", text)
    return bool(found) and not _anywhere(kind, *filler).sub("", " ".join(rest.split())).strip()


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
        r"\b(in )?(thousands?|lakhs?|millions?|crores?|000s?)\b", "", words(cell, bare=True)
    )
    return _is(" ".join(text.split()), kind, "setting filler", *filler)


@functools.lru_cache(maxsize=4096)
def meaning(cell: Cell) -> Meaning:
    """Say what a header or a label names. The first rule that fits decides."""
    # A figure in a header ("with 20% tax", "at 15,000 km") does not say what the column holds.
    text = words(re.sub(r"(?<![\d/])(?<!per )\d[\d,.]* ?(%|km\b|miles\b|hours\b)", " ", str(cell)))
    priced = bool(CURRENCY.search(re.sub(r"\b[Rr]\b", "", str(cell))))

    def has(*kinds: str) -> bool:
        return bool(_anywhere(*kinds).search(text))

    def counts(kind: str) -> bool:
        forms = [words(cell, bare=True), text]
        return not priced and any(_is(form, kind, "period filler", "time") for form in forms)

    money = priced or has("cost", "money", "value", "resale", "depreciation", "revenue")
    items = {match[1] for match in _anywhere("upkeep", "item", "item if money").finditer(text)}
    cost = has("upkeep", "item") or (bool(items) and money)
    running = _anywhere("running").search(_anywhere("cumulative").sub("", text))
    rules = {
        "date": counts("date"),
        "period": counts("time"),
        "usage": counts("usage"),
        "rate": is_only(cell, "rate")
        or (is_only(cell, "rate if per cent") and says(cell, "measure")),
        "price": is_only(cell, "price") and not has("per use", "per period"),
        "per use": has("per use") and (money or cost),
        "measure": has("measure", "per use") and not money,
        "derived": has("derived") or (has("average") and not (cost or running or has("resale"))),
        "depreciation": has("depreciation") and not (cost or running),
        "value": has("resale") and has("cost", "average", "opening", "cumulative"),
        "resale": has("resale"),
        "net": has("net"),
        "average": has("average"),
        "unknown": has("not a cost", "depreciation"),
        "revenue": has("revenue") and not has("cost") and not _anywhere("item").search(text),
        "running": (cost or bool(running)) and not has("value"),
        "total": has("total", "cumulative") and not has("value"),
        "cost": has("cost"),
    }
    role = next(
        (role for role, fits in rules.items() if fits), "value" if has("value") else "unknown"
    )
    if role == "running":
        stems = frozenset(item[:5] for item in items or {running[1] if running else ""})
        return Meaning(role, stems, general=not items)
    return Meaning(role, general=role == "revenue")
