"""Say what to install, before a command fails for want of it."""

from __future__ import annotations

import importlib.metadata
import re


def require(purpose: str, extra: str) -> None:
    """Raise ValueError unless every package of `extra` is installed. Each includes [book]."""
    try:
        requirements = importlib.metadata.requires("replib") or ()
    except importlib.metadata.PackageNotFoundError:
        raise ValueError(
            f'replib is not installed; in its folder, run pip install ".[{extra}]"'
        ) from None
    marker = re.compile(rf"""extra == ['"](book|{extra})['"]""")
    names = (re.split(r"[^\w.-]", line)[0] for line in requirements if marker.search(line))
    if missing := [name for name in names if not any(importlib.metadata.distributions(name=name))]:
        raise ValueError(
            f"{purpose} needs the [{extra}] extra (missing: {', '.join(missing)}); run "
            f'pip install "PATH[{extra}]", where PATH is your clone of replib or its wheel, or '
            f'pip install "replib[{extra}] @ git+URL"'
        )
