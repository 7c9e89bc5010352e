"""What a track holds. Values have one entry for each row of the log."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from logcore.model.arrays import BoolArray, FloatArray

# A few wild values in bad hole must not squeeze the rest of a curve.
_SCALE_PERCENTILES = (0.5, 99.5)


@dataclass(frozen=True)
class Scale:
    """The values at a track's left and right edges."""

    left: float
    right: float
    unit: str = ""
    log: bool = False


@dataclass(frozen=True, eq=False)
class Line:
    """A curve. With ``depth`` it is a set of points, such as plugs, and not one value a row."""

    label: str
    values: FloatArray
    scale: Scale
    colour: str
    dash: str = "solid"
    width: float = 1.1
    depth: FloatArray | None = None
    in_header: bool = True


@dataclass(frozen=True, eq=False)
class Fill:
    """Shading between two curves. ``reading`` is what the pointer shows for it."""

    label: str
    low: FloatArray
    high: FloatArray
    scale: Scale
    colour: str
    pattern: str = ""
    reading: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class Band:
    """The ``rows`` where something holds, shaded from ``start`` to ``stop`` across the track."""

    label: str
    rows: BoolArray
    colour: str
    pattern: str = ""
    start: float = 0.0
    stop: float = 1.0


@dataclass(frozen=True, eq=False)
class Track:
    """One column. Its grid follows ``scale``, and ``width`` is relative to the other tracks.

    ``caption`` is a line for the header alone.
    """

    title: str
    scale: Scale
    lines: Sequence[Line] = ()
    fills: Sequence[Fill] = ()
    bands: Sequence[Band] = ()
    width: float = 1.0
    caption: Line | None = None
    holds_t2: bool = field(default=False, kw_only=True)


def spread(*curves: FloatArray, positive: bool = False) -> tuple[float, float] | None:
    """The range that holds nearly all of every curve; None if they hold no number."""
    known = [c[np.isfinite(c) & ((c > 0) | (not positive))] for c in curves]
    ends = [np.percentile(c, _SCALE_PERCENTILES) for c in known if c.size]
    return (float(np.min(ends)), float(np.max(ends))) if ends else None


def first_that_holds(limits: Sequence[float], *curves: FloatArray) -> float:
    """The smallest of the customary ``limits`` that the curves stay under, or else the largest."""
    high = (spread(*curves) or (0.0, 0.0))[1]
    return next((limit for limit in limits if high <= limit), limits[-1])


def round_scale(values: FloatArray, unit: str) -> Scale:
    """A linear scale with round ends.

    >>> round_scale(np.array([52.0, 118.0]), "US/F")
    Scale(left=40.0, right=120.0, unit='US/F', log=False)
    """
    low, high = spread(values) or (0.0, 1.0)
    span = (high - low) or abs(high) or 1.0
    decade = 10.0 ** np.floor(np.log10(span / 5))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= span / 5)
    left, right = np.floor(low / step) * step, np.ceil(high / step) * step
    if left == right:
        left, right = left - step, right + step
    return Scale(float(left), float(right), unit)


def decade_scale(*curves: FloatArray, unit: str, least: int, most: int, base: float = 1.0) -> Scale:
    """A logarithmic scale of whole decades from ``base``, which keeps the high values in view.

    >>> decade_scale(np.array([0.5, 150.0]), unit="ohm.m", least=3, most=5, base=2.0)
    Scale(left=0.2, right=200.0, unit='ohm.m', log=True)
    """
    low, high = np.log10(np.array(spread(*curves, positive=True) or (base, base)) / base)
    first, last = int(np.floor(low)), int(np.ceil(high))
    first = max(first, last - most)
    return Scale(base * 10.0**first, base * 10.0 ** max(last, first + least), unit, log=True)
