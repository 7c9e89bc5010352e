"""Posterior draws of a zone's macropore volumes, by importance sampling.

Compositions come from the prior. For each, the likelihood is Gaussian in the volumes of water
and of hydrocarbon, so those two are drawn from it exactly, held above zero. Nothing has to
converge, absent fluids are exactly zero, and the mean weight is the evidence.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from logcore.interpret.composition.prior import MOST_DRAWS, VolumePrior, composition_draws
from logcore.model.arrays import FloatArray

# A broad Gaussian on each volume keeps the proposal proper; the weights take it out again.
_GUIDE_MEAN, _GUIDE_PRECISION = 0.05, 1 / 0.15**2
# A composition is dropped this far, in log likelihood, under the best of any scenario; but every
# scenario keeps those that are close to its own best.
_NEGLIGIBLE, _STILL_LIKELY = 8.0, 2.0
_WET_QUANTILES = np.log((np.arange(64) + 0.5) / 64)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """log L = constant + pull.V - V'(curvature)V / 2, for V = (water, each hydrocarbon).

    The first axis of each runs over the scenarios.
    """

    curvature: FloatArray
    pull: FloatArray
    constant: FloatArray


@dataclass(frozen=True, eq=False)
class Draws:
    """Volumes, a row for each draw, whose weights add up to the evidence."""

    volumes: FloatArray
    log_weights: FloatArray

    @cached_property
    def weights(self) -> FloatArray:
        weights = np.exp(self.log_weights - self.log_weights.max())
        return weights / weights.sum()

    @cached_property
    def log_evidence(self) -> float:
        return float(self.log_weights.max() - np.log(self.weights.max()))

    @property
    def effective_size(self) -> float:
        return float(1 / (self.weights @ self.weights))

    def resampled(self, count: int) -> FloatArray:
        """``count`` draws of equal weight. If a few draws hold it all, it is first spread."""
        draws = self
        for _ in range(40):
            if draws.effective_size >= min(15, len(self.volumes) / 2):
                break
            draws = Draws(self.volumes, 0.7 * draws.log_weights)
        picks = np.searchsorted(np.cumsum(draws.weights), (np.arange(count) + 0.5) / count)
        return self.volumes[np.minimum(picks, len(self.volumes) - 1)]


@cache
def _log_uniforms() -> FloatArray:
    return np.log1p(-np.random.default_rng(1).random((2, MOST_DRAWS)))


def _above_zero(
    mean: FloatArray, sd: FloatArray, log_uniform: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Gaussian draws held above zero, and the log of the mass that lies there."""
    from scipy.special import log_ndtr, ndtri_exp

    log_mass = log_ndtr(mean / sd)
    return np.maximum(mean - sd * ndtri_exp(log_uniform + log_mass), 1e-12), log_mass


def _unguided(volume: FloatArray) -> FloatArray:
    return _GUIDE_PRECISION * volume * (volume / 2 - _GUIDE_MEAN)


def draw_wet(likelihood: Likelihood, prior: VolumePrior) -> list[Draws]:
    """Draws for a zone that holds only water, in each scenario."""
    precision = likelihood.curvature[:, 0, :1] + _GUIDE_PRECISION
    mean = (likelihood.pull[:, :1] + _GUIDE_PRECISION * _GUIDE_MEAN) / precision
    water, log_mass = _above_zero(mean, precision**-0.5, _WET_QUANTILES)
    log_area = 0.5 * (precision * mean**2 + np.log(2 * np.pi / precision)) + log_mass
    volumes = np.zeros((*water.shape, likelihood.pull.shape[1]))
    volumes[:, :, 0] = water
    log_weights = log_area + _unguided(water) + prior.log_macroporosity(water)
    log_weights += likelihood.constant[:, None] - np.log(_WET_QUANTILES.size)
    return list(map(Draws, volumes, log_weights))


def draw_hydrocarbon(
    likelihood: Likelihood, prior: VolumePrior, fluids: tuple[str, ...], count: int
) -> list[Draws]:
    """Draws for a zone that holds hydrocarbon, in each scenario, from ``count`` compositions."""
    shares, log_uniforms = composition_draws(fluids)[:, :count], _log_uniforms()
    curvature, pull = likelihood.curvature, likelihood.pull + _GUIDE_PRECISION * _GUIDE_MEAN
    water_water, water_pull = curvature[:, 0, :1] + _GUIDE_PRECISION, pull[:, :1]
    cross, own_pull = curvature[:, 0, 1:] @ shares, pull[:, 1:] @ shares
    own = np.einsum("skd,kd->sd", curvature[:, 1:, 1:] @ shares, shares) + _GUIDE_PRECISION
    # The water's marginal, once the hydrocarbon is integrated out.
    precision = np.maximum(water_water - cross * cross / own, _GUIDE_PRECISION)
    mean = (water_pull - cross * own_pull / own) / precision
    log_area = 0.5 * (precision * mean**2 + own_pull**2 / own - np.log(precision * own))
    log_area += likelihood.constant[:, None] + np.log(2 * np.pi / count)

    # Most compositions fit so badly that drawing their volumes would be wasted work.
    likeliest = np.maximum(mean, 0.0)
    shortfall = np.minimum(own_pull - cross * likeliest, 0.0) ** 2 / own
    rough = log_area - 0.5 * (precision * (mean - likeliest) ** 2 + shortfall)
    best = rough.max(axis=1, keepdims=True)
    is_kept = rough >= np.minimum(best.max() - _NEGLIGIBLE, best - _STILL_LIKELY)
    keep = np.flatnonzero(is_kept)
    picks = keep % count
    mean, precision, own, own_pull, cross, log_area = (
        values.take(keep) for values in (mean, precision, own, own_pull, cross, log_area)
    )
    water, water_mass = _above_zero(mean, precision**-0.5, log_uniforms[0].take(picks))
    hydrocarbon, hydrocarbon_mass = _above_zero(
        (own_pull - cross * water) / own, own**-0.5, log_uniforms[1].take(picks)
    )
    log_weights = (
        log_area
        + water_mass
        + hydrocarbon_mass
        + _unguided(water)
        + _unguided(hydrocarbon)
        + prior.log_density(water, hydrocarbon)
    )
    volumes = np.vstack([water, shares.take(picks, axis=1) * hydrocarbon]).T
    ends = [0, *is_kept.sum(axis=1).cumsum().tolist()]
    return [Draws(volumes[start:end], log_weights[start:end]) for start, end in pairwise(ends)]
