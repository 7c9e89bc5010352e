"""The posterior of one zone's mean volumes.

The model is linear in the volumes, so the zone's mean echoes are those of its mean volumes.
Fitting that mean, rather than averaging fits, leaves no bias from holding noisy volumes above
zero. Every error of the plugs is Gaussian and is integrated out, as a covariance.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from logcore.interpret.composition.design import EXTRAS, Design, Linear
from logcore.interpret.composition.prior import (
    LOOSE,
    MOST_DRAWS,
    SCENARIOS,
    WILD,
    Scenario,
    VolumePrior,
)
from logcore.interpret.composition.sampling import Draws, Likelihood, draw_hydrocarbon, draw_wet
from logcore.model.arrays import BoolArray, FloatArray

DRAWS = 1000
_EFFECTIVE_DRAWS = 250
_QUICK_DRAWS = 512
_MOST_STEPS = 6
# The relative error of each bound peak's volume in the plugs, and again of all of them together.
_BOUND_SD = 0.12
# The most porosity bias that the scenarios multiply. A cautious job makes a blunder no larger.
_POROSITY_BLUNDER = 0.003
# How far the wet reading's log evidence may trail before its shapes have moved, and after.
_HOPELESS = (16.0, 8.0)
_LOG_CHANCES = np.log([scenario.chance for scenario in SCENARIOS])
_AS_STATED = [i for i, s in enumerate(SCENARIOS) if max(s.macropores, s.other_logs) <= 1]


@dataclass(frozen=True, eq=False)
class ZoneData:
    """A zone's mean observations, in the rows of :class:`Design`, and their errors.

    ``noise`` is a covariance, ``bias_sd`` the error of the other logs that depths share, and
    ``is_given`` is False for the row of a log that is missing.
    """

    mean: FloatArray
    noise: FloatArray
    bias_sd: FloatArray
    is_given: BoolArray
    nmr_porosity: float


@dataclass(frozen=True, eq=False)
class Reading:
    """One reading of a zone, wet or not. Volumes have a column for each component.

    ``adjustment`` is what the fitted errors of the responses add to the observations. ``misfit``
    is the rms distance from the data, in errors, for the likeliest scenario, and ``strain`` the
    same if the macropore responses and the other logs are as good as stated. ``excess`` is how far
    each other log stands above the reading, and ``excess_errors`` the same in its stated errors.
    """

    linear: Linear = field(repr=False)
    draws: FloatArray = field(repr=False)
    log_evidence: float
    scenario_chances: FloatArray = field(repr=False)
    adjustment: FloatArray = field(repr=False)
    misfit: float
    strain: float
    excess: FloatArray
    excess_errors: FloatArray

    @cached_property
    def mean(self) -> FloatArray:
        return self.draws.mean(axis=0)


@dataclass(frozen=True, eq=False)
class ZonePosterior:
    """Both readings of a zone, and the chance that the wet one, None if hopeless, is right."""

    wet: Reading | None
    charged: Reading
    wet_chance: float

    @property
    def is_wet(self) -> bool:
        return self.wet_chance >= 0.5

    @property
    def best(self) -> Reading:
        return self.wet if self.wet and self.is_wet else self.charged

    @cached_property
    def draws(self) -> FloatArray:
        """Draws of both readings, each as often as it is likely."""
        if self.wet is None:
            return self.charged.draws
        wet = round(DRAWS * self.wet_chance)
        return np.vstack([_thinned(self.wet.draws, wet), _thinned(self.charged.draws, DRAWS - wet)])

    @property
    def plugs_differ(self) -> bool:
        """Whether the macropore responses had to move far more than good plugs would."""
        chances = self.best.scenario_chances
        one_by_one = chances @ [scenario.macropores > 1 for scenario in SCENARIOS]
        together = chances @ [scenario.pore_decades > 0 for scenario in SCENARIOS]
        return bool(one_by_one > 0.9 or together > 0.5)

    @property
    def fits_badly(self) -> bool:
        wild_chance = self.best.scenario_chances[SCENARIOS.index(WILD)]
        return bool(wild_chance > 0.5 or self.best.misfit > 1.7)


def _thinned(draws: FloatArray, count: int) -> FloatArray:
    return draws[np.linspace(0, len(draws) - 1, count).astype(int)]


@dataclass(frozen=True, eq=False)
class _Marginal:
    """The zone's Gaussian model in one scenario, with only the macropore volumes left free.

    ``products`` are the inner products, under ``precision``, of the target and the macropores'
    columns, and ``log_scale`` is the logarithm of the Gaussian's height.
    """

    products: FloatArray
    log_scale: float
    precision: FloatArray
    target: FloatArray
    macro_columns: FloatArray
    bound_mean: FloatArray
    bound_gain: FloatArray
    bound_covariance: FloatArray

    def residual(self, macro: FloatArray) -> FloatArray:
        return self.target - macro @ self.macro_columns

    def with_bound(self, macro: FloatArray) -> FloatArray:
        """Volumes of every component, given the macropores'."""
        return np.hstack([self.bound_mean + self.residual(macro) @ self.bound_gain, macro])


