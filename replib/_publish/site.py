"""Build the site from a copy of the sources, and only then touch the user's folder."""

from __future__ import annotations

import importlib.metadata
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from replib._publish import folders, sources

# The Sphinx extension starts each line of progress with this.
PROGRESS = "replib has run "
# With this environment variable set, it executes even the pages that are unchanged.
FRESH = "REPLIB_FRESH"
_JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def build(folder: Path, report: Callable[[str], None], *, fresh: bool = False) -> None:
    """Execute the notebooks and write the site into `folder`. Any warning fails the build."""
    _require_extra()
    sources.refuse_as_output(folder)
    folders.check_is_folder(folder)
    _refuse_to_overwrite(folder, {"index.html": None})  # the likeliest clash, before the wait
    with tempfile.TemporaryDirectory(prefix="replib-", ignore_cleanup_errors=True) as scratch:
        sources.copy_to(Path(scratch))
        site = run_jupyter_book(Path(scratch), report, fresh=fresh)
        files = {name: (site / name).read_bytes() for name in folders.hashes(site)}
    _refuse_to_overwrite(folder, {**files})
    folders.write(folder, files, remove_stale=True)


def run_jupyter_book(book: Path, report: Callable[[str], None], *, fresh: bool = False) -> Path:
    """Build the book whose sources are in `book`, and return the folder of its site."""
    command = [sys.executable, "-P", "-c", _JUPYTER_BOOK, "build", str(book), "-W", "--keep-going"]
    environment = {**os.environ, "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"}
    environment["PYTHONIOENCODING"] = "utf-8"
    if fresh:
        environment[FRESH] = "1"
    with tempfile.TemporaryFile() as problems:
        with subprocess.Popen(
            command,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=problems,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                for line in process.stdout or ():
                    if PROGRESS in line:
                        report(_COLOUR_CODE.sub("", line).partition(PROGRESS)[2].strip())
            except BaseException:
                process.terminate()
                raise
        if process.returncode:
            problems.seek(0)
            raise ValueError(_failure(problems.read().decode("utf-8", "replace"), book))
    return book / "_build" / "html"


def _failure(log: str, book: Path) -> str:
    """Keep what Sphinx said, and drop the traceback in which Jupyter Book says that it failed."""
    log = _COLOUR_CODE.sub("", log).replace(f"{book}{os.sep}", "")
    said, _, last = log.rpartition("Traceback (most recent call last):")
    if "jupyter_book" not in last or not said.strip():
        said = log
    return f"the book did not build, and nothing was written:\n{said.strip()}"


def _refuse_to_overwrite(folder: Path, files: dict[str, bytes | None]) -> None:
    if names := folders.in_the_way(folder, files):
        raise FileExistsError(
            f"the site would overwrite your own {folders.listing(names)} in {folder}; "
            "move what you want to keep and delete the rest, or choose another folder"
        )


def _require_extra() -> None:
    try:
        requirements = importlib.metadata.requires("replib") or ()
    except importlib.metadata.PackageNotFoundError:
        raise ValueError(
            'replib is not installed; in its folder, run pip install ".[book]"'
        ) from None
    wanted = (line for line in requirements if re.search(r"""extra == ['"]book['"]""", line))
    names = (re.split(r"[^\w.-]", line)[0] for line in wanted)
    if missing := [name for name in names if not any(importlib.metadata.distributions(name=name))]:
        raise ValueError(
            f"building the book needs the [book] extra (missing: {', '.join(missing)}); run "
            'pip install "PATH[book]", where PATH is your clone of replib or its wheel, or '
            'pip install "replib[book] @ git+URL"'
        )
