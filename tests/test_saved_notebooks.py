"""Readers have saved the notebooks of earlier releases. Their code still runs, asserts and all."""

import json
from pathlib import Path

import matplotlib
import pytest

SAVED = json.loads(Path(__file__).with_name("notebooks-of-0.1.0.json").read_bytes())


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_notebook_runs(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    with matplotlib.rc_context():
        for number, cell in enumerate(SAVED[name]):
            exec(compile(cell, f"{name}, code cell {number}", "exec"), names)
    assert capsys.readouterr().out.count("Figure: ") >= 4
