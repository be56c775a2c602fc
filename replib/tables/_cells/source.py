"""From a file or a DataFrame to every grid that might hold the table."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from replib.tables._cells.grid import MAX_BYTES, MAX_ROWS, Grid, check_size
from replib.tables._cells.sheets import is_workbook, sheet_grids
from replib.tables._cells.text import text_grids


def is_frame(source: Any) -> bool:
    """Tell a DataFrame without importing pandas."""
    return hasattr(source, "columns") and hasattr(source, "iloc")


def grids(source: Any, sheet: str | None, encoding: str | None) -> Iterable[Grid]:
    """Give each sheet of a workbook, or each way to split a text or to index a DataFrame."""
    if is_frame(source):
        return _frame_grids(source)
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"path must be a file's name or a pandas DataFrame, not {source!r:.60}")
    with Path(source).open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    check_size(len(data), "the file")
    if is_workbook(data):
        return sheet_grids(data, sheet)
    if sheet is not None:
        raise ValueError("this is a text file, which has no sheets; leave out --sheet")
    return text_grids(data, encoding)


def _frame_grids(frame: Any) -> Iterator[Grid]:
    """Give a pandas DataFrame without its index, with it, and with its rows counted from 1."""
    head = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    head = [[re.sub(r"^Unnamed: .*", "", n) if isinstance(n, str) else n for n in h] for h in head]
    frame = frame.iloc[: MAX_ROWS + 1]
    rows = head + frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    blanks, names = [None] * (len(head) - 1), list(frame.index.names)
    if not any(names):
        yield Grid().fill(rows)
    names[-1] = names[-1] or frame.columns.name
    if names == [None] and list(frame.index) == list(range(len(frame))):
        counts = [*blanks, "Period", *range(1, len(frame) + 1)]
        yield Grid(counted=True).fill([*row, n] for row, n in zip(rows, counts, strict=True))
    else:
        index = [[*blanks, name, *frame.index.get_level_values(n)] for n, name in enumerate(names)]
        yield Grid().fill([*labels, *row] for row, *labels in zip(rows, *index, strict=True))
