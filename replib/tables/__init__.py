"""Cost tables as people keep them: a reader for files and DataFrames, and three samples."""

# `_reader` runs four stages, a folder each: `_cells`, `_layout` (orientation, header, rows),
# `_roles` and `_amounts` (which ends by auditing what was not used). `_words` reads single cells
# for them all, by the words in `vocabulary.toml`. The other modules give the command's answers.

from replib.tables._reader import CostTable, read_cost_table
from replib.tables._samples import sample_path

__all__ = ["CostTable", "read_cost_table", "sample_path"]
