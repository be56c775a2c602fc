"""``replib notebooks``: write the chapters to a folder, ready to run."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

_DESCRIPTION = """\
Write the book's notebooks to a folder. Running them needs the [book] extra, and
JupyterLab (the [lab] extra) or another notebook editor. If you have changed a
notebook in DIR, nothing is written unless you add --force."""

_EXAMPLES = """\
examples:
  replib notebooks chapters            with worked solutions
  replib notebooks course --student    with an empty cell for each solution"""


def add_parser(subparsers: Any) -> None:
    """Add this command to the command line."""
    parser = subparsers.add_parser(
        "notebooks",
        help="write the notebooks to a folder",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")
    parser.add_argument("--student", action="store_true", help="leave out the solutions")
    parser.add_argument("--force", action="store_true", help="overwrite notebooks you have changed")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Write every notebook, or none."""
    from replib._publish import editions, folders, sources

    folder = arguments.folder.expanduser()
    sources.refuse_as_output(folder)
    folders.check_is_folder(folder)
    texts = {path.name: path.read_text(encoding="utf-8") for path in sources.notebooks()}
    files = {
        name: editions.for_reader(text, student=arguments.student, beside=texts).encode("utf-8")
        for name, text in texts.items()
    }
    if not arguments.force and (changed := folders.in_the_way(folder, files)):
        raise FileExistsError(
            f"this would overwrite your changes to {folders.listing(changed)} in {folder}, so "
            "nothing was written; choose another folder, or add --force"
        )
    folders.write(folder, files, remove_stale=False)
    solutions = "without" if arguments.student else "with"
    print(f"Wrote {len(files)} notebooks, {solutions} solutions, to {folder}")
    print("Start with foundations.ipynb.")
