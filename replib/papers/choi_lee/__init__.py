"""Choi and Lee: periodic replacement with a salvage value, over a horizon of random length."""

from replib.papers.choi_lee import printed
from replib.papers.choi_lee._checks import PAPER
from replib.papers.choi_lee.model import deviation, example, regret
from replib.papers.choi_lee.printed import PRINTED_COST_RATIOS, PRINTED_HORIZON_RATES

#: The formulas of `printed`, by name.
PRINTED = {
    "first series": printed.PRINTED_FIRST_SERIES,
    "second series": printed.PRINTED_SECOND_SERIES,
    "7": printed.PRINTED_7,
    "8": printed.PRINTED_8,
    "K limit": printed.PRINTED_K_LIMIT,
    "dK": printed.PRINTED_DK,
    "d2K": printed.PRINTED_D2K,
    "9": printed.PRINTED_9,
}

__all__ = [
    "PAPER",
    "PRINTED",
    "PRINTED_COST_RATIOS",
    "PRINTED_HORIZON_RATES",
    "deviation",
    "example",
    "regret",
]
