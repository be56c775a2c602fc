"""``replib pdf``: execute the notebooks and typeset the book."""

from __future__ import annotations

import argparse
import functools
from pathlib import Path
from typing import Any

_DESCRIPTION = """\
Execute the notebooks and typeset the book as one A4 PDF, with the worked
solutions at the back. This needs the [print] extra. A file that
replib did not write, or that you have changed, is never overwritten."""

_EXAMPLES = """\
examples:
  replib pdf book.pdf
  replib pdf handout.pdf --student"""


def add_parser(subparsers: Any) -> None:
    """Add this command to the command line."""
    parser = subparsers.add_parser(
        "pdf", help="typeset the book as a PDF", description=_DESCRIPTION, epilog=_EXAMPLES
    )
    parser.add_argument("file", type=Path, metavar="OUT", help="the file to write, ending in .pdf")
    parser.add_argument(
        "--student", action="store_true", help="leave out the solutions and the teaching plan"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Build the site out of sight, and typeset its pages."""
    from replib._publish import extras

    extras.require("making the PDF", "print")
    from replib._publish import folders, site, sources, volume

    path = arguments.file.expanduser()
    if path.suffix.lower() != ".pdf" or path.is_dir():
        raise ValueError(f"OUT must name a file that ends in .pdf, such as {path / 'book.pdf'}")
    sources.refuse_as_output(path)
    folders.check_is_folder(path.parent)
    _refuse_to_overwrite(path, None)  # before the wait
    with site.built(report=functools.partial(print, flush=True)) as pages:
        pdf = volume.make(pages, student=arguments.student)
    _refuse_to_overwrite(path, pdf)
    folders.write(path.parent, {path.name: pdf}, remove_stale=False)
    print(f"Wrote {path}, {'without' if arguments.student else 'with'} solutions")


def _refuse_to_overwrite(path: Path, content: bytes | None) -> None:
    from replib._publish import folders

    if folders.in_the_way(path.parent, {path.name: content}):
        raise FileExistsError(
            f"this would overwrite your own {path}; move it, or choose another name"
        )
