"""How each depth differs from its zone's mean.

The differences share one covariance and one spectrum along depth, both learned from the zone.
So what a single depth measures well is left as measured, and what it measures badly (methane
against water, above all) leans on its neighbours, but only as far as the rock proves smooth.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from logcore.model.arrays import FloatArray

# The starting covariance counts for as much as this many well-measured depths.
_PRIOR_DEPTHS = 4.0
_LENGTHS = (0.7, 1.5, 3.0, 6.0, 12.0)
_WHITE_SHARES = (0.01, 0.06, 0.3)
_STEPS = 4


@dataclass(frozen=True, eq=False)
class Deviations:
    """Each depth's parameters less the zone's, their error, and the noise that they absorb."""

    values: FloatArray
    covariance: FloatArray
    fitted_terms: float


@lru_cache(maxsize=16)
def _spectra(count: int) -> FloatArray:
    """Candidate spectra along depth, each with a mean of one. The first is white."""
    frequency = 2 * np.sin(np.pi * np.arange(count) / (2 * count))
    smooth = (1 + (np.array(_LENGTHS)[:, None] * frequency) ** 2) ** -2.0
    smooth /= smooth.mean(axis=1, keepdims=True)
    return np.vstack([np.ones(count), *(white + (1 - white) * smooth for white in _WHITE_SHARES)])


def fit_deviations(
    differences: FloatArray, slopes: FloatArray, prior: FloatArray, may_smooth: bool
) -> Deviations:
    """Solve ``differences = values @ slopes + unit noise``, with rows in depth order.

    ``prior`` is a first guess at the covariance of the values. In a cosine basis along depth the
    problem falls apart into single numbers, and Fisher scoring finds the covariance.
    """
    from scipy.fft import dct, idct

    count, size = len(differences), len(prior)
    information = slopes @ slopes.T
    pulls = dct(differences @ slopes.T, axis=0, norm="ortho")
    spectra = _spectra(count) if may_smooth and count >= 8 else np.ones((1, count))
    root = prior_root = np.linalg.cholesky(prior)
    spectrum = spectra[0][:, None]
    for step in range(_STEPS + 1):
        strengths, turn = np.linalg.eigh(root.T @ information @ root)
        strengths, root = np.maximum(strengths, 1e-12), root @ turn
        scores = pulls @ root
        if step in (0, 2):
            # The zone's mean was taken off, so the first cosine holds nothing.
            spread = 1 + spectra[:, 1:, None] * strengths
            cost = (np.log(spread) + scores[1:] ** 2 / strengths / spread).sum(axis=(1, 2))
            spectrum = spectra[cost.argmin()][:, None]
        variances = spectrum / (1 + spectrum * strengths)
        means = variances * scores
        if step == _STEPS:
            break
        told, scaled = (variances * strengths)[1:], (means / np.sqrt(spectrum))[1:]
        relative = np.linalg.solve(root, prior_root)
        score = scaled.T @ scaled - np.diag(told.sum(axis=0))
        score += _PRIOR_DEPTHS * (relative @ relative.T - np.eye(size))
        growth, axes = np.linalg.eigh(np.eye(size) + score / (told.T @ told + _PRIOR_DEPTHS))
        root = root @ axes * np.sqrt(np.clip(growth, 0.25, 100.0))
    variances[0] = 0.0
    return Deviations(
        idct(means, axis=0, norm="ortho") @ root.T,
        (root * variances.mean(axis=0)) @ root.T + 1e-14 * np.eye(size),
        float((variances * strengths).sum() / count),
    )