class _Zone:
    def __init__(self, design: Design, data: ZoneData) -> None:
        self.design, self.data, rock = design, data, design.rock
        self.fluids = tuple(response.fluid for response in rock.hydrocarbons)
        # A plug that is nearly all water was flushed, or is from the water leg.
        share = rock.water_share if (rock.water_share or 0.0) < 0.85 else None
        self.prior = VolumePrior(rock.macroporosity, share, max(0.3, 1.1 * data.nmr_porosity))
        self.bound_mean = np.array([0.0] * EXTRAS + [response.volume for response in rock.bound])
        is_modelled = np.array([True] * EXTRAS + [r.origin == "modelled" for r in rock.bound])
        own_sd = 0.001 + self.bound_mean * np.where(is_modelled, 0.5, _BOUND_SD)
        self.bound_prior = np.diag(own_sd**2) + _BOUND_SD**2 * np.outer(
            self.bound_mean, self.bound_mean
        )
        self.blunder_sd = data.bias_sd.copy()
        self.blunder_sd[-2] = min(data.bias_sd[-2], _POROSITY_BLUNDER)
        self.noise = data.noise + design.unknown_pore_error(rock.water.volume)

    def marginals(
        self, linear: Linear, moments: FloatArray, scenarios: Sequence[Scenario]
    ) -> list[_Marginal]:
        """The model in each scenario, with errors sized by the volumes' second ``moments``."""
        data, water = self.data, self.design.water
        own = np.diag(moments)[:, None, None] * linear.own_error
        shared = (linear.shared_error.swapaxes(1, 2) @ moments @ linear.shared_error).sum(axis=0)
        columns = linear.centred * data.is_given
        bound, macro = columns[:water], columns[water:]
        reach = bound.T @ self.bound_prior
        moved = linear.by_shift[water:]
        of_bound, of_macro, of_logs, of_pores = np.array(scenarios).T[1:, :, None, None] ** 2
        root = np.linalg.cholesky(
            self.noise
            + np.diag(data.bias_sd**2)
            + (of_logs - 1) * np.diag(self.blunder_sd**2)
            + of_bound * (own[:water].sum(axis=0) + reach @ bound)
            + of_macro * (own[water:].sum(axis=0) + shared)
            + of_pores * (moved.T @ moments[water:, water:] @ moved)
        )
        whiten = np.linalg.inv(root)
        target = data.mean - self.bound_mean @ bound
        white = whiten @ np.column_stack([target, macro.T])
        products = white.swapaxes(1, 2) @ white
        log_scales = -np.log(root.diagonal(axis1=1, axis2=2)).sum(axis=1)
        precision = whiten.swapaxes(1, 2) @ whiten
        gain = of_bound * precision @ reach
        left_over = of_bound * (self.bound_prior - reach.T @ gain)
        return [
            _Marginal(
                products[i],
                float(log_scales[i]),
                precision[i],
                target,
                macro,
                self.bound_mean,
                gain[i],
                left_over[i],
            )
            for i in range(len(scenarios))
        ]

    def draw(self, models: list[_Marginal], is_wet: bool, count: int = _QUICK_DRAWS) -> list[Draws]:
        products = np.array([model.products for model in models])
        constants = np.array([model.log_scale for model in models]) - 0.5 * products[:, 0, 0]
        likelihood = Likelihood(products[:, 1:, 1:], products[:, 0, 1:], constants)
        if is_wet:
            return draw_wet(likelihood, self.prior)
        return draw_hydrocarbon(likelihood, self.prior, self.fluids, count)

    def settle(self, is_wet: bool, rival: float = -np.inf) -> tuple[Linear, FloatArray] | None:
        """Gauss-Newton steps on the shapes, so that large shifts are not taken as linear.

        Gives None as soon as the log evidence is hopelessly short of ``rival``.
        """
        design, water = self.design, self.design.water
        shifts, stretches = np.zeros((2, design.is_macro.size))
        guess = np.ones(len(self.fluids) + 1) * (not is_wet)
        guess[0] = len(self.fluids) / 2
        macro = max(self.data.nmr_porosity - self.bound_mean.sum(), 0.02)
        mean = np.concatenate([self.bound_mean, macro * guess / guess.sum()])
        moments, wetness = np.outer(mean, mean), float(is_wet)
        scale = np.where(design.is_macro, LOOSE.macropores, LOOSE.bound)
        shift_prior = design.shift_covariance * np.outer(scale, scale)
        shift_prior += LOOSE.pore_decades**2 * np.outer(design.is_macro, design.is_macro)
        # A move of less than this, in decades, is linear to well within the error of a width.
        tolerance = np.where(design.is_macro, 0.04, 0.06)
        for step in range(_MOST_STEPS):
            linear = design.linearise(shifts, stretches, wetness)
            if step < len(_HOPELESS) and np.isfinite(rival):
                models = self.marginals(linear, moments, SCENARIOS)
                trials = self.draw(models, is_wet)
                if _chances(trials)[1] < rival - _HOPELESS[step]:
                    return None
                model, draws = models[SCENARIOS.index(LOOSE)], trials[SCENARIOS.index(LOOSE)]
            else:
                (model,) = self.marginals(linear, moments, [LOOSE])
                (draws,) = self.draw([model], is_wet)
            volumes = model.with_bound(draws.volumes)
            mean, moments = draws.weights @ volumes, (volumes.T * draws.weights) @ volumes
            push = model.precision @ model.residual(mean[water:])
            shift = np.clip(shift_prior @ (mean * (linear.by_shift @ push)), -0.7, 0.7)
            stretch = (scale * design.stretch_sd) ** 2 * mean * (linear.by_stretch @ push)
            stretch = np.clip(stretch, -0.6, 0.7)
            moves = np.hypot(shift - shifts, 0.2 * (stretch - stretches)) > tolerance
            was = wetness
            if not is_wet and (share := self.prior.water_share) is not None:
                wetness = max((mean[water] / mean[water:].sum() - share) / (1 - share), 0.0)
            if not moves.any() and (step or abs(wetness - was) < 0.2):
                break
            shifts += moves * np.clip(shift - shifts, -0.25, 0.25)
            stretches += moves * np.clip(stretch - stretches, -0.3, 0.3)
        return linear, moments

    def read(self, is_wet: bool, linear: Linear, moments: FloatArray) -> Reading:
        models = self.marginals(linear, moments, SCENARIOS)
        draws = self.draw(models, is_wet)
        if not is_wet:
            for index, chance in enumerate(_chances(draws)[0]):
                draws[index] = self._enough(models[index], draws[index], chance)
        chances, log_evidence = _chances(draws)
        counts = np.diff(np.rint(np.cumsum(chances) * DRAWS), prepend=0).astype(int)
        parts = []
        for model, found, count in zip(models, draws, counts, strict=True):
            if count:
                volumes = model.with_bound(found.resampled(count))
                values, vectors = np.linalg.eigh(model.bound_covariance)
                scatter = _normals(values.size)[:count] * np.sqrt(np.abs(values))
                volumes[:, : values.size] += (scatter - scatter.mean(axis=0)) @ vectors.T
                parts.append(volumes)
        best = int(chances.argmax())
        misfit, unexplained = self._leftover(models[best], draws[best])
        strain = min(self._leftover(models[index], draws[index])[0] for index in _AS_STATED)
        volumes = np.vstack(parts)
        data = self.data
        residual = (data.mean - volumes.mean(axis=0) @ linear.columns) * data.is_given
        adjustment, excess = residual - unexplained, residual[-2:]
        adjustment[-2:] = 0.0
        errors = excess / np.sqrt(np.diag(data.noise) + data.bias_sd**2)[-2:]
        return Reading(
            linear, volumes, log_evidence, chances, adjustment, misfit, strain, excess, errors
        )

    def _leftover(self, model: _Marginal, draws: Draws) -> tuple[float, FloatArray]:
        """The rms distance from the data, and the part of the residual put down to noise."""
        residual = model.residual(draws.weights @ draws.volumes)
        push = model.precision @ residual
        return float(np.sqrt(residual @ push / self.data.is_given.sum())), self.data.noise @ push

    def _enough(self, model: _Marginal, quick: Draws, chance: float) -> Draws:
        """More draws of a scenario, until they are as many as its share of the posterior needs."""
        draws, count, wanted = quick, _QUICK_DRAWS, _EFFECTIVE_DRAWS * chance
        while draws.effective_size < wanted and count < MOST_DRAWS:
            count = min(round(1.3 * count * wanted / draws.effective_size), MOST_DRAWS)
            (draws,) = self.draw([model], False, count)
        return draws


