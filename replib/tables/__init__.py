"""Cost tables as people keep them: a reader for files and DataFrames, and three samples."""

from replib.tables._reader import CostTable, read_cost_table
from replib.tables._samples import sample_path

__all__ = ["CostTable", "read_cost_table", "sample_path"]
