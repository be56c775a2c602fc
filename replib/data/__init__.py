"""Failure records that come with the package, as paths that can be opened from any folder.

``POWER_TRANSFORMERS`` is a CSV file with one row for each of 1,650 power transformers:

- ``time``: its age when it failed, or when it was last seen working;
- ``event``: 1 if it failed, and 0 if not;
- ``entry``: its age when watching began.

It is the example data of ReLife 3.0.0 (Thomas Guillon and contributors, RTE), unchanged but for
the file's name, under the Apache License 2.0. The licence and a notice are in this folder.
ReLife does not say whether the records are real or simulated.

Examples
--------
>>> import numpy as np
>>> from replib import Weibull
>>> from replib.data import POWER_TRANSFORMERS
>>> time, event, entry = np.loadtxt(POWER_TRANSFORMERS, delimiter=",", skiprows=1, unpack=True)
>>> life = Weibull.fit(time, failed=event, entry=entry)
>>> time.size, round(life.shape, 3), round(life.scale, 2)
(1650, 3.466, 81.44)
"""

from pathlib import Path

__all__ = ["POWER_TRANSFORMERS"]

POWER_TRANSFORMERS = Path(__file__).with_name("power_transformers.csv")
