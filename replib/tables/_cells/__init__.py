"""Stage 1: rows of cells, from text, a workbook or a DataFrame."""
