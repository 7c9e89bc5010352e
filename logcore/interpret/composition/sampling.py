"""Posterior draws of a zone's macropore volumes, by importance sampling.

Compositions come from the prior. For each, the likelihood is Gaussian in the volumes of water
and of hydrocarbon, so those two are drawn from it exactly, held above zero. Nothing has to
converge, absent fluids are exactly zero, and the mean weight is the evidence.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from logcore.interpret.composition.prior import DRAWS_IN_BLOCK, VolumePrior, composition_draws
from logcore.model.arrays import FloatArray

# A broad Gaussian on each volume keeps the proposal proper; the weights take it out again.
_GUIDE_MEAN, _GUIDE_PRECISION = 0.05, 1 / 0.15**2
_NEGLIGIBLE = 10.0
_WET_DRAWS = 64


@dataclass(frozen=True, eq=False)
class Likelihood:
    """log L = constant + pull.V - V'(curvature)V / 2, for V = (water, each hydrocarbon)."""

    curvature: FloatArray
    pull: FloatArray
    constant: float


@dataclass(frozen=True, eq=False)
class Draws:
    """Volumes, a row for each draw, whose weights add up to the evidence."""

    volumes: FloatArray
    log_weights: FloatArray

    @cached_property
    def weights(self) -> FloatArray:
        weights = np.exp(self.log_weights - self.log_weights.max())
        return weights / weights.sum()

    @property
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


@lru_cache(maxsize=64)
def _log_uniforms(block: int) -> FloatArray:
    return np.log1p(-np.random.default_rng([block, 1]).random((2, DRAWS_IN_BLOCK)))


def _above_zero(
    mean: FloatArray | float, sd: FloatArray | float, log_uniform: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Gaussian draws held above zero, and the log of the mass that lies there."""
    from scipy.special import log_ndtr, ndtri_exp

    log_mass = log_ndtr(mean / sd)
    return np.maximum(mean - sd * ndtri_exp(log_uniform + log_mass), 1e-12), log_mass


def _unguided(volume: FloatArray) -> FloatArray:
    return _GUIDE_PRECISION * volume * (volume / 2 - _GUIDE_MEAN)


def draw_wet(likelihood: Likelihood, prior: VolumePrior) -> Draws:
    """Draws for a zone that holds only water."""
    precision = likelihood.curvature[0, 0] + _GUIDE_PRECISION
    mean = (likelihood.pull[0] + _GUIDE_PRECISION * _GUIDE_MEAN) / precision
    quantiles = np.log((np.arange(_WET_DRAWS) + 0.5) / _WET_DRAWS)
    water, log_mass = _above_zero(mean, precision**-0.5, quantiles)
    log_area = 0.5 * (precision * mean**2 + np.log(2 * np.pi / precision)) + log_mass
    volumes = np.zeros((_WET_DRAWS, likelihood.pull.size))
    volumes[:, 0] = water
    log_weights = log_area + _unguided(water) + prior.log_macroporosity(water)
    return Draws(volumes, log_weights + likelihood.constant - np.log(_WET_DRAWS))


def draw_hydrocarbon(
    likelihood: Likelihood,
    prior: VolumePrior,
    fluids: tuple[str, ...],
    blocks: int = 1,
    per_block: int = DRAWS_IN_BLOCK,
) -> Draws:
    """Draws for a zone that holds hydrocarbon, from ``blocks`` blocks of the prior."""
    parts = [_draw_block(likelihood, prior, fluids, block, per_block) for block in range(blocks)]
    volumes, log_weights = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Draws(volumes, log_weights + likelihood.constant - np.log(blocks * per_block))


def _draw_block(
    likelihood: Likelihood, prior: VolumePrior, fluids: tuple[str, ...], block: int, count: int
) -> tuple[FloatArray, FloatArray]:
    shares = composition_draws(fluids, block)[:, :count]
    curvature, pull = likelihood.curvature, likelihood.pull + _GUIDE_PRECISION * _GUIDE_MEAN
    water_water = curvature[0, 0] + _GUIDE_PRECISION
    cross = curvature[0, 1:] @ shares
    own = np.einsum("kd,kd->d", curvature[1:, 1:] @ shares, shares) + _GUIDE_PRECISION
    own_pull = pull[1:] @ shares
    # The water's marginal, once the hydrocarbon is integrated out.
    precision = np.maximum(water_water - cross * cross / own, _GUIDE_PRECISION)
    mean = (pull[0] - cross * own_pull / own) / precision
    log_area = 0.5 * (precision * mean**2 + own_pull**2 / own - np.log(precision * own))

    # Most compositions fit so badly that drawing their volumes would be wasted work.
    likeliest = np.maximum(mean, 0.0)
    shortfall = np.minimum(own_pull - cross * likeliest, 0.0) ** 2 / own
    rough = log_area - 0.5 * (precision * (mean - likeliest) ** 2 + shortfall)
    keep = np.flatnonzero(rough >= rough.max() - _NEGLIGIBLE)
    own, log_uniforms = own[keep], _log_uniforms(block)[:, : keep.size]
    water, water_mass = _above_zero(mean[keep], precision[keep] ** -0.5, log_uniforms[0])
    given_water = (own_pull[keep] - cross[keep] * water) / own
    hydrocarbon, hydrocarbon_mass = _above_zero(given_water, own**-0.5, log_uniforms[1])
    log_weights = (
        log_area[keep]
        + np.log(2 * np.pi)
        + water_mass
        + hydrocarbon_mass
        + _unguided(water)
        + _unguided(hydrocarbon)
        + prior.log_density(water, hydrocarbon)
    )
    return np.column_stack([water, (shares[:, keep] * hydrocarbon).T]), log_weights
