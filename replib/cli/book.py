"""``replib book``: execute the notebooks and build the site."""

from __future__ import annotations

import argparse
import functools
import time
from pathlib import Path
from typing import Any

_DESCRIPTION = """\
Execute the notebooks and build the book as a static site. This takes a minute
or two, and needs the [book] extra. A notebook is skipped if its code, the
library and the installed packages are as they were in an earlier build. Files
in DIR that replib did not write, or that you have changed, are never
overwritten or deleted."""

_EXAMPLES = """\
examples:
  replib book          then open _build/html/index.html
  replib book site     then open site/index.html"""


def add_parser(subparsers: Any) -> None:
    """Add this command to the command line."""
    parser = subparsers.add_parser(
        "book", help="build the book as a static site", description=_DESCRIPTION, epilog=_EXAMPLES
    )
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("_build", "html"),
        metavar="DIR",
        help="where to write the site (default: _build/html)",
    )
    parser.add_argument(
        "--fresh", action="store_true", help="execute every notebook, changed or not"
    )
    parser.add_argument(
        "--pdf",
        action="store_true",
        help="add the book as a PDF, and each class's slides (needs the [print] extra)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Build the site, naming each page as it is executed."""
    from replib._publish import site

    folder = arguments.folder.expanduser()
    started = time.perf_counter()
    report = functools.partial(print, flush=True)
    site.build(folder, report, fresh=arguments.fresh, pdf=arguments.pdf)
    seconds = time.perf_counter() - started
    print(f"Built the book in {seconds:.0f} s. Open {folder.absolute() / 'index.html'}")