@cache
def _normals(columns: int) -> FloatArray:
    return np.random.default_rng(0).standard_normal((DRAWS, columns))


def _chances(draws: list[Draws]) -> tuple[FloatArray, float]:
    """Each scenario's posterior chance, and the log evidence of them all."""
    logs = _LOG_CHANCES + [found.log_evidence for found in draws]
    total = np.logaddexp.reduce(logs)
    return np.exp(logs - total), float(total)


def fit_zone(design: Design, data: ZoneData, can_tell_water: bool) -> ZonePosterior:
    """Weigh a wet reading of the zone against one with hydrocarbon.

    If nothing could tell water from hydrocarbon, the two stay equally likely: any preference
    would come from the modelled responses and not from the log.
    """
    zone = _Zone(design, data)
    settled = zone.settle(is_wet=False)
    assert settled is not None
    charged = zone.read(False, *settled)
    settled = zone.settle(is_wet=True, rival=charged.log_evidence if can_tell_water else -np.inf)
    if settled is None:
        return ZonePosterior(None, charged, 0.0)
    wet = zone.read(True, *settled)
    log_odds = np.clip(wet.log_evidence - charged.log_evidence, -50, 50) * can_tell_water
    return ZonePosterior(wet, charged, float(1 / (1 + np.exp(-log_odds))))
