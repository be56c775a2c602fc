"""A page is executed again whenever its outputs could have changed, and only then."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

import replib
from replib._publish import execution, kernel

RUN = """\
import sys
from replib._publish import execution
print(execution.run({"page": sys.stdin.read()})["page"])"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("REPLIB_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def page(code, text="Words."):
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(code)]
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells))


def printed(notebook):
    return "".join(json.loads(notebook)["cells"][1]["outputs"][0]["text"]).strip()


def run(notebook, **options):
    return execution.run({"page": notebook}, **options)["page"]


def test_only_new_code_a_lost_cache_or_fresh_executes_again(cache):
    code = "import uuid; print(uuid.uuid4())"
    first = printed(run(page(code)))
    reworded = run(page(code, "Other words."))
    assert (printed(reworded), "Other words." in reworded) == (first, True)
    again = printed(run(page(code), fresh=True))
    (kept,) = cache.iterdir()
    kept.write_bytes(b"[[{")
    assert len({first, again, printed(run(page(code))), printed(run(page(f"{code};")))}) == 4


def test_a_changed_formula_is_never_served_stale(tmp_path):
    copy = tmp_path / "copy" / "replib"
    shutil.copytree(Path(replib.__file__).parent, copy, ignore=shutil.ignore_patterns("*.pyc"))
    environment = {**os.environ, "PYTHONPATH": str(copy.parent), "PYTHONUTF8": "1"}
    notebook = page("import replib; print(f'{replib.YakasaiSalvage(1)(1):.4f}')")

    def build():
        options = {"env": environment, "cwd": tmp_path, "input": notebook, "encoding": "utf-8"}
        return printed(subprocess.check_output([sys.executable, "-c", RUN], **options))

    assert build() == "0.6321"  # 1 - 1/e
    source = (copy / "_salvage.py").read_text(encoding="utf-8")
    (copy / "_salvage.py").write_text(source.replace("-self.alpha", "-2 * self.alpha"), "utf-8")
    assert build() == "0.8647"


def test_data_and_package_versions_count_as_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(execution.sources, "_PACKAGE", tmp_path / "library")
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "library").mkdir()
    states = [execution._state()]
    for content in (b"1", b"2"):
        (tmp_path / "library" / "records.csv").write_bytes(content)
        states.append(execution._state())
    (tmp_path / "scipy-99.0.dist-info").mkdir()
    assert len({*states, execution._state()}) == 4


def test_a_failure_is_named_and_not_kept(cache):
    with pytest.raises(ValueError, match=r"(?s)bad failed.*ZeroDivisionError"):
        execution.run({"bad": page("1 / 0"), "good": page("print(1)")})
    assert len(list(cache.iterdir())) == 1


def test_a_kernel_uses_no_port_unless_its_folder_has_too_long_a_name(tmp_path):
    code = "import ipykernel; print(ipykernel.get_connection_info(unpack=True)['transport'])"
    assert printed(run(page(code))) == ("ipc" if os.name == "posix" else "tcp")
    assert kernel.sockets(str(tmp_path / ("x" * 200))) == {}


def test_a_kernel_that_never_came_up_is_started_again_but_no_other():
    def start(*outcomes):
        left = list(outcomes)

        def attempt():
            if isinstance(outcome := left.pop(0), Exception):
                raise outcome
            return outcome

        return kernel.persist(attempt)

    stillborn = RuntimeError("Kernel died before replying to kernel_info")
    assert start(stillborn, stillborn, "running") == "running"
    for failures in ([stillborn] * 3, [RuntimeError("Kernel died")]):
        with pytest.raises(RuntimeError):
            start(*failures, "running")
