"""Yakasai, "Minimal repair and replacement policy based on salvage value": derived and checked.

`printed` holds the paper's formulas, in its symbols. The paper has no numbers, so the example in
`model` is ours.
"""

from replib.papers.yakasai import model, printed
from replib.papers.yakasai._checks import PAPER
from replib.papers.yakasai.model import EXAMPLE

__all__ = ["EXAMPLE", "PAPER", "model", "printed"]
