import openpyxl
import pytest

from replib.tables import read_cost_table


@pytest.fixture
def read(tmp_path):
    """Read text, bytes or a workbook as a file, by default at a price of 10000."""

    def read(content, **options):
        path = tmp_path / "costs"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        return read_cost_table(path, **{"price": 10000, **options})

    return read
