"""The bins or cells that a lab measurement is inverted onto."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import BoolArray, FloatArray, rising_axis
from logcore.model.errors import InputError
from logcore.model.measurement import Measurement, Steps
from logcore.model.settings.inversion import InversionSettings

MAX_CELLS = 128 * 128


def default_axis(steps: Steps, bins: int) -> FloatArray:
    """The values that ``steps`` can tell apart.

    Times run from the first step to three times the last (T2) or to the last (T1, where a
    component that never recovers looks like a poor pulse).
    """
    first, last = steps.values[steps.values > 0].min(), steps.values.max()
    if steps.encoding == "d":
        return np.geomspace(0.02 / last, max(3 / first, 30 / last), bins)
    if steps.encoding == "t2":
        # A first echo at half the spacing does not resolve anything shorter.
        first = max(first, np.diff(np.unique(steps.values))[0])
    return np.geomspace(first, last * (3 if steps.encoding == "t2" else 1), bins)


def _t2_axis(steps: Steps, settings: InversionSettings) -> FloatArray:
    """The default axis, with the ends that ``settings`` give to a time axis."""
    axis = default_axis(steps, settings.bins)
    if steps.encoding == "d":
        return axis
    low, high = settings.t2_min_ms or axis[0], settings.t2_max_ms or axis[-1]
    if low >= high:
        raise InputError(
            f"the bins would run from {low:g} to {high:g} ms",
            remedy="Check the time unit, inversion.t2_min_ms and inversion.t2_max_ms.",
        )
    return np.geomspace(low, high, settings.bins)


@dataclass(frozen=True, eq=False)
class Grid:
    rows: FloatArray | None = field(repr=False)
    columns: FloatArray = field(repr=False)
    kept: BoolArray = field(repr=False)

    def spread(self, values: FloatArray) -> FloatArray:
        """Values for the kept cells, on the whole grid."""
        whole = np.zeros(self.kept.shape)
        whole[self.kept] = values
        return whole


def _in_step_with(columns: FloatArray, rows: FloatArray) -> FloatArray:
    """The range of ``rows`` on the ladder of ``columns``, so that some cells have T1 = T2."""
    rung = np.log(columns[1] / columns[0])
    first, last = np.round(np.log(np.maximum(rows[[0, -1]] / columns[0], 1.0)) / rung)
    if not 8 <= last - first < MAX_CELLS // columns.size:
        return rows
    return columns[0] * np.exp(rung * np.arange(first, last + 1))


def make_grid(
    measurement: Measurement,
    settings: InversionSettings,
    axis: ArrayLike | None,
    row_axis: ArrayLike | None,
) -> Grid:
    columns = _t2_axis(measurement.steps, settings) if axis is None else rising_axis(axis, "axis")
    steps = measurement.rows
    if steps is None:
        return Grid(None, columns, np.ones(columns.size, dtype=np.bool_))
    if row_axis is not None:
        rows = rising_axis(row_axis, "row_axis")
    elif steps.encoding == "t2":
        # A first train's steps are coarser than echoes, and what decays between two is unseen.
        shortest = max(columns[0], np.diff(np.unique(steps.values))[0] / 3)
        rows = np.geomspace(min(shortest, columns[-1] / 10), columns[-1], columns.size)
    else:
        rows = default_axis(steps, settings.bins)
        if settings.t1_at_least_t2 and steps.encoding == "t1" and axis is None:
            rows = _in_step_with(columns, rows)
    if rows.size * columns.size > MAX_CELLS:
        raise InputError(
            f"a map of {rows.size} by {columns.size} cells is more than echoes can resolve",
            remedy="Use at most 128 bins a side.",
        )
    kept = np.ones((rows.size, columns.size), dtype=np.bool_)
    if settings.t1_at_least_t2 and steps.encoding == "t1":
        kept = rows[:, None] >= columns * (1 - 1e-9)
        if not kept.any():
            raise InputError("no cell of the map has T1 >= T2", remedy="Check the time units.")
    return Grid(rows, columns, kept)
