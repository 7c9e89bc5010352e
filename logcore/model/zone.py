"""A depth interval of one log."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Zone:
    """A named interval in the log's depth unit, and the log's ``rows`` in it, from the top down.

    No row belongs to two zones.
    """

    name: str
    top: float
    base: float
    rows: NDArray[np.intp] = field(repr=False)
