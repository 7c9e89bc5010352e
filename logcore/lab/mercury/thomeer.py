"""Thomeer hyperbolas for one or two pore systems."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from logcore.lab.fitting import Estimate, Fit, fit_curve
from logcore.lab.mercury.curve import MercuryCurve
from logcore.model.arrays import FloatArray
from logcore.model.errors import InputError, Note
from logcore.physics.capillary import thomeer_volume

_GEOMETRY_RANGE = (0.005, 5.0)
# A second system must earn its three parameters: by the misfit, its size and its distance.
_MISFIT_RATIO = 0.6
_LEAST_SHARE = 0.03
_LEAST_SEPARATION = 2.0
_GOOD_ENOUGH_RMS = 0.003


@dataclass(frozen=True)
class PoreSystem:
    """``saturation`` is the share of pore volume that the hyperbola nears at infinite pressure."""

    displacement_psia: Estimate
    geometry: Estimate
    saturation: Estimate

    def __call__(self, pressure_psia: ArrayLike) -> FloatArray:
        shape = (self.displacement_psia.value, self.geometry.value, self.saturation.value)
        return thomeer_volume(pressure_psia, *shape)


@dataclass(frozen=True)
class ThomeerFit:
    """Pore systems, coarsest first. ``rms`` is the misfit in saturation."""

    systems: tuple[PoreSystem, ...]
    rms: float
    notes: tuple[Note, ...] = ()

    def __call__(self, pressure_psia: ArrayLike) -> FloatArray:
        return np.sum([system(pressure_psia) for system in self.systems], axis=0)


def _fit(curve: MercuryCurve, count: int) -> Fit:
    decades, final = np.log10(curve.pressure_psia), curve.saturation[-1]

    def terms(values: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        entry, log_geometry, volume = values.reshape(count, 3).T[:, :, None]
        above = np.maximum(decades - entry, 1e-9)
        exponent = np.exp(log_geometry) / above
        return above, exponent, np.exp(-exponent), volume

    def residuals(values: FloatArray) -> FloatArray:
        _, _, shape, volume = terms(values)
        return (volume * shape).sum(axis=0) - curve.saturation

    def jacobian(values: FloatArray) -> FloatArray:
        above, exponent, shape, volume = terms(values)
        by_geometry = -volume * shape * exponent
        return np.stack([by_geometry / above, by_geometry, shape], axis=1).reshape(3 * count, -1).T

    def start(share_before: float, share: float) -> list[float]:
        entry = np.interp(final * (share_before + 0.03), curve.saturation, decades)
        return [entry - 0.1, math.log(0.3), 1.1 * final * share]

    if count == 1:
        starts = [start(0.0, 1.0), start(0.15, 1.0)]
    else:
        starts = [start(0, split) + start(split, 1 - split) for split in (0.1, 0.3, 0.5, 0.7, 0.85)]
    low = [decades[0] - 2, math.log(_GEOMETRY_RANGE[0]), 0.0] * count
    high = [decades[-1], math.log(_GEOMETRY_RANGE[1]), 3.0] * count
    return fit_curve(residuals, starts, (low, high), jacobian=jacobian).widened_for_runs()


def _described(fit: Fit) -> ThomeerFit:
    systems = sorted(
        (
            PoreSystem(fit[i].exp(10), fit[i + 1].exp(), fit[i + 2])
            for i in range(0, fit.values.size, 3)
        ),
        key=lambda system: system.displacement_psia.value,
    )
    doubts = []
    if fit.at_bound.any() or math.isinf(fit.condition):
        doubts.append("a Thomeer parameter is not fixed by the curve; do not extrapolate the fit.")
    if fit.rms > 0.04:
        doubts.append(f"the Thomeer fit misses the curve by {fit.rms:.2g} in saturation (rms).")
    return ThomeerFit(tuple(systems), fit.rms, tuple(Note("warning", text) for text in doubts))


def fit_thomeer(curve: MercuryCurve, systems: int | None = None) -> ThomeerFit:
    """Fit ``S = sum S_inf exp(-G / log10(Pc / Pd))`` (Thomeer, 1960) to a corrected curve.

    All parameters are fitted at once, from several starts. With ``systems`` None, a second
    system is kept if it cuts the misfit by 40 %, holds 3 % of the pores or more, and enters at
    twice the first's pressure or more.

    >>> from logcore.lab.mercury.curve import mercury_curve
    >>> pressure = np.geomspace(1, 6e4, 60)
    >>> curve = mercury_curve(pressure, thomeer_volume(pressure, 8, 0.4, 1))
    >>> (system,) = fit_thomeer(curve).systems
    >>> round(system.displacement_psia.value, 3), round(system.geometry.value, 3)
    (8.0, 0.4)
    """
    if systems not in (None, 1, 2):
        raise InputError(f"{systems} pore systems cannot be fitted", remedy="Ask for 1 or 2.")
    if systems is not None:
        return _described(_fit(curve, systems))
    one = _described(_fit(curve, 1))
    if one.rms < _GOOD_ENOUGH_RMS or np.count_nonzero(np.diff(curve.saturation)) < 12:
        return one
    two = _described(_fit(curve, 2))
    coarse, fine = two.systems
    filled = [float(system(curve.pressure_psia[-1])) for system in two.systems]
    earned = (
        two.rms < _MISFIT_RATIO * one.rms
        and min(filled) > _LEAST_SHARE * sum(filled)
        and fine.displacement_psia.value > _LEAST_SEPARATION * coarse.displacement_psia.value
    )
    return two if earned else one
