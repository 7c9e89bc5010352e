"""A block of plain numbers to floats."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from logcore.model.arrays import FloatArray


def parse_block(block: str) -> tuple[FloatArray, NDArray[np.intp]] | None:
    """The numbers in ``block`` and how many are on each line; None if it holds anything else."""
    return None
