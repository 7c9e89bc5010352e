"""The two main peaks of a distribution, for one plug or every depth of a log."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from logcore.model.arrays import BoolArray, FloatArray
from logcore.model.distribution import Distribution

# Below these, a second peak is as likely to be a ripple of the inversion as a pore system.
_MIN_DIP_OF_TALLEST = 0.02
_MIN_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class Peak:
    """One side of a split distribution: its amplitude, its mode and its log mean."""

    amplitude: FloatArray
    mode_ms: FloatArray
    log_mean_ms: FloatArray


@dataclass(frozen=True, eq=False)
class TwoPeaks:
    """A distribution split at ``split_ms``. With one peak that is NaN and all is ``slow``."""

    split_ms: FloatArray
    fast: Peak
    slow: Peak

    @property
    def found(self) -> BoolArray:
        return (self.fast.amplitude > 0) & (self.slow.amplitude > 0)

    @property
    def fast_share(self) -> FloatArray:
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.fast.amplitude / (self.fast.amplitude + self.slow.amplitude)


def _density(distribution: Distribution, min_ms: float | None) -> FloatArray:
    """Amplitude for each unit of log time, so that uneven bins make no false peaks."""
    density = np.fmax(distribution.amplitude, 0.0) / np.diff(np.log(distribution.bin_edges))
    return density * (distribution.axis >= (min_ms or 0.0))


def saddle_ms(distribution: Distribution, min_ms: float | None = None) -> FloatArray:
    """The bottom of the deepest valley between peaks above ``min_ms``; NaN with one peak.

    >>> round(float(saddle_ms(Distribution([1, 10, 100, 1000], [0.1, 0.01, 0.2, 0.05]))), 6)
    10.0
    """
    density = _density(distribution, min_ms)
    left = np.maximum.accumulate(density, axis=-1)
    right = np.maximum.accumulate(density[..., ::-1], axis=-1)[..., ::-1]
    dip = np.minimum(left, right) - density
    deepest = dip.max(axis=-1, keepdims=True)
    # A flat valley is cut in its middle.
    on_floor = dip >= deepest * (1 - 1e-3)
    started = np.logical_or.accumulate(on_floor, axis=-1)
    floor = started & ~np.logical_or.accumulate(started & ~on_floor, axis=-1)
    log_saddle = floor @ np.log(distribution.axis) / floor.sum(axis=-1)

    amplitude = np.fmax(distribution.amplitude, 0.0) * (density > 0)
    fast = (amplitude * (np.log(distribution.axis) < log_saddle[..., None])).sum(axis=-1)
    total = amplitude.sum(axis=-1)
    is_real = (deepest[..., 0] > _MIN_DIP_OF_TALLEST * density.max(axis=-1)) & (
        np.minimum(fast, total - fast) > _MIN_SHARE * total
    )
    return np.where(is_real, np.exp(log_saddle), np.nan)


def _mode_ms(axis_ms: FloatArray, density: FloatArray) -> FloatArray:
    """The top of a parabola through the tallest bin and its neighbours."""
    tallest = density.argmax(axis=-1)[..., None]
    around = np.clip(tallest + np.array([-1, 0, 1]), 0, axis_ms.size - 1)
    before, top, after = np.moveaxis(np.take_along_axis(density, around, axis=-1), -1, 0)
    bend = before - 2 * top + after
    inside = (tallest[..., 0] > 0) & (tallest[..., 0] < axis_ms.size - 1) & (bend < 0)
    offset = np.divide(before - after, 2 * bend, out=np.zeros_like(bend), where=inside)
    log_mode = np.interp(tallest[..., 0] + offset, np.arange(axis_ms.size), np.log(axis_ms))
    return np.where(top > 0, np.exp(log_mode), np.nan)


def fast_side(distribution: Distribution, split_ms: FloatArray) -> FloatArray:
    """The part of each bin below ``split_ms``, which may vary by depth. NaN leaves none."""
    edges = np.log(distribution.bin_edges)
    share = (np.log(split_ms)[..., None] - edges[:-1]) / np.diff(edges)
    return np.clip(np.nan_to_num(share), 0.0, 1.0)


def split_peaks(
    distribution: Distribution, split_ms: float | None = None, min_ms: float | None = None
) -> TwoPeaks:
    """Split a distribution at ``split_ms``, or else at its saddle.

    Signal below ``min_ms`` counts in the fast amplitude, but not towards any peak's time.

    >>> peaks = split_peaks(Distribution([1, 10, 100, 1000, 1e4], [0.1, 0.0, 0.0, 0.3, 0.0]))
    >>> round(float(peaks.fast_share), 6), round(float(peaks.slow.mode_ms), 6)
    (0.25, 1000.0)
    """
    if split_ms is None:
        split = saddle_ms(distribution, min_ms)
    else:
        split = np.full(distribution.amplitude.shape[:-1], split_ms)
    axis, density = distribution.axis, _density(distribution, min_ms)

    def peak(share: FloatArray) -> Peak:
        amplitude = distribution.amplitude * share
        log_mean = Distribution(axis, amplitude * (density > 0)).log_mean
        return Peak(amplitude.sum(axis=-1), _mode_ms(axis, density * share), log_mean)

    fast = fast_side(distribution, split)
    return TwoPeaks(split, peak(fast), peak(1 - fast))
