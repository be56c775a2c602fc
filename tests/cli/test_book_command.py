"""``replib book``, on a book of two pages. tests/site reads the real one."""

import importlib.metadata
import json
import shutil

import nbformat
import pytest

from replib._publish import folders, site, sources
from replib.cli import main

FRONT_PAGE = """\
---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3}
---
# Front

```{code-cell} ipython3
:tags: [remove-input]
from replib.plots import show_table
show_table({"Product": [6 * 7]})
```

```{bibliography}
```
"""


@pytest.fixture
def write_book(tmp_path, monkeypatch):
    monkeypatch.setenv("REPLIB_CACHE", str(tmp_path / "cache"))
    book = tmp_path / "sources"
    book.mkdir()
    sources.copy_to(book)
    shutil.rmtree(book / "notebooks")
    (book / "notebooks").mkdir()
    contents = "format: jb-book\nroot: book/intro\nchapters:\n  - file: notebooks/one\n"
    (book / "_toc.yml").write_text(contents, encoding="utf-8")
    (book / "book" / "intro.md").write_text(FRONT_PAGE, encoding="utf-8")
    monkeypatch.setattr(sources, "root", lambda: book)

    def write(text, code):
        cells = [nbformat.v4.new_markdown_cell(f"# One\n\n{text}"), nbformat.v4.new_code_cell(code)]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        notebook = nbformat.v4.new_notebook(cells=cells, metadata=kernel)
        nbformat.write(notebook, book / "notebooks" / "one.ipynb")
        return book

    return write


@pytest.fixture
def build_makes(monkeypatch):
    """Stand in for Jupyter Book, where only the handling of the folder is under test."""

    def makes(**pages):
        def run(book, report, **options):
            (book / "html").mkdir()
            for name, text in pages.items():
                (book / "html" / f"{name}.html").write_text(text, encoding="utf-8")
            return book / "html"

        monkeypatch.setattr(site, "run_jupyter_book", run)

    return makes


def test_it_builds_on_its_own_kernel_over_a_plain_build(write_book, tmp_path, monkeypatch, capsys):
    other = tmp_path / "jupyter" / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    citation = "[Park (1979)](../book/bibliography.md#park1979)"
    book = write_book(citation, "print('first', 1 + 1)")
    output = book / "_build" / "html"
    output.mkdir(parents=True)
    (output / "CNAME").write_bytes(b"mine")
    site.run_jupyter_book(book, print)

    write_book(citation, "print('second', 2 + 2)")
    capsys.readouterr()
    monkeypatch.chdir(book)
    assert main(["book"]) == 0

    assert capsys.readouterr().out.startswith("[1/2] book/intro (unchanged)\n[2/2] notebooks/one\n")
    chapter = (output / "notebooks" / "one.html").read_text(encoding="utf-8")
    assert "second 4" in chapter
    assert "Optimal number of minimal repairs" in chapter
    assert "<p>42</p></td>" in (output / "book" / "intro.html").read_text(encoding="utf-8")
    assert (output / "CNAME").read_bytes() == b"mine"
    assert (output / ".nojekyll").exists()


def test_a_warning_fails_the_build_and_writes_nothing(write_book, tmp_path, capsys):
    write_book("[Lost](lost.ipynb)", "import matplotlib.pyplot as plt\nplt.plot()\nplt.show()")
    assert main(["book", str(tmp_path / "site")]) == 1
    message = capsys.readouterr().err
    assert "lost.ipynb" in message
    assert "a figure has no caption" in message
    assert "Traceback" not in message
    assert not (tmp_path / "site").exists()


def test_a_guard_runs_in_the_build_and_reaches_no_reader(write_book, tmp_path, capsys):
    def guard(code):
        path = write_book("Text.", "answer = 42") / "notebooks" / "one.ipynb"
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(code, metadata={"tags": ["guard"]}))
        nbformat.write(notebook, path)
        return main(["book", str(tmp_path / "site"), "--fresh"]), capsys.readouterr()

    status, said = guard("assert answer == 41, 'pinned'")
    assert status == 1
    assert "notebooks/one failed" in said.err
    status, said = guard("assert answer == 42, 'pinned'")
    assert status == 0
    assert "unchanged" not in said.out
    for name in ("notebooks/one.html", "_sources/notebooks/one.ipynb", "searchindex.js"):
        content = (tmp_path / "site" / name).read_bytes()
        assert b"answer" in content
        assert b"pinned" not in content


def test_it_removes_only_its_own_stale_pages(build_makes, tmp_path):
    build_makes(index="1", stale="1", edited="1")
    main(["book", str(tmp_path)])
    (tmp_path / "edited.html").write_bytes(b"mine")
    (tmp_path / "notes.txt").write_bytes(b"mine")
    build_makes(index="2")
    assert main(["book", str(tmp_path)]) == 0
    assert set(folders.hashes(tmp_path)) == {"index.html", "edited.html", "notes.txt"}
    assert (tmp_path / "index.html").read_bytes() == b"2"


@pytest.mark.parametrize("name", ["index.html", "search.html"])
def test_it_overwrites_no_file_of_the_users(name, build_makes, tmp_path, capsys):
    (tmp_path / name).write_bytes(b"mine")
    build_makes(index="1", search="1")
    assert main(["book", str(tmp_path)]) == 1
    assert name in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]


def test_it_names_the_extra_that_it_needs(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(
        importlib.metadata, "distributions", lambda name: [name] * (name != "bokeh")
    )
    assert main(["book", str(tmp_path)]) == 1
    assert "[book] extra (missing: bokeh)" in capsys.readouterr().err
