"""Workbooks: the cells of each sheet, as a spreadsheet would show them."""

from __future__ import annotations

import contextlib
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from replib.tables._cells.grid import MAX_COLUMNS, SAVE_AS, Grid, Shown, check_size, quote
from replib.tables._words.numbers import CURRENCY

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Tell a workbook by its content, whatever the file's name."""
    return data.startswith((_ZIP, _XLS))


def sheet_grids(data: bytes, wanted: str | None) -> list[Grid]:
    """Give the sheet that is wanted, or else every sheet."""
    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
    parts = archive.infolist() if archive else []
    check_size(sum(part.file_size for part in parts), "the workbook, once unzipped,")
    with _refusing_damage():
        book, content = (
            b"".join(archive.read(p) for p in parts if archive and re.fullmatch(name, p.filename))
            for name in (r"xl/workbook\w*\.xml", r"content\.xml")
        )
    if b"purl.oclc.org/ooxml" in book:
        raise ValueError("this is a Strict Open XML workbook; save it as an ordinary .xlsx, or CSV")
    with _refusing_damage(), warnings.catch_warnings(action="ignore"):  # about styles
        grids = _xlsx(data, book) if book else _other(data, content)
    if wanted is None:
        return grids
    for grid in grids:
        if grid.sheet.strip().casefold() == wanted.strip().casefold():
            grid.hidden = False
            return [grid]
    names = [quote(grid.sheet) for grid in grids]
    raise ValueError(f"--sheet must name one of the sheets {', '.join(names)}")


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # A damaged file can make a library raise anything.
        raise ValueError(
            f"this is not an .xlsx, .ods or old .xls workbook, or is locked or damaged; {SAVE_AS}"
        ) from error


def _other(data: bytes, content: bytes) -> list[Grid]:
    """Read .ods or .xls. Only values come through, so look for currencies in the .ods `content`."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = [
        Grid(sheet.name, hidden=sheet.visible != SheetVisibleEnum.Visible, hides_errors=True).fill(
            book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        )
        for sheet in book.sheets_metadata
    ]
    for grid, xml in zip(grids, content.split(b"<table:table ")[1:], strict=False):
        codes = sorted({*re.findall(rb'office:currency="([A-Z]{3})"', xml)})
        if len(codes) > 1:
            grid.fault = f"the sheet has {b' and '.join(codes).decode()}; give it one currency"
    return grids


def _xlsx(data: bytes, book: bytes) -> list[Grid]:
    import openpyxl

    results, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
        for saved in (True, False)
    )

    def read(saved: list[Any] | None) -> list[Grid]:
        return [
            Grid(sheet.title, hidden=sheet.sheet_state != "visible").fill(
                _values(sheet, formulas[sheet.title], saved)
            )
            for sheet in results.worksheets
        ]

    saved: list[Any] = []
    grids = read(saved)
    # A writer that cannot calculate saves 0 for every formula. Most also ask for a recalculation.
    asks = re.search(rb'fullCalcOnLoad="(1|true)"', book)
    return read(None) if saved and not any(saved) and (asks or len(saved) > 2) else grids


def _values(results: Any, formulas: Any, saved: list[Any] | None) -> Iterator[list[Any]]:
    """Give each row, and add formulas' results to `saved`. With None, distrust those results."""
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # Some programs record a wrong size, which would hide rows.
    for cells, sources in zip(results.rows, formulas.rows, strict=True):
        row = []
        for cell, source in zip(cells[:MAX_COLUMNS], sources, strict=False):
            if source.data_type != "f":
                row.append(_shown(cell))
            elif saved is None or (cell.value is None and cell.data_type == "n"):
                row.append(source.value if isinstance(source.value, str) else _array(source.value))
            else:
                saved.append(cell.value)
                row.append(_shown(cell))
        yield row


def _array(formula: Any) -> str:
    return "=" + (getattr(formula, "text", None) or "TABLE()").removeprefix("=")


def _shown(cell: Any) -> Any:
    if type(cell.value) not in (int, float) or cell.number_format == "General":
        return cell.value
    # Padding (_x and *x) shows nothing, and nor does a colour, a condition or a locale.
    style = re.sub(
        r'("[^"]*"|\\.)|[_*].|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]', r"\1\2", cell.number_format
    )
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return f"{Decimal(str(cell.value)).scaleb(2):f}%"
    currency = CURRENCY.search(re.sub(r'["\\]', "", style))
    number = Shown(cell.value)
    number.mark = "%" if "%" in style else currency[0] if currency else ""
    return number
