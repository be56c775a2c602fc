"""Elmehrgui, Qarash and Ihab: the economic life of a machine, from its table of costs.

`printed` holds the paper's formulas, in its symbols. The paper has no numbers, so the examples in
`model` are ours.
"""

from replib.papers.elmehrgui import model, printed
from replib.papers.elmehrgui._checks import PAPER
from replib.papers.elmehrgui.model import PUBLISHED, S, first_rise
from replib.papers.elmehrgui.printed import C, R, T, T_a, i, k, t, u

__all__ = ["PAPER", "PRINTED", "PUBLISHED", "first_rise", "model", "printed"]
__all__ += ["C", "R", "S", "T", "T_a", "i", "k", "t", "u"]  # the symbols in PRINTED

#: The paper's formulas in our notation, for notebooks saved from version 0.1. The resale value
#: S(t) and the "current cost", which is repairs alone, are not the paper's: see `printed`.
PRINTED = {
    "2": model.TOTAL / t,
    "current cost": R(t),
    "4": model.TOTAL_BY_PERIOD / i,
    "table 1 heading": printed.PRINTED_TABLE_1_HEADING,
    "table 1 cell": printed.PRINTED_TABLE_1_CELL,
    "table 2": printed.PRINTED_TABLE_2,
}
