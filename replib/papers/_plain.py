"""Claims are written once, with LaTeX for the book. The terminal and the JSON get plain text."""

from __future__ import annotations

import re
from collections.abc import Iterator

_GREEK = (
    "alpha beta gamma delta epsilon eta theta kappa lambda mu nu pi rho sigma tau phi psi omega "
    "Gamma Delta Lambda Sigma"
)
_WORDS = {
    **dict(zip(_GREEK.split(), "αβγδεηθκλμνπρστφψωΓΔΛΣ", strict=True)),
    **{name: name for name in ("exp", "log", "ln", "lim", "min", "max")},
    **dict.fromkeys(("left", "right", "bigl", "bigr", "big", "limits", "displaystyle", "!"), ""),
    **dict.fromkeys((",", ";", ":", " ", "quad", "qquad"), " "),
    **{mark: mark for mark in "%{}_&#"},
    **{"le": "<=", "leq": "<=", "ge": ">=", "geq": ">=", "ne": "!=", "neq": "!=", "to": "->"},
    **{"lt": "<", "gt": ">", "approx": "≈", "pm": "±", "cdot": "·", "times": "×", "infty": "∞"},
    **{"int": "∫", "sum": "Σ", "prod": "Π", "partial": "∂", "prime": "'", "ast": "*"},
    **{"dots": "...", "ldots": "...", "cdots": "...", "ell": "ℓ", "in": "in", "mid": "|"},
}
_FONTS = ("mathrm", "mathit", "mathbf", "text", "operatorname")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_ATOM = re.compile(r"[\w.∞*']+|\([^()]*\)|\w+'*\([^()]*\)")


def plain(text: str) -> str:
    r"""Rewrite each ``$...$`` in `text`, with the brackets that keep its meaning.

    General converters drop those brackets, and so turn a right formula into a wrong one.

    Examples
    --------
    >>> plain(r"It is $\frac{a + b}{2} e^{-\alpha/t_{u}} \le T^*$.")
    'It is ((a + b)/2) e^(-α/t_u) <= T*.'
    """
    if text.count("$") % 2:
        raise ValueError(f"a $ is not closed in {text!r}")
    return re.sub(r"\$([^$]*)\$", lambda found: _group(iter(_TOKEN.findall(found[1]))), text)


def _group(tokens: Iterator[str]) -> str:
    """Convert up to the closing brace."""
    pieces: list[tuple[str, str]] = []
    for token in tokens:
        if token == "}":
            break
        pieces.append((token, _convert(token, tokens)))
    text = ""
    for index, (token, piece) in enumerate(pieces):
        rest = "".join(later for _, later in pieces[index + 1 :]).lstrip()
        is_factor = re.match(r"[\w(\[^/·×√∫]", rest) or text.rstrip().endswith("/")
        if token.endswith("frac") and is_factor:
            piece = f"({piece})"
        elif token in "^_" and piece[-1].isalnum() and rest[:1].isalnum():
            piece += " "
        text += piece
    return re.sub(r"(?<=[(\[]) | (?=[)\]])", "", " ".join(text.split()))


def _convert(token: str, tokens: Iterator[str]) -> str:
    def argument() -> str:
        return _convert(next(each for each in tokens if each != " "), tokens)

    if token == "{":
        return _group(tokens)
    if token in "^_":
        script = argument()
        return script if set(script) <= set("*'") else token + _bracket(script)
    if not token.startswith("\\"):
        return " " if token == "~" else token
    name = token[1:]
    if name in {"frac", "tfrac", "dfrac"}:
        return f"{_bracket(argument())}/{_bracket(argument())}"
    if name == "sqrt":
        return f"√{_bracket(argument())}"
    if name in {"bar", "overline"}:
        return f"{_bracket(argument())}\N{COMBINING MACRON}"
    if name in _FONTS:
        return argument()
    if name not in _WORDS:
        raise ValueError(f"{token} has no plain form; add one to {__name__}")
    return _WORDS[name]


def _bracket(text: str) -> str:
    return text if _ATOM.fullmatch(text) else f"({text})"
